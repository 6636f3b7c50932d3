#pragma once

#include <string>
#include <string_view>

// What the SQLite library can say without a connection.

namespace sqlrun::db {

/// Such as "3.40.1".
std::string_view sqlite_version();

bool is_keyword(std::string_view word);

/// As SQL's built-in LIKE and GLOB judge, with no escape character. Both stop reading at a NUL.
bool matches_like(const std::string& pattern, const std::string& text);
bool matches_glob(const std::string& pattern, const std::string& text);

/// False if it was built or configured for one thread only.
bool allows_threads();

}  // namespace sqlrun::db
