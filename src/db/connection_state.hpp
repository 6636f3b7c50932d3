#pragma once

#include <exception>

#include "db/change_counters.hpp"
#include "db/connection.hpp"
#include "db/interrupter.hpp"
#include "db/statement_cache.hpp"
#include "db/storage/private_vfs.hpp"

namespace sqlrun::db {

/// Shared by the two halves of Connection: running statements, and opening and freezing images.
/// The order of the members matters: the database uses those above it, and the statements use the database.
struct Connection::State {
  explicit State(const Image& image);

  /// The error that SQLite has just reported.
  SqlError last_error(SqlError::Phase phase);
  std::unique_ptr<Prepared> prepare(std::string_view sql);
  /// Bypasses the cache, and is null on failure. SQLiteCpp would hide the handle, and throw.
  using Compiled = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;
  Compiled compile(std::string_view sql) const;
  void note_new_schema();
  void note_possible_rollback();
  void note_effects(const Prepared& prepared);
  VirtualTableWatch::Effect effect_on_virtual_tables(Prepared& prepared) const;
  [[noreturn]] void throw_step_error(const Prepared& prepared);

  Settings settings;
  Watchdog watchdog;
  Activity activity;
  bool schema_change_may_be_undone = false;
  std::uint64_t option_changes = 0;  ///< Of foreign keys and triggers, which change what a statement reaches.
  ChangeCounters change_counters;
  std::exception_ptr function_failure;
  PrivateVfs vfs;
  std::function<void(const TraceEvent&)> trace_listener;
  std::function<void()> virtual_table_listener;
  Database database;
  std::optional<VirtualTableWatch> virtual_tables;  ///< While there is a listener.
  std::optional<Interrupter> interrupter;           ///< If SQLite has no progress callback.
  StatementCache statements;
};

}  // namespace sqlrun::db
