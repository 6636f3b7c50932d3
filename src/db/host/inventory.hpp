#pragma once

#include <string>
#include <utility>
#include <vector>

#include "db/host/host_connection.hpp"

namespace sqlrun::db {

struct HostFunction {
  enum class Kind { Scalar, Aggregate, Window };
  std::string name;
  int arity = -1;  ///< -1: any.
  Kind kind = Kind::Scalar;
  int flags = 0;  ///< SQLITE_DETERMINISTIC and its kin.
};

/// What the host's connection has that a new connection of the same SQLite does not.
struct Inventory {
  std::vector<HostFunction> functions;
  std::vector<std::string> collations;
  std::vector<std::string> modules;
  /// Whole statements, for the pragmas that change what SQL does.
  std::vector<std::string> pragmas;
  /// The options of sqlite3_db_config that do, and their values.
  std::vector<std::pair<int, int>> options;
  /// Those of sqlite3_limit, by their numbers.
  std::vector<int> limits;
};

/// Throws SqlError.
Inventory take_inventory(HostConnection& host);

/// The statement that compares ?1 with ?2 in a collation, and gives -1, 0 or 1.
std::string comparison_in(const std::string& collation);

}  // namespace sqlrun::db
