#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "sqlrun/diagnostic.hpp"

struct sqlite3;

namespace sqlrun {

namespace db {
class Host;
}

enum class MigrationTransaction {
  Each,  ///< A transaction around each migration.
  All,   ///< One around all of them.
  None,
};

/// How the application's migration tool runs its files.
struct MigrationOptions {
  /// Such as "goose" or "drizzle". Empty: not said.
  std::string migrator;
  /// These two override what is known of the tool.
  std::optional<MigrationTransaction> transaction;
  std::optional<bool> foreign_keys;
  /// The values of Flyway's `${name}`.
  std::map<std::string, std::string> placeholders;
};

enum class DummyValues {
  Plain,     ///< Made from the column's name and a seed.
  Lifelike,  ///< Fit for what the column is for: times, JSON, flags, addresses and so on.
};

/// What only tests on PostgreSQL use.
struct PostgresOptions {
  /// psql's variables, as each script starts with them.
  std::map<std::string, std::string> variables;
  /// Run the database's own test functions, as pgTAP's runtests() does.
  bool runtests = false;
  /// Their schema, and a regular expression for their names. Empty: as runtests() chooses.
  std::string test_schema;
  std::string match;
};

struct ProjectOptions {
  /// Files and folders, in order. None: the usual places under the current folder.
  std::vector<std::filesystem::path> sources;
  /// A SQLite file to start from (never written), or a postgresql:// URL. Empty: an empty database.
  std::string database;
  /// SQLite extensions to load on every connection.
  std::vector<std::filesystem::path> extensions;
  /// Whether tests run with foreign keys enforced.
  bool foreign_keys = true;
  /// Called on every new SQLite connection before any SQL runs, to register the application's
  /// functions, collations and modules. Workers call it at the same time, each on its own thread.
  /// The connection stays sqlrun's: do not close or keep it.
  std::function<void(sqlite3*)> on_connection;
  /// Told of each warning, note and debug line as loading meets it, on the loading thread, even if the load
  /// then fails. The library itself prints nothing.
  DiagnosticListener on_diagnostic;
  /// Files and folders to pass over in the sources. `*`, `?` and `**` are wildcards.
  std::vector<std::string> exclude;
  /// For each top-level statement.
  std::chrono::duration<double> load_timeout{600};
  MigrationOptions migrations;
  DummyValues values = DummyValues::Plain;
  PostgresOptions postgres;
  /// Not for callers: sqlrun's loadable extension sets it to the connection that called it.
  std::shared_ptr<db::Host> host;
};

enum class Isolation {
  Transaction,  ///< Roll each test back; use a private copy only for a test that defeats that.
  Copy,         ///< Run every test on a private copy. Slower, with the same results.
};

struct RunOptions {
  /// Workers. 0: one a core.
  unsigned jobs = 0;
  /// For a test with no `timeout` attribute.
  std::chrono::duration<double> timeout{60};
  Isolation isolation = Isolation::Transaction;
  /// Start no more tests once one has not passed.
  bool fail_fast = false;
  /// Run in an order drawn from this seed. Results still come in source order.
  std::optional<std::uint64_t> shuffle_seed;
  /// Set it, from any thread or a signal handler, to end the run early. Must outlive the run.
  const std::atomic<bool>* stop = nullptr;
  /// Told of what concerns the run and no one test, such as a worker that could not start. Workers may call
  /// it at the same time, each on its own thread.
  DiagnosticListener on_diagnostic;
  /// Make an Error of each test that has a warning.
  bool strict = false;
  /// The most bytes of rows that one test's cursors and assertions may hold.
  std::uint64_t max_memory = std::uint64_t{1} << 30U;
  /// Invariants draw their steps from this.
  std::uint64_t seed = 0;
  /// A folder in which to save each failed test's database. Empty: none is saved.
  std::filesystem::path keep;
  /// Have AssertSnapshot write its file, and not compare with it.
  bool update_snapshots = false;
};

}  // namespace sqlrun
