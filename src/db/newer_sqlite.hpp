#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "sql/releases.hpp"

// Tells an error that only a newer SQLite would cure from a mistake in the SQL, and says what to do about it.

namespace sqlrun::db {

sql::Release release_in_use();

/// The feature whose absence made SQLite give this message for this SQL. A missing function is told from the
/// message alone, as it may be called by a view or trigger that the SQL only uses.
std::optional<sql::Feature> feature_behind(std::string_view message, std::string_view sql,
                                           sql::Release in_use = release_in_use());

/// "jsonb() needs SQLite 3.45 or later, and this is 3.40.1"
std::string need_of(const sql::Feature& feature);

/// How to run sqlrun on another SQLite, as a sentence without its full stop.
inline constexpr std::string_view way_to_another_sqlite =
    "To run on a newer SQLite, name its library with --sqlite LIBRARY";

/// Both, as whole sentences.
std::string advice_on(const sql::Feature& feature);

}  // namespace sqlrun::db
