#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "analysis/digest.hpp"

// The parts that the HTML pages of coverage and of mutation share.

namespace sqlrun::analysis {

/// For the markup of both functions.
std::string_view digest_css();

/// A row for a table of class "totals": `done` of `all`, with a bar.
std::string total_row_html(std::string_view name, std::size_t done, std::size_t all);

/// What a page adds to a line. Both are markup.
struct LineExtras {
  std::string below;
  std::string place;
};

/// A list for each section, which can be closed. Text in backticks is shown as code.
std::string digest_html(std::span<const DigestLine> lines,
                        const std::function<LineExtras(const DigestLine&)>& extras_of);

}  // namespace sqlrun::analysis
