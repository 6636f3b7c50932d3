#pragma once

#include <atomic>
#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "db/database.hpp"
#include "db/image.hpp"
#include "db/messages.hpp"
#include "db/sql_error.hpp"
#include "db/value.hpp"

namespace sqlrun::db {

struct ColumnInfo {
  std::string name;
  std::string declared_type;  ///< Empty for an expression.
  bool not_null = false;      ///< Of the table column that it comes from.
  /// That column's place and name; empty for an expression.
  std::string schema;
  std::string table;
  std::string origin;
};

/// What changes(), total_changes() and last_insert_rowid() report.
struct Counters {
  std::int64_t changes = 0;
  std::int64_t total_changes = 0;
  std::int64_t last_insert_rowid = 0;
};

/// Says when to interrupt a running statement: at a deadline, or once a flag is set.
struct Watchdog {
  std::chrono::steady_clock::time_point deadline = std::chrono::steady_clock::time_point::max();
  const std::atomic<bool>* stop = nullptr;

  bool stopped() const { return stop != nullptr && stop->load(std::memory_order_relaxed); }
  bool expired() const { return stopped() || std::chrono::steady_clock::now() > deadline; }
};

/// Counters that only rise. Compare two readings to tell whether something happened between them.
struct Activity {
  std::uint64_t schema_epoch = 0;    ///< Rises whenever any schema may have changed, by a rollback too.
  std::uint64_t schema_changes = 0;  ///< Statements that may have changed a schema, TEMP ones aside.
  std::uint64_t temp_creations = 0;
  std::uint64_t setting_changes = 0;  ///< Functions defined and pragmas set: a rollback keeps them.
  std::uint64_t clock_reads = 0;
  std::uint64_t host_calls = 0;  ///< Of the host's functions and aggregates.
};

/// A scalar SQL function written in C++. What it throws stops the statement, and reaches whoever ran that.
struct NativeFunction {
  std::string name;
  int arity = -1;  ///< -1: any.
  std::function<Value(Parameters arguments)> body;
  bool innocuous = false;      ///< Views and triggers may call it even when trusted_schema is off.
  bool deterministic = false;  ///< Indexes and generated columns may call it.
};

enum class Limit { Variables, FunctionArguments, LikePatternBytes };

/// A connection to a private copy of an image. Opening one costs a parse of the schema, whatever the size
/// of the data. It writes no file of the user's, also when it attaches one. For one thread at a time.
///
/// Each call takes one statement, prepared once and then cached, and throws SqlError.
class Connection {
 public:
  /// Throws sqlrun::Error if an extension does not load.
  explicit Connection(const Image& image = {});
  ~Connection();
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  /// Runs to the end, discarding any rows.
  void execute(std::string_view sql, Parameters parameters = {});
  Rows query(std::string_view sql, Parameters parameters = {});
  /// The first value of the first row; NULL if there is none.
  Value scalar(std::string_view sql, Parameters parameters = {});
  /// Runs to the end. `visit` may use the connection. Returns the columns' names.
  std::vector<std::string> for_each_row(std::string_view sql, Parameters parameters,
                                        const std::function<void(std::span<Value>)>& visit);

  /// Prepares without running. Not for pragmas, some of which act when prepared.
  std::optional<SqlError> compile_error(std::string_view sql);
  std::vector<ColumnInfo> describe(std::string_view sql);

  /// Replaces any function of this name and arity, a built-in one too.
  void define_function(FunctionDefinition function);
  /// For this connection only: the function is not in settings(), so freeze() does not carry it over.
  void define_native_function(NativeFunction function);
  /// Sets what 'now' means; none: the real time.
  void freeze_time(std::optional<Moment> moment);
  const Settings& settings() const;

  bool foreign_keys() const;
  /// Unlike the pragma, works inside a transaction.
  void set_foreign_keys(bool enforced);
  /// Whether triggers fire. TEMP triggers always do.
  bool triggers() const;
  void set_triggers(bool firing);
  /// Whether statements may write to sqlite_schema.
  bool writable_schema() const;
  void set_writable_schema(bool writable);
  bool in_transaction() const;
  bool has_deferred_violations() const;

  Counters counters() const;
  void set_counters(const Counters& counters);
  Activity activity() const;
  Watchdog& watchdog();
  std::size_t limit(Limit limit) const;
  /// Tells `listener`, which must not throw, of each statement and trigger that starts. Null stops that.
  void trace(std::function<void(const TraceEvent&)> listener) noexcept;
  /// Calls `listener` before each statement that may write, make or drop a virtual table, through a trigger
  /// too. What it throws stops the statement. A query that writes to one is heard of only afterwards.
  void on_virtual_table_write(std::function<void()> listener);

  /// The databases and settings as they are now. No transaction may be open.
  Image freeze();
  /// Drops what was committed to main and the attached databases since opening or the last freeze(), as if
  /// another process had put the files back. No transaction may be open, and their schemas must be unchanged.
  void discard_commits();
  /// Writes main to a real file. Throws sqlrun::Error.
  void save(const std::filesystem::path& file);

  /// The same connection without its bookkeeping: what runs there is not seen by activity() or settings().
  Database& unrecorded();
  /// For src/db only.
  sqlite3* handle() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// While it lives, sqlrun's own statements leave no mark on changes() or last_insert_rowid().
class HiddenWork {
 public:
  explicit HiddenWork(Connection& connection) : connection_(connection), counters_(connection.counters()) {}
  ~HiddenWork() { connection_.set_counters(counters_); }
  HiddenWork(const HiddenWork&) = delete;
  HiddenWork& operator=(const HiddenWork&) = delete;

 private:
  Connection& connection_;
  Counters counters_;
};

/// While it lives, foreign keys are neither checked nor cascaded, inside a transaction too.
class ForeignKeysOff {
 public:
  explicit ForeignKeysOff(Connection& connection)
      : connection_(connection), were_on_(connection.foreign_keys()) {
    connection.set_foreign_keys(false);
  }
  ~ForeignKeysOff() { connection_.set_foreign_keys(were_on_); }
  ForeignKeysOff(const ForeignKeysOff&) = delete;
  ForeignKeysOff& operator=(const ForeignKeysOff&) = delete;

 private:
  Connection& connection_;
  bool were_on_;
};

/// While it lives, no trigger fires, except the TEMP ones.
class TriggersOff {
 public:
  explicit TriggersOff(Connection& connection) : connection_(connection), were_on_(connection.triggers()) {
    connection.set_triggers(false);
  }
  ~TriggersOff() { connection_.set_triggers(were_on_); }
  TriggersOff(const TriggersOff&) = delete;
  TriggersOff& operator=(const TriggersOff&) = delete;

 private:
  Connection& connection_;
  bool were_on_;
};

}  // namespace sqlrun::db
