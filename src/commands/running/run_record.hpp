#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "commands/outputs.hpp"
#include "report/formats.hpp"
#include "results/store.hpp"

namespace sqlrun::commands {

/// Everywhere that one run's results go: the results file, the report files and standard output. A place that
/// fails never keeps the results from the others; its fault is kept for throw_if_faulty().
class RunRecord {
 public:
  /// Marks the results and every report as not finished, so that however this run ends, the last one is not
  /// taken for it. Both arguments must outlive the record.
  RunRecord(const Settings& settings, Front& front, results::Remembered remembered);

  /// Throws sqlrun::Error if any place could not be written.
  void throw_if_faulty() const;
  /// Call it only once throw_if_faulty() has passed.
  results::Store& store() { return store_.value(); }

  /// Those of the run as a whole, with its notes. Call it before abandon() or run().
  void set_warnings(std::vector<Diagnostic> warnings);

  /// Ends a run in which no test could start, with one errored case.
  void abandon(std::string_view reason);

  /// Runs the tests, and stores their results as they come. `engine` and `chosen` must outlive finish().
  /// After their results come the errored cases that --strict makes of the warnings.
  std::vector<TestResult> run(const run::Engine& engine, std::span<const TestId> chosen,
                              const Progress& progress);
  /// Stores the last of what run() returned, and writes every report.
  void finish(std::span<const TestResult> results, std::span<const report::HtmlSection> more_html);

 private:
  template <class Write>
  bool attempt(const Write& write);
  void open_store();
  void write_report_files(const report::Run& run);
  /// For each of the results that run() returned.
  std::vector<std::int64_t> row_ids() const;
  std::vector<results::Store::Entry> entries(std::span<const std::size_t> batch,
                                             std::span<const TestResult> results) const;

  const Settings& settings_;
  Front& front_;
  std::string_view sqlite_;  ///< The version in use; empty on PostgreSQL.
  std::vector<ReportFile> reports_;
  std::optional<results::Store> store_;
  std::span<const TestId> chosen_;
  std::vector<std::size_t> last_batch_;  ///< Indexes the results.
  std::vector<Diagnostic> warnings_;
  std::vector<TestResult> cases_for_warnings_;
  std::vector<std::string> faults_;
};

/// For a run that was asked for wrongly. If an earlier run left results or reports, replaces them with an
/// error.
void replace_earlier_run(const Settings& settings, Front& front, std::string_view reason,
                         results::Remembered remembered);

}  // namespace sqlrun::commands
