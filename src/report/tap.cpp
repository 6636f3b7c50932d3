#include <fmt/format.h>

#include "report/explanation.hpp"
#include "report/formats.hpp"
#include "report/remarks.hpp"
#include "results/spelling.hpp"
#include "text/unicode.hpp"

namespace sqlrun::report {
namespace {

/// A bare '#' would start a directive, and "# TODO" turns a failure into a pass.
std::string tap_escaped(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '#' || c == '\\') escaped += '\\';
    escaped += c;
  }
  return escaped;
}

std::string tap_comments(const TestResult& result) {
  std::vector<ExplainedLine> lines = failed(result) ? explain(result) : explain_output(result);
  if (failed(result)) {
    lines.front().text.insert(0, fmt::format("({}) ", results::outcome_name(result.outcome)));
  }
  std::string comments;
  for (const ExplainedLine& line : lines) comments.append("# ").append(line.text).append("\n");
  for (const Remark& remark : remarks_on(result)) comments += remark.text("# ");
  return comments;
}

}  // namespace

std::string tap_report(Results results, Warnings warnings, std::string_view sqlite) {
  std::string out =
      fmt::format("TAP version 13\n1..{}{}\n", results.size(), results.empty() ? " # SKIP no tests" : "");
  if (!sqlite.empty()) out += fmt::format("# SQLite {}\n", text::visible(sqlite, text::Lines::Escape));
  for (const Remark& remark : remarks_on_run(results, warnings)) out += remark.text("# ");
  std::size_t number = 0;
  for (const TestResult& result : results) {
    out += fmt::format("{} {} - {}", failed(result) ? "not ok" : "ok", ++number,
                       tap_escaped(shown_name(result.test)));
    if (result.outcome == Outcome::Skipped) out += " # SKIP " + tap_escaped(headline(result));
    out += '\n' + tap_comments(result);
  }
  return out;
}

}  // namespace sqlrun::report
