#include "analysis/mutation/mutation_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "analysis/digest_html.hpp"
#include "report/html_page.hpp"
#include "text/plural.hpp"
#include "text/unicode.hpp"

namespace sqlrun::analysis {
namespace {

// Rounded down, so that 100% means all.
double shown_score(const MutationResults& results) { return std::floor(results.score() * 10) / 10; }

std::string mutation_summary(const MutationResults& results) {
  std::string summary =
      fmt::format("{:.1f}% of {} killed: {} killed, {} survived; not counted: {} waived, {} did not compile.",
                  shown_score(results), text::counted(results.counted(), "mutant"), results.killed,
                  results.survived.size(), results.waived, results.uncompilable);
  if (!results.narrowing.narrows()) return summary;
  return fmt::format("{} It is narrowed by {}, which left out {}.", summary, results.narrowing.options(),
                     text::counted(results.left_out, "mutant"));
}

std::vector<DigestLine> digest_of_survivors(const MutationResults& results) {
  const auto one = [&](std::size_t i) {
    const Mutant& mutant = results.survived[i];
    return fmt::format("{}: no test noticed when {}", mutant.subject.object, mutant.change);
  };
  const auto not_nulls = [](const std::string& columns) {
    return "no test noticed when `NOT NULL` was removed from any one of " + columns;
  };
  const auto unreached = [](std::span<const std::size_t> members) {
    return text::counted(members.size(), "mutant");
  };
  std::vector<DigestLine> lines =
      digest_of(subjects_of(results.survived), results.unreached, {one, not_nulls, unreached});
  for (DigestLine& line : lines) {
    if (!line.is_reached && line.folded.empty()) line.text += " (no test reaches it)";
  }
  return lines;
}

std::string described(const Unmutated& part) {
  if (!part.first) return part.what;
  return fmt::format("{}, {}at {}", part.what, part.count > 1 ? "the first " : "", part.first->place());
}

LineExtras source_and_place(const DigestLine& line) {
  constexpr std::size_t longest_source_shown = 200;
  std::string source;
  if (line.place && line.folded.empty()) {
    std::string_view written = line.place->file->line_text(line.place->line());
    written.remove_prefix(std::min(written.size(), written.find_first_not_of(" \t")));
    source =
        "<pre class=\"source\">" + report::escape_html(written.substr(0, longest_source_shown)) + "</pre>";
  }
  return {source, line.place ? report::escape_html(line.place->place()) : ""};
}

void add_place(nlohmann::ordered_json& entry, const std::optional<source::Span>& place) {
  entry["file"] = place ? text::visible(place->file->path()) : "";
  entry["line"] = place ? place->line() : 0;
}

nlohmann::ordered_json visible_words(const std::vector<std::string>& words) {
  nlohmann::ordered_json list = nlohmann::ordered_json::array();
  for (const std::string& word : words) list.push_back(text::visible(word));
  return list;
}

}  // namespace

std::string mutation_text(const MutationResults& results) {
  std::string text = digest_text(digest_of_survivors(results), "");
  if (!text.empty()) text += "\n";
  if (!results.unmutated.empty()) text += "Not mutated\n";
  for (const Unmutated& part : results.unmutated)
    text += "  " + text::visible(described(part), text::Lines::Escape) + "\n";
  if (results.by_kind.size() > 1 && !results.survived.empty()) {
    text += "Killed, by kind\n";
    for (const auto& [kind, tally] : results.by_kind) {
      text += fmt::format("  {:<14}{:>5} of {:<5}{:>4}%\n", name_of(kind), tally.killed, tally.counted,
                          whole_percent(tally.killed, tally.counted));
    }
  }
  return fmt::format("{}Mutation Summary: {}\n", text, mutation_summary(results));
}

std::string mutation_json(const MutationResults& results) {
  nlohmann::ordered_json json{{"killed", results.killed}, {"survived", nlohmann::ordered_json::array()}};
  for (const Mutant& mutant : results.survived) {
    nlohmann::ordered_json entry;
    add_place(entry, mutant.subject.place);
    entry["object"] = text::visible(mutant.subject.object);
    entry["change"] = text::visible(mutant.change);
    json["survived"].push_back(std::move(entry));
  }
  if (results.narrowing.narrows()) {
    json["narrowed"] = {{"only", visible_words(results.narrowing.patterns())},
                        {"kind", visible_words(results.narrowing.kind_names())},
                        {"left_out", results.left_out}};
  }
  for (const Unmutated& part : results.unmutated) {
    nlohmann::ordered_json entry{{"what", part.what}, {"count", part.count}};
    add_place(entry, part.first);
    json["not_mutated"].push_back(std::move(entry));
  }
  return json.dump(2) + "\n";
}

std::string mutation_html(const MutationResults& results) {
  const std::string title = text::counted(results.survived.size(), "mutant") + " survived" +
                            (results.narrowing.narrows() ? " (narrowed)" : "");
  std::string header =
      fmt::format("<header>\n<h1 class=\"{}\">{}</h1>\n<p>{}</p>\n<table class=\"totals\">\n",
                  results.survived.empty() ? "Success" : "Failure", title,
                  report::escape_html(mutation_summary(results)));
  for (const auto& [kind, tally] : results.by_kind)
    header += total_row_html(fmt::format("{} mutants killed", name_of(kind)), tally.killed, tally.counted);
  header += "</table>\n";
  if (!results.survived.empty()) {
    header +=
        R"(<div id="filter"><input type="search" placeholder="Filter by object, file or change" aria-label="Filter"></div>
<p id="no-match" hidden>No finding matches.</p>
)";
  }
  std::string unmutated;
  for (const Unmutated& part : results.unmutated)
    unmutated += "<li>" + report::escape_html(described(part)) + "</li>\n";
  const std::array<report::HtmlSection, 2> sections{
      {{"Breaks that no test noticed", digest_html(digest_of_survivors(results), source_and_place),
        std::string(digest_css())},
       {"Not mutated", unmutated.empty() ? "" : "<ul>\n" + unmutated + "</ul>\n",
        "li { overflow-wrap: anywhere; }\n"}}};
  return report::html_page("sqlrun: " + title, header + "</header>\n", sections);
}

}  // namespace sqlrun::analysis
