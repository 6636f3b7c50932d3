#include "analysis/digest_html.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "report/html_page.hpp"
#include "text/plural.hpp"

namespace sqlrun::analysis {
namespace {

std::string backticks_as_code(std::string_view words) {
  std::string html;
  bool in_code = false;
  for (const char c : report::escape_html(words)) {
    html += c != '`' ? std::string(1, c) : in_code ? "</code>" : "<code>";
    in_code = in_code != (c == '`');
  }
  return in_code ? html + "</code>" : html;
}

// The page's filter finds the rows that have data-finding.
std::string finding_row(const DigestLine& line, const LineExtras& extras) {
  std::string words = backticks_as_code(line.text);
  if (!line.folded.empty()) {
    words = "<details><summary>" + words + "</summary><ul>";
    for (const std::string& finding : line.folded) words += "<li>" + backticks_as_code(finding) + "</li>";
    words += "</ul></details>";
  }
  return fmt::format("<tr data-finding><td>{}{}</td><td class=\"place\">{}</td></tr>\n", words, extras.below,
                     extras.place);
}

}  // namespace

std::string_view digest_css() {
  return R"(
.totals { width: 100%; max-width: 40rem; margin: .75rem 0 1rem; font-variant-numeric: tabular-nums; }
.totals td { padding: .1rem 0; }
.totals td + td { padding-left: 1rem; text-align: right; white-space: nowrap; }
.totals td:last-child { width: 25%; }
.totals .meter { display: block; height: 8px; border-radius: 4px; background: var(--red-mark); overflow: hidden; }
.totals .meter span { display: block; height: 100%; background: var(--green); }
.findings { width: 100%; table-layout: fixed; }
.findings td { padding: .3rem .7rem; vertical-align: baseline; overflow-wrap: anywhere; }
.findings tr + tr { border-top: 1px solid var(--line); }
.findings td.place { width: 32%; }
.findings .source { margin-top: .25rem; color: var(--faint); }
.findings ul { margin: .25rem 0; color: var(--faint); }
code { font: 13px var(--mono); }
@media (max-width: 40rem) {
  .findings, .findings tbody, .findings tr, .findings td, .findings td.place { display: block; width: auto; }
  .findings td.place { padding-top: 0; }
}
)";
}

std::string total_row_html(std::string_view name, std::size_t done, std::size_t all) {
  return fmt::format(
      "<tr><td>{0}</td><td>{1} of {2}</td><td>{3}%</td>"
      "<td><span class=\"meter\"><span style=\"width:{3}%\"></span></span></td></tr>\n",
      report::escape_html(name), done, all, whole_percent(done, all));
}

std::string digest_html(std::span<const DigestLine> lines,
                        const std::function<LineExtras(const DigestLine&)>& extras_of) {
  // In the order of DigestLine::Section.
  constexpr std::array<std::string_view, 6> titles{
      "Triggers",           "Views",
      "Named queries",      "Procedures",
      "Tables and indexes", "Tables and indexes that no test reaches"};
  // A longer list starts closed, so that the ones after it can be seen.
  constexpr std::size_t most_lines_open = 40;
  std::string html;
  while (!lines.empty()) {
    const DigestLine::Section section = lines.front().section;
    const auto count = static_cast<std::size_t>(std::ranges::count(lines, section, &DigestLine::section));
    html += fmt::format(
        "<details class=\"class\"{}><summary><b>{}</b> <span>{}</span></summary>\n<table "
        "class=\"findings\">\n",
        count <= most_lines_open ? " open" : "", titles.at(static_cast<std::size_t>(section)),
        text::counted(count, "finding"));
    for (const DigestLine& line : lines.first(count)) html += finding_row(line, extras_of(line));
    html += "</table></details>\n";
    lines = lines.subspan(count);
  }
  return html;
}

}  // namespace sqlrun::analysis
