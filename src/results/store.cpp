#include "results/store.hpp"

#include <fmt/format.h>

#include "results/claim.hpp"
#include "results/file.hpp"
#include "results/history_tables.hpp"
#include "results/json.hpp"
#include "results/placeholders.hpp"
#include "results/rows.hpp"
#include "results/spelling.hpp"
#include "run/name_finder.hpp"
#include "source/diagnostic.hpp"
#include "text/hash.hpp"

namespace sqlrun::results {
namespace {

constexpr std::string_view writing = "write results to";

std::uint64_t suite_hash(std::span<const run::ListedTest> tests) {
  std::uint64_t hash = text::hash_start;
  for (const run::ListedTest& listed : tests) hash = text::stable_hash(run::full_name(listed.test), hash);
  return hash;
}

}  // namespace

struct Store::State {
  std::filesystem::path file;
  DiagnosticListener listener;
  Claim claimed;
  bool superseded = false;
  std::span<const run::ListedTest> tests;
  std::vector<bool> has_run;  ///< For each of `tests`.
  Remembered remembered = Remembered::All;
  std::vector<Diagnostic> warnings;
  std::vector<TestResult> cases_for_warnings;
  std::string sqlite;

  template <class Work>
  void transact(Work work) {
    naming_file(writing, file, [&] {
      if (claimed.is_users_database) db::require_no_hot_journal(file);
      db::Transaction transaction(*claimed.database, db::Transaction::Mode::Write);
      work(*claimed.database);
      transaction.commit();
    });
  }

  /// Does nothing once another run has claimed the file.
  template <class Work>
  void write_run(Work work) {
    if (superseded) return;
    transact([&](db::Database& database) {
      superseded = database.integer("SELECT max(token) FROM sqlrun_run") != claimed.token;
      if (!superseded) work(database);
    });
    if (!superseded) return;
    source::tell(
        listener, source::Severity::Warning,
        fmt::format(
            "A later run has taken over '{}', so this run's results are not stored. To keep both, give "
            "each its own --results file.",
            file.string()));
  }

  template <class Visit>
  void for_each_row(const char* sql, Visit visit) const {
    naming_file("read", file, [&] {
      if (claimed.is_users_database) db::require_no_hot_journal(file);
      db::Statement rows(*claimed.database, sql);
      while (rows.next()) visit(rows);
    });
  }

  void write_batch(std::span<const Entry> batch) {
    RowWriter rows(*claimed.database);
    for (const auto& [test, result] : batch) {
      has_run.at(test) = results::has_run(*result);
      rows.write(row_id(test), *result);
    }
  }

  History history() const {
    History history = read_history(*claimed.database);
    history.lost = claimed.replaced_damaged_file;
    return history;
  }
};

std::filesystem::path default_file() { return ".sqlrun/results.db"; }

std::shared_ptr<db::Database> make_memory() { return std::make_shared<db::Database>(db::open_in_memory()); }

Store::Store(const std::filesystem::path& file, const DiagnosticListener& listener)
    : state_(std::make_unique<State>(
          State{file, listener, naming_file(writing, file, [&] { return claim(file, listener); })})) {}

Store::Store(const std::shared_ptr<db::Database>& memory)
    : state_(std::make_unique<State>(
          State{memory_name, {}, naming_file(writing, memory_name, [&] { return claim(memory); })})) {}

Store::~Store() = default;

History Store::history() const {
  return naming_file("read", state_->file, [&] {
    if (state_->claimed.is_users_database) db::require_no_hot_journal(state_->file);
    return state_->history();
  });
}

void Store::remember(Remembered what) { state_->remembered = what; }

void Store::set_sqlite(std::string version) { state_->sqlite = std::move(version); }

void Store::set_warnings(std::vector<Diagnostic> warnings, std::vector<TestResult> cases) {
  state_->warnings = std::move(warnings);
  state_->cases_for_warnings = std::move(cases);
}

std::vector<std::string> Store::last_names() const {
  std::vector<std::string> names;
  state_->for_each_row("SELECT name FROM sqlrun_last_name ORDER BY position",
                       [&](const db::Statement& row) { names.push_back(row.text(0)); });
  return names;
}

void Store::remember_names(std::span<const std::string> names) {
  state_->transact([&](db::Database& database) {
    database.execute("DELETE FROM sqlrun_last_name");
    db::Statement insert(database, "INSERT INTO sqlrun_last_name(name) VALUES (?)");
    for (const std::string& name : names) insert.run(name);
  });
}

void Store::record_load_error(std::string_view message) {
  state_->write_run([&](db::Database& database) {
    clear_rows(database);
    RowWriter(database).write(run_row_id, load_error(message));
    store_detail(database, run_row_id,
                 detail_of(RunDetail{state_->warnings, state_->remembered == Remembered::All}));
  });
}

void Store::begin(std::span<const run::ListedTest> tests, std::span<const std::size_t> selected,
                  std::optional<Shard> shard) {
  state_->tests = tests;
  state_->has_run.assign(tests.size(), false);
  state_->write_run([&](db::Database& database) {
    clear_rows(database);
    RowWriter rows(database);
    TestResult placeholder = unfinished({});
    for (const std::size_t test : selected) {
      placeholder.test = tests[test].test;
      rows.write(row_id(test), placeholder);
    }
    auto id = -std::ssize(state_->cases_for_warnings);
    for (const TestResult& errored : state_->cases_for_warnings) rows.write(id++, errored);
    const bool is_remembered = state_->remembered != Remembered::Nothing;
    store_detail(database, run_row_id, detail_of(RunDetail{state_->warnings, is_remembered, state_->sqlite}));
    if (is_remembered) restate_failures(database, state_->history(), tests, selected);
    if (!shard) return;
    database.execute(fmt::format("UPDATE sqlrun_run SET suite = {}, shard_index = {}, shard_count = {}",
                                 static_cast<std::int64_t>(suite_hash(tests)), shard->index, shard->count));
  });
}

void Store::record(std::span<const Entry> batch) {
  if (!batch.empty()) state_->write_run([&](db::Database&) { state_->write_batch(batch); });
}

void Store::finish(std::span<const Entry> batch) {
  state_->write_run([&](const db::Database& database) {
    state_->write_batch(batch);
    if (state_->remembered != Remembered::Nothing)
      note_whole_classes(database, state_->tests, state_->has_run);
  });
}

}  // namespace sqlrun::results
