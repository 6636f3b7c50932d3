#include "sqlrun/report.hpp"

#include <ostream>

#include "report/atomic_file.hpp"
#include "report/formats.hpp"
#include "sqlrun/error.hpp"

namespace sqlrun {

std::string report::render(const Run& run, Format format, const TextStyle& style) {
  switch (format) {
    case Format::JUnit:
      return junit_report(run.results, run.warnings, run.sqlite);
    case Format::Tap:
      return tap_report(run.results, run.warnings, run.sqlite);
    case Format::Json:
      return json_report(run.results, run.warnings, run.sqlite);
    case Format::Html:
      return html_report(run.results, run.warnings, run.more_html, run.sqlite);
    case Format::Text:
      break;
  }
  return text_report(run.results, run.warnings, style, run.sqlite);
}

void report::print(const std::string& report, std::ostream& out) {
  out << report << std::flush;
  if (!out) throw Error("Cannot write the report: its output is closed or full.");
}

void write_report(std::span<const TestResult> results, Format format, std::ostream& out,
                  const TextStyle& style, std::span<const Diagnostic> warnings) {
  report::print(report::render({results, warnings}, format, style), out);
}

void write_report(std::span<const TestResult> results, Format format, const std::filesystem::path& file,
                  const TextStyle& style, std::span<const Diagnostic> warnings) {
  report::write_atomically(file, report::render({results, warnings}, format, style));
}

}  // namespace sqlrun
