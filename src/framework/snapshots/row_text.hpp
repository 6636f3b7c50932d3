#pragma once

#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "db/value.hpp"

// A row as one line of text that gives back exactly its values: `1, 2.0, 'it''s\n', x'00FF', NULL`.

namespace sqlrun::framework {

/// Says what is wrong with a line, as in "a quote is not closed".
struct BadRowText : std::runtime_error {
  using std::runtime_error::runtime_error;
};

std::string row_text(std::span<const db::Value> row);
/// Throws BadRowText.
std::vector<db::Value> read_row_text(std::string_view line);

/// The same for the names of columns, which have no quotes if they are plain words.
std::string heading_text(const std::vector<std::string>& columns);
std::vector<std::string> read_heading_text(std::string_view line);

}  // namespace sqlrun::framework
