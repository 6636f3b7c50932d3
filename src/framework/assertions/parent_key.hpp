#pragma once

#include <optional>
#include <string>

#include "db/catalog.hpp"

namespace sqlrun::framework {

/// SQLite accepts any foreign key when it is defined. But unless the key refers to a unique key of a table,
/// it can check no row, and refuses every write. Says what is wrong with the parent, as in "does not exist".
std::optional<std::string> fault_of_parent(db::Connection& connection, const db::Table& child,
                                           const db::ForeignKey& key);

}  // namespace sqlrun::framework
