#include <cstdint>
#include <numeric>
#include <vector>

#include "commands/command.hpp"
#include "commands/outputs.hpp"
#include "report/atomic_file.hpp"
#include "results/placeholders.hpp"
#include "results/stored_run.hpp"

namespace sqlrun::commands {
namespace {

void write_files(const report::Run& run, const Settings& settings) {
  for (const ReportFile& file : report_files(settings))
    report::write_atomically(file.path, report::render(run, file.format));
}

results::MergedRuns read_or_replace_reports(const Settings& settings) {
  try {
    const std::vector<std::filesystem::path> files = results_files(settings);
    return files.empty() ? results::merge(*settings.results_in_memory, settings.run.on_diagnostic)
                         : results::merge(files, settings.run.on_diagnostic);
  } catch (const Error& error) {
    // The reports must say why there are no results, as when a shard's file is missing.
    const TestResult why = results::load_error(error.what());
    write_files({.results = {&why, 1}}, settings);
    throw;
  }
}

ExitStatus report_as(Settings settings, Format format, Front& front) {
  settings.format = format;
  return report_command(settings, front);
}

}  // namespace

ExitStatus report_command(const Settings& settings, Front& front) {
  for (const ReportFile& report : report_files(settings)) check_output_path(report.path, settings);
  withdraw_reports(report_paths(settings), "Report did not finish.");
  const results::MergedRuns merged = read_or_replace_reports(settings);
  const report::Run run{merged.results, merged.warnings, merged.sqlite};
  write_files(run, settings);
  print_results(run, settings, front);
  std::vector<std::int64_t> ids(run.results.size());
  std::iota(ids.begin(), ids.end(), 1);
  front.take_results(run.results, ids);
  return ExitStatus::Passed;
}

ExitStatus text_formatter_command(const Settings& settings, Front& front) {
  return report_as(settings, Format::Text, front);
}
ExitStatus xml_formatter_command(const Settings& settings, Front& front) {
  return report_as(settings, Format::JUnit, front);
}

}  // namespace sqlrun::commands
