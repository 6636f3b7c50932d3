#include <fmt/format.h>

#include <map>

#include "analysis/coverage/coverage_report.hpp"
#include "analysis/coverage/covered_lines.hpp"
#include "analysis/digest_html.hpp"
#include "report/html_page.hpp"

namespace sqlrun::analysis {
namespace {

constexpr std::string_view marked_source_css = R"(
h3.part { margin-top: 1.5rem; }
.marked { width: 100%; font: 13px/1.5 var(--mono); }
.marked td { padding: 0 .6rem; white-space: pre-wrap; overflow-wrap: anywhere; vertical-align: top; }
.marked td:nth-child(-n+2) { width: 1%; color: var(--faint); text-align: right; white-space: nowrap; }
.marked tr { scroll-margin-top: 30vh; }
.marked tr:target { outline: 2px solid var(--red); }
.marked .hit { background: var(--green-wash); }
.marked .missed { background: var(--red-wash); }
.marked .why { display: block; color: var(--red); font-family: system-ui, sans-serif; }
)";

std::string anchor_of(std::size_t file, int line) { return fmt::format("f{}-{}", file + 1, line); }

std::string marked_line(const CoveredFile& file, std::size_t index, int number) {
  constexpr std::size_t longest_line_shown = 400;
  const std::string source = report::escape_html(file.file->line_text(number).substr(0, longest_line_shown));
  const auto found = file.lines.find(number);
  if (found == file.lines.end())
    return fmt::format("<tr><td>{}</td><td></td><td>{}</td></tr>\n", number, source);
  const CoveredLine& line = found->second;
  std::string reasons;
  for (const Point* missed : line.missed)
    reasons += "<span class=\"why\">" + report::escape_html(describe_miss(*missed)) + "</span>";
  return fmt::format("<tr class=\"{}\" id=\"{}\"><td>{}</td><td>{}&times;</td><td>{}{}</td></tr>\n",
                     line.missed.empty() ? "hit" : "missed", anchor_of(index, number), number, line.hits,
                     source, reasons);
}

std::string marked_source(const CoveredFile& file, std::size_t index, bool may_start_open) {
  constexpr int context_lines = 30;
  std::string rows;
  bool in_gap = false;
  const int last_line = file.file->line_at(file.file->text().size() - 1);
  for (int number = 1; number <= last_line; ++number) {
    // Lines far from any point are left out, or a dump would show its thousands of rows.
    const auto near = file.lines.lower_bound(number - context_lines);
    const bool shown = near != file.lines.end() && near->first <= number + context_lines;
    if (!shown && !in_gap) rows += "<tr><td></td><td></td><td>&hellip;</td></tr>\n";
    in_gap = !shown;
    if (shown) rows += marked_line(file, index, number);
  }
  const bool has_misses =
      file.line_share.hit < file.line_share.all || file.branch_share.hit < file.branch_share.all;
  return fmt::format(
      "<details class=\"class\"{}><summary>{} <span>{} of {} lines</span></summary>\n<table "
      "class=\"marked\">\n{}</table></details>\n",
      has_misses && may_start_open ? " open" : "", report::escape_html(file.file->path()),
      file.line_share.hit, file.line_share.all, rows);
}

std::string misses_html(const CoverageResults& results, const std::vector<CoveredFile>& files) {
  std::map<std::string_view, std::size_t> indexes;
  for (std::size_t i = 0; i < files.size(); ++i) indexes.emplace(files[i].file->path(), i);
  return digest_html(digest_of_misses(results), [&](const DigestLine& line) {
    const std::string link =
        !line.place ? ""
                    : fmt::format("<a href=\"#{}\">{}</a>",
                                  anchor_of(indexes.at(line.place->file->path()), line.place->line()),
                                  report::escape_html(line.place->place()));
    return LineExtras{.place = link};
  });
}

}  // namespace

report::HtmlSection coverage_html(const CoverageResults& results) {
  constexpr std::size_t most_points_open = 100;
  std::string html;
  for (const std::string& caveat : caveats_of(results))
    html += "<p class=\"note\">" + report::escape_html(caveat) + "</p>\n";
  html += "<table class=\"totals\">\n";
  for (const auto& [name, share] : totals_of(results.points))
    html += total_row_html(name, share.hit, share.all);
  html += "</table>\n";
  const std::vector<CoveredFile> files = by_line(results.points);
  if (const std::string misses = misses_html(results, files); !misses.empty())
    html += "<h3 class=\"part\">Never exercised</h3>\n" + misses;
  if (!files.empty()) html += "<h3 class=\"part\">Sources</h3>\n";
  for (std::size_t i = 0; i < files.size(); ++i)
    html += marked_source(files[i], i, results.points.size() <= most_points_open);
  return {"Coverage", html, std::string(digest_css()).append(marked_source_css)};
}

}  // namespace sqlrun::analysis
