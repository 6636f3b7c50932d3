#include "commands/running/run_record.hpp"

#include <algorithm>
#include <array>
#include <future>
#include <iterator>

#include "db/library.hpp"
#include "engines/postgres/engine.hpp"
#include "platform/system.hpp"
#include "report/atomic_file.hpp"
#include "results/placeholders.hpp"
#include "results/rows.hpp"
#include "run/pool.hpp"
#include "run/warnings.hpp"
#include "text/names.hpp"

namespace sqlrun::commands {
namespace {

/// Whether writing this many rows takes clearly longer than starting a thread to write them.
bool worth_a_thread(std::size_t rows) {
  return rows >= 200 && platform::usable_cores() > 1 && db::allows_threads();
}

/// Starts `work` on a thread if that pays. Otherwise, or if no thread is to be had, get() does the work.
std::future<void> start_writing(std::size_t rows, const std::function<void()>& work) {
  return std::async(worth_a_thread(rows) ? std::launch::async | std::launch::deferred : std::launch::deferred,
                    work);
}

}  // namespace

template <class Write>
bool RunRecord::attempt(const Write& write) {
  try {
    write();
    return true;
  } catch (const Error& error) {
    faults_.emplace_back(error.what());
    return false;
  }
}

RunRecord::RunRecord(const Settings& settings, Front& front, results::Remembered remembered)
    : settings_(settings),
      front_(front),
      sqlite_(postgres::is_url(settings.project.database) ? "" : db::sqlite_version()) {
  const TestResult unfinished = results::unfinished_run();
  for (const ReportFile& report : report_files(settings)) {
    attempt([&] {
      check_output_path(report.path, settings);
      // A pipe or a device keeps no earlier report, and its reader expects only one.
      if (!sqlrun::report::is_stream(report.path)) write_report({&unfinished, 1}, report.format, report.path);
      reports_.push_back(report);
    });
  }
  attempt([&] { open_store(); });
  if (!store_) return;
  store_->remember(remembered);
  store_->set_sqlite(std::string(sqlite_));
}

void RunRecord::set_warnings(std::vector<Diagnostic> warnings) {
  warnings_ = std::move(warnings);
  cases_for_warnings_ = run::cases_for_warnings(warnings_, settings_.run);
  if (store_) store_->set_warnings(warnings_, cases_for_warnings_);
}

void RunRecord::open_store() {
  const std::vector<std::filesystem::path> files = results_files(settings_);
  if (files.empty()) {
    store_.emplace(settings_.results_in_memory);
    return;
  }
  if (files.size() > 1) {
    constexpr const char* mistake = "A run takes one --results file. Only Report merges several.";
    withdraw_results(files, mistake);
    throw Error(mistake);
  }
  check_results_path(files.front(), settings_);
  store_.emplace(files.front(), settings_.run.on_diagnostic);
}

void RunRecord::throw_if_faulty() const {
  if (!faults_.empty()) throw Error(text::join(faults_, "\n"));
}

void RunRecord::abandon(std::string_view reason) {
  const std::string message = without_passwords(reason);
  const TestResult error = results::load_error(message);
  if (store_) attempt([&] { store_->record_load_error(message); });
  const report::Run run{{&error, 1}, warnings_, sqlite_};
  write_report_files(run);
  front_.take_results(run.results, std::array{results::run_row_id});
  withdraw_reports(std::array{settings_.lcov, settings_.cobertura}, message);
  // A person reads the reason on standard error; a program reads only standard output.
  if (settings_.format != Format::Text) attempt([&] { print_results(run, settings_, front_); });
}

std::vector<TestResult> RunRecord::run(const run::Engine& engine, std::span<const TestId> chosen,
                                       const Progress& progress) {
  chosen_ = chosen;
  const Selection& selection = settings_.selection;
  std::optional<results::Shard> shard;
  if (selection.shards > 1) shard = {selection.shard, selection.shards};
  // The tests need not wait for this: until it commits, the store's one row says that the run did not finish.
  std::future<void> begun =
      start_writing(chosen.size(), [&] { store().begin(engine.tests(), chosen, shard); });
  if (begun.wait_for(std::chrono::seconds(0)) == std::future_status::deferred) begun.get();
  std::size_t finished = 0;
  std::vector<TestResult> all = run::run_tests(engine, chosen, settings_.run, [&](auto batch, auto results) {
    if (begun.valid()) begun.get();
    finished += batch.size();
    if (finished == chosen.size()) {
      last_batch_.assign(batch.begin(), batch.end());  // Left to finish(), which saves a transaction.
    } else if (store_ && !attempt([&] { store_->record(entries(batch, results)); })) {
      store_.reset();
    }
    progress(batch, results);
  });
  std::ranges::copy(cases_for_warnings_, std::back_inserter(all));
  return all;
}

void RunRecord::finish(std::span<const TestResult> results, std::span<const report::HtmlSection> more_html) {
  std::future<void> stored = start_writing(last_batch_.size(), [&] {
    if (store_) store_->finish(entries(last_batch_, results));
  });
  const report::Run run{results, warnings_, sqlite_, more_html};
  write_report_files(run);
  front_.take_results(results, row_ids());
  attempt([&] { stored.get(); });
  if (results.empty() && warnings_.empty() && settings_.format == Format::Text) return;
  attempt([&] { print_results(run, settings_, front_); });
}

void RunRecord::write_report_files(const report::Run& run) {
  for (const ReportFile& file : reports_)
    attempt([&] { report::write_atomically(file.path, report::render(run, file.format)); });
}

std::vector<std::int64_t> RunRecord::row_ids() const {
  std::vector<std::int64_t> ids;
  std::ranges::transform(chosen_, std::back_inserter(ids), results::row_id);
  for (auto id = -std::ssize(cases_for_warnings_); id < 0; ++id) ids.push_back(id);
  return ids;
}

std::vector<results::Store::Entry> RunRecord::entries(std::span<const std::size_t> batch,
                                                      std::span<const TestResult> results) const {
  std::vector<results::Store::Entry> all;
  all.reserve(batch.size());
  for (const std::size_t place : batch) all.push_back({chosen_[place], &results[place]});
  return all;
}

void replace_earlier_run(const Settings& settings, Front& front, std::string_view reason,
                         results::Remembered remembered) {
  std::vector<std::filesystem::path> places = results_files(settings);
  for (const ReportFile& report : report_files(settings)) places.push_back(report.path);
  std::error_code ignored;
  if (settings.results_in_memory || std::ranges::any_of(places, [&](const auto& place) {
        return std::filesystem::exists(place, ignored);
      })) {
    RunRecord(settings, front, remembered).abandon(reason);
  }
}

}  // namespace sqlrun::commands
