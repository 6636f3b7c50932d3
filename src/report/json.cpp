#include "results/json.hpp"

#include <fmt/format.h>

#include "report/formats.hpp"
#include "report/tally.hpp"
#include "results/spelling.hpp"

namespace sqlrun::report {

// Each test is one line, so grep and diff work on the file, and no tree of the whole run is held in memory.
std::string json_report(Results results, Warnings warnings, std::string_view sqlite) {
  const Tally total = tally(results);
  std::string out = fmt::format(
      R"({{"summary":{{"tests":{},"succeeded":{},"skipped":{},"failed":{},"errored":{},"duration_ms":{}}},)"
      "\n{}\"warnings\":{},\n\"notes\":{},\n\"tests\":[",
      total.tests, total.succeeded, total.skipped, total.failed, total.errored,
      results::milliseconds(total.duration),
      sqlite.empty() ? "" : "\"sqlite\":" + results::to_json(sqlite) + ",\n",
      results::to_json(warnings, Diagnostic::Severity::Warning),
      results::to_json(warnings, Diagnostic::Severity::Note));
  const char* separator = "\n";
  for (const TestResult& result : results) {
    out.append(separator).append(results::to_json(result));
    separator = ",\n";
  }
  return out += "\n]}\n";
}

}  // namespace sqlrun::report
