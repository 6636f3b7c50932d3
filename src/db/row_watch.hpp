#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "db/catalog.hpp"

// Hearing of each row that is about to be deleted or updated, by a foreign key's action too, of which
// SQLite's trace says nothing. It takes the pre-update hook, which not every build of SQLite has.

namespace sqlrun::db {

/// Valid only during the call that reports it.
struct RowChange {
  bool is_delete = false;  ///< Otherwise an update.
  std::string_view schema;
  std::string_view table;
  std::size_t depth = 0;  ///< 0 for the statement's own rows, and one more inside each trigger or action.
  std::int64_t rowid = 0;
  sqlite3* handle = nullptr;

  /// What the row holds before the change, in the column of this index. `definition` is the row's table, in
  /// which `virtual_before` VIRTUAL generated columns come before that one.
  Value old_value(const Table& definition, std::size_t column, std::size_t virtual_before) const;
};

class RowListener {
 public:
  virtual ~RowListener() = default;
  /// Must not use the connection.
  virtual void row_changes(const RowChange& change) noexcept = 0;
};

/// Never inside a host, whose SQLite is reached through the extension API alone.
bool can_watch_rows(const Settings& settings);

/// Null stops it. While it is on, SQLite compiles a DELETE with no WHERE to visit each row.
void watch_rows(Connection& connection, RowListener* listener) noexcept;

}  // namespace sqlrun::db
