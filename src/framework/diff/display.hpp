#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "db/value.hpp"

// Values as messages show them, so that two that differ never look the same.

namespace sqlrun::framework {

/// All of the text, on one line, with a backslash escape for each character that cannot be seen and for each
/// byte that is no UTF-8. Snapshots are stored in this form.
std::string escaped(std::string_view text);

/// `<abc>`. A long value is cut to its start.
std::string show_value(const db::Value& value);

/// "Expected: <1> but was: <2>", a long value cut around the place where it differs, and then what the
/// eye could miss: the types, the place, characters that look alike.
std::string show_difference(const db::Value& expected, const db::Value& actual);

/// For a table: short, and with text in quotes.
std::string show_cell(const db::Value& value);
/// The same, for a cell that stands beside one that it differs from.
std::string show_cell_against(const db::Value& value, const db::Value& other);

}  // namespace sqlrun::framework
