#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "db/catalog.hpp"

// The modules of virtual tables that do not come with SQLite: the application's own, and stand-ins for them.

namespace sqlrun::db {

/// For a CREATE VIRTUAL TABLE whose module is among `stand_ins` and is not loaded: the CREATE TABLE of an
/// ordinary table with its columns. None for any other statement.
std::optional<std::string> as_stand_in_table(const Database& database,
                                             const std::vector<std::string>& stand_ins, std::string_view sql);

/// Makes an empty ordinary table of each virtual table in main whose module has only a stand-in, as one from
/// `--db` or a dump may be. Gives their names.
std::vector<std::string> replace_with_stand_ins(Connection& connection);

/// What to do about an error that the application would not get: a search with MATCH where a module has only
/// a stand-in, or the use of a module or tokenizer that only the host has. Empty for any other error.
std::string advice_on_missing_module(Connection& connection, std::string_view message, std::string_view sql);

/// sqlite-vec enforces the types that its arguments give, but does not declare them to SQLite.
void add_types_from_arguments(Table& virtual_table);

/// The tables that a virtual table makes for itself, found by creating it in a scratch database. SQLite knows
/// only those that the module owns up to.
std::vector<std::string> tables_made_by(const SchemaObject& virtual_table, const Settings& settings);

}  // namespace sqlrun::db
