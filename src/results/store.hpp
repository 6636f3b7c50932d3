#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "db/database.hpp"
#include "results/history.hpp"
#include "run/engine.hpp"
#include "sqlrun/result.hpp"

namespace sqlrun::results {

/// ".sqlrun/results.db", under the current folder.
std::filesystem::path default_file();

/// Takes the place of a results file where none may be written. Messages call it `memory_name`.
std::shared_ptr<db::Database> make_memory();
inline constexpr const char* memory_name = "this connection's memory";

struct Shard {
  std::size_t index = 1;  ///< From 1.
  std::size_t count = 1;
};

/// What RunFailed and RunNew learn from a run.
enum class Remembered {
  All,          ///< If it ends before begin(), it has left every test unrun.
  ChosenTests,  ///< Only what becomes of the tests that begin() is given.
  Nothing,      ///< Its tests are not the project's ordinary ones.
};

/// Writes one run to `TestResult`. Whenever the process dies, the table reads as Errors for all that was
/// not recorded. In order:
///
///     Store store(file);               // before loading
///     store.record_load_error(what);   // if loading or selecting fails; or else:
///     store.begin(tests, selected);
///     store.record(batch);             // any number of times
///     store.finish();
///
/// Of two runs at once the one that started last owns the table; the other gives a warning and writes no
/// more rows. No lock is held between calls. Every call throws sqlrun::Error. For one thread at a time.
class Store {
 public:
  /// Opens or makes the file, and replaces the last run's rows with unfinished_run(). `file` may be a user's
  /// database with sqlrun installed. Any other file, or one of a newer format, is refused untouched. A
  /// damaged file of sqlrun's own is set aside. All warnings go to `listener`.
  explicit Store(const std::filesystem::path& file = default_file(), const DiagnosticListener& listener = {});
  explicit Store(const std::shared_ptr<db::Database>& memory);
  ~Store();
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;

  /// What earlier runs left for RunFailed and RunNew.
  History history() const;
  /// The names given to the last `Run`; none if there was none.
  std::vector<std::string> last_names() const;
  void remember_names(std::span<const std::string> names);

  // These take effect in record_load_error() or begin().

  void remember(Remembered what);
  /// The version that the tests run on.
  void set_sqlite(std::string version);
  /// Those of the run as a whole, with its notes, and the errored cases that --strict makes of them.
  void set_warnings(std::vector<Diagnostic> warnings, std::vector<TestResult> cases = {});

  /// Makes load_error(message) the run's only row.
  void record_load_error(std::string_view message);

  /// Gives each selected test the row unfinished(test). `tests` is the whole project, and must outlive
  /// finish(); `selected` indexes it, and may be empty.
  void begin(std::span<const run::ListedTest> tests, std::span<const std::size_t> selected,
             std::optional<Shard> shard = {});

  struct Entry {
    std::size_t test;  ///< Indexes begin()'s `tests`.
    /// One whose `started` is unset counts as never run, as after --fail-fast.
    const TestResult* result;
  };
  /// In any order. A call is one transaction, so gather a few tenths of a second of results for each.
  void record(std::span<const Entry> batch);

  /// Records a last batch, and notes for RunNew the classes whose tests all ran. Call it after a signal too.
  void finish(std::span<const Entry> batch = {});

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sqlrun::results
