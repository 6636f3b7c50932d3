#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "report/explanation.hpp"
#include "report/formats.hpp"
#include "report/html_page.hpp"
#include "report/remarks.hpp"
#include "report/tally.hpp"
#include "results/spelling.hpp"
#include "text/lines.hpp"
#include "text/plural.hpp"

// The filter in assets/report.js shows and hides each element that has a data-result attribute.

namespace sqlrun::report {
namespace {

using results::outcome_name;

constexpr std::size_t slowest_shown = 10;
/// With more tests than this, classes start closed.
constexpr std::size_t most_tests_open = 200;

std::string html_duration(std::chrono::microseconds duration) {
  const double milliseconds = results::milliseconds(duration);
  return milliseconds < 1000 ? fmt::format("{:.1f} ms", milliseconds)
                             : fmt::format("{:.2f} s", milliseconds / 1000);
}

std::string html_badge(Outcome outcome) {
  return fmt::format(R"(<span class="badge {0}">{0}</span>)", outcome_name(outcome));
}

// A browser drops a line feed that directly follows <pre>, so one is always given.
std::string html_pre(std::string_view kind, std::string_view text) {
  return text.empty() ? "" : fmt::format("<pre class=\"{}\">\n{}</pre>\n", kind, escape_html(text));
}

std::string html_diff(const TableDiff& diff) {
  // In the order of TableDiff::Side.
  constexpr std::array<std::string_view, 3> row_starts{R"(<tr class="expected"><th>&lt; expected</th>)",
                                                       R"(<tr class="actual"><th>&gt; actual</th>)",
                                                       R"(<tr class="both"><th>= both</th>)"};
  std::string html = R"(<div class="scroll"><table class="diff"><thead><tr><th></th>)";
  for (const std::string& column : diff.columns) html += "<th>" + escape_html(column) + "</th>";
  html += "</tr></thead>\n";
  for (const TableDiff::Row& row : diff.rows) {
    html += row_starts.at(static_cast<std::size_t>(row.side));
    for (const TableDiff::Cell& cell : row.cells) {
      const std::string text = escape_html(cell.text);
      html += cell.differs ? "<td><mark>" + text + "</mark></td>" : "<td>" + text + "</td>";
    }
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

/// The message, with a real table where it draws its diff.
std::string html_message(const TestResult& result) {
  const std::vector<std::string_view> lines = text::lines_of(result.message);
  if (!result.diff)
    return html_pre(std::ranges::any_of(lines, is_table_line) ? "drawn" : "message", result.message);
  // The diff is the last run of drawn lines: the caller's own message, before it, may start with a '+' too.
  const auto last = std::find_if(lines.rbegin(), lines.rend(), is_table_line);
  const auto first = std::find_if_not(last, lines.rend(), is_table_line);
  const auto paragraph = [](auto from, auto to) {
    std::string text;
    for (; from != to; ++from) text.append(*from).append("\n");
    return html_pre("message", text);
  };
  if (last == lines.rend()) return html_pre("message", result.message) + html_diff(*result.diff);
  return paragraph(lines.begin(), first.base()) + html_diff(*result.diff) +
         paragraph(last.base(), lines.end());
}

std::string html_steps(const TestResult& result) {
  std::string html;
  for (const Step& step : steps_of(result)) {
    html += "<p class=\"place\">" + escape_html(step.place) + "</p>\n" + html_pre("source", step.source);
  }
  return html;
}

std::string html_output(const TestResult& result) {
  return result.output.empty() ? "" : "<p class=\"place\">printed</p>\n" + html_pre("source", result.output);
}

std::string html_tags(const TestCase& test) {
  std::string html;
  for (const std::string& tag : test.tags) html += " <span class=\"tag\">" + escape_html(tag) + "</span>";
  return html;
}

std::string html_warnings(const std::vector<Remark>& remarks) {
  std::string html;
  for (const Remark& remark : remarks)
    html += html_pre(remark.is_note ? "remark faint" : "remark", remark.text());
  return html;
}

std::string html_problems(Results results) {
  std::string html;
  for (std::size_t i = 0; i < results.size(); ++i) {
    const TestResult& result = results[i];
    if (!failed(result)) continue;
    html += fmt::format(
        "<article id=\"t{0}\" class=\"{1}\" data-result=\"{1}\">\n<h3>{2} {3}{4}</h3>\n{5}{6}{7}</article>\n",
        i + 1, outcome_name(result.outcome), html_badge(result.outcome), escape_html(shown_name(result.test)),
        html_tags(result.test), html_message(result), html_steps(result),
        html_output(result) + html_warnings(remarks_on(result)));
  }
  return html;
}

/// The details of a passed or skipped test. A failed one has its own card among the failures.
std::string html_remarks(const TestResult& result) {
  std::string html;
  if (result.outcome == Outcome::Skipped) html += "<p class=\"note\">" + escape_html(result.message) + "</p>";
  html += html_warnings(remarks_on(result));
  if (!result.output.empty()) {
    html += "<details><summary>printed</summary>" + html_pre("source", result.output) + "</details>";
  }
  return html;
}

std::string html_row(const TestResult& result, const std::string& description) {
  return fmt::format(
      "<tr data-result=\"{}\"><td>{}</td><td>{}</td><td class=\"place\">{}</td><td "
      "class=\"time\">{}</td></tr>\n",
      outcome_name(result.outcome), html_badge(result.outcome), description,
      escape_html(shown_place(result.test.file, result.test.line)), html_duration(result.duration));
}

std::string html_slowest(Results results) {
  std::vector<const TestResult*> ran;
  for (const TestResult& result : results) {
    if (results::has_run(result) && result.outcome != Outcome::Skipped) ran.push_back(&result);
  }
  if (ran.size() < 2) return "";
  std::ranges::stable_sort(ran, std::greater(), &TestResult::duration);
  ran.resize(std::min(ran.size(), slowest_shown));
  std::string html = "<table class=\"tests\">\n";
  for (const TestResult* result : ran) {
    html += html_row(*result, escape_html(shown_name(result->test)) + html_tags(result->test));
  }
  return html + "</table>\n";
}

std::string html_classes(Results results) {
  std::string html;
  for (const auto& [name, members, total] : by_class(results)) {
    html += fmt::format(
        "<details class=\"class\"{}><summary><b class=\"{}\">{}</b> <span>{} in {}</span></summary>\n"
        "<table class=\"tests\">\n",
        results.size() <= most_tests_open ? " open" : "", outcome_name(total.outcome()), escape_html(name),
        total.counts(), html_duration(total.duration));
    for (const TestResult* result : members) {
      const std::string test = escape_html(result->test.name);
      const std::string tags = html_tags(result->test);
      html += html_row(*result, failed(*result) ? fmt::format("<a href=\"#t{}\">{}</a>{}",
                                                              result - results.data() + 1, test, tags)
                                                : test + tags + html_remarks(*result));
    }
    html += "</table></details>\n";
  }
  return html;
}

std::string verdict_of(const Tally& total) {
  if (total.tests == 0) return "No tests ran";
  const std::size_t wrong = total.failed + total.errored;
  if (wrong > 0) return fmt::format("{} of {} did not pass", wrong, text::counted(total.tests, "test"));
  return text::counted(total.succeeded, "test") + " passed" +
         (total.skipped > 0 ? fmt::format(", {} skipped", total.skipped) : "");
}

std::string html_header(const Tally& total, std::string_view sqlite) {
  std::string bar;
  std::string switches;
  const auto add = [&](Outcome outcome, std::size_t count, const char* word) {
    if (count == 0) return;
    const char* name = outcome_name(outcome);
    bar += fmt::format(R"(<span class="{}" style="flex-grow:{}"></span>)", name, count);
    switches +=
        fmt::format("<label class=\"{0}\"><input type=\"checkbox\" value=\"{0}\" checked> {1} {2}</label>\n",
                    name, count, word);
  };
  add(Outcome::Failure, total.failed, "failed");
  add(Outcome::Error, total.errored, "errored");
  add(Outcome::Skipped, total.skipped, "skipped");
  add(Outcome::Success, total.succeeded, "succeeded");
  const std::string started =
      total.started ? ", started " + results::utc_time(*total.started).substr(0, 19) + " UTC" : "";
  return fmt::format(
      "<header>\n<h1 class=\"{}\">{}</h1>\n<p class=\"place\">sqlrun{}, {} in tests</p>\n<div "
      "class=\"bar\">{}</div>\n"
      "<div id=\"filter\">\n<input type=\"search\" placeholder=\"Filter by name, tag, file or message\" "
      "aria-label=\"Filter\">\n{}</div>\n<p id=\"no-match\" hidden>No test matches.</p>\n</header>\n",
      outcome_name(total.outcome()), verdict_of(total),
      (sqlite.empty() ? "" : " on SQLite " + escape_html(sqlite)) + started, html_duration(total.duration),
      bar, switches);
}

}  // namespace

std::string html_report(Results results, Warnings warnings, std::span<const HtmlSection> more,
                        std::string_view sqlite) {
  std::vector<HtmlSection> sections;
  sections.push_back({"Failures and errors", html_problems(results)});
  sections.push_back({"Warnings and notes", html_warnings(remarks_on_run(results, warnings))});
  sections.insert(sections.end(), more.begin(), more.end());
  sections.push_back({"All tests", html_classes(results)});
  sections.push_back({"Slowest tests", html_slowest(results)});
  const Tally total = tally(results);
  return html_page("sqlrun: " + verdict_of(total), html_header(total, sqlite), sections);
}

}  // namespace sqlrun::report
