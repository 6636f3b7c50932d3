#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "report/explanation.hpp"
#include "report/formats.hpp"
#include "report/remarks.hpp"
#include "report/tally.hpp"
#include "results/spelling.hpp"
#include "text/names.hpp"
#include "text/unicode.hpp"

namespace sqlrun::report {
namespace {

constexpr std::size_t most_tests_listed = 50;
/// How many skipped tests, warnings or tests that never ran are listed. An early stop can leave thousands.
constexpr std::size_t most_notes = 10;
/// A longer name overflows its own row, and does not widen all the others.
constexpr std::size_t widest_column = 100;

/// The parameters of an ANSI "select graphic rendition" sequence.
using Ink = std::string_view;
constexpr Ink plain_ink;
constexpr Ink bold_ink = "1";
constexpr Ink faint_ink = "2";
constexpr Ink red_ink = "31";
constexpr Ink green_ink = "32";
constexpr Ink yellow_ink = "33";
constexpr Ink magenta_ink = "35";
constexpr Ink cyan_ink = "36";

Ink ink_of(Outcome outcome) {
  if (outcome == Outcome::Success) return green_ink;
  if (outcome == Outcome::Skipped) return yellow_ink;
  return outcome == Outcome::Failure ? red_ink : magenta_ink;
}

Ink ink_of(Part part) {
  if (part == Part::ExpectedRow) return green_ink;
  if (part == Part::ActualRow) return red_ink;
  return part == Part::Place ? cyan_ink : plain_ink;
}

struct SummaryRow {
  std::array<std::string, 4> cells;
  Ink ink;  ///< The colour of the last cell.
};

SummaryRow summary_row(std::size_t number, std::string name, std::chrono::microseconds duration,
                       std::string result, Outcome outcome) {
  const auto tenths = (duration.count() + 50) / 100;
  return {{std::to_string(number), std::move(name), fmt::format("{}.{}", tenths / 10, tenths % 10),
           std::move(result)},
          ink_of(outcome)};
}

class TextReport {
 public:
  TextReport(Results results, Warnings warnings, const TextStyle& style, std::string_view sqlite)
      : results_(results), warnings_(warnings), style_(style), sqlite_(sqlite) {}

  std::string render() && {
    problems();
    if (verbose()) output_of_passing_tests();
    if (style_.detail != TextStyle::Detail::Quiet) {
      skips();
      remarks_on_tests();
      remarks_on_the_run();
      if (!results_.empty()) summary_table();
    }
    closing_line();
    return std::move(out_);
  }

 private:
  bool verbose() const { return style_.detail == TextStyle::Detail::Verbose; }

  void put(std::string_view text, Ink ink = plain_ink) {
    if (style_.color && !ink.empty()) {
      out_.append("\x1B[").append(ink).append("m").append(text).append("\x1B[0m");
    } else {
      out_ += text;
    }
  }

  void put_lines(const std::vector<ExplainedLine>& lines) {
    for (const ExplainedLine& line : lines) {
      put(line.text, ink_of(line.part));
      put("\n");
    }
  }

  /// Calls `put_one` for the first few results that are `wanted`, and counts the others as `rest`.
  template <class Wanted, class PutOne>
  std::size_t first_few(Wanted wanted, PutOne put_one, std::string_view rest) {
    std::size_t count = 0;
    for (const TestResult& result : results_) {
      if (wanted(result) && (++count <= most_notes || verbose())) put_one(result);
    }
    if (count > most_notes && !verbose()) {
      put(fmt::format("... and {} more {} (-v lists them).\n", count - most_notes, rest));
    }
    return count;
  }

  void problem(const TestResult& result) {
    put(shown_name(result.test), bold_ink);
    put(" ");
    put(fmt::format("failed: ({})", results::outcome_name(result.outcome)), ink_of(result.outcome));
    put(is_table_line(result.message) ? "\n" : " ");
    put_lines(explain(result, verbose() ? Calls::All : Calls::Folded));
    for (const Remark& remark : remarks_on(result)) put_remark(remark, "  ");
    put("\n");
  }

  void problems() {
    const auto never_ran = [](const TestResult& result) {
      return failed(result) && !results::has_run(result) && !result.test.file.empty();
    };
    for (const TestResult& result : results_) {
      if (failed(result) && !never_ran(result)) problem(result);
    }
    const auto put_one = [&](const TestResult& result) { problem(result); };
    if (first_few(never_ran, put_one, "that did not finish") > most_notes && !verbose()) put("\n");
  }

  void output_of_passing_tests() {
    for (const TestResult& result : results_) {
      if (failed(result) || result.output.empty()) continue;
      put(shown_name(result.test), bold_ink);
      put("\n");
      put_lines(explain_output(result));
      put("\n");
    }
  }

  void skips() {
    const auto skipped = [](const TestResult& result) { return result.outcome == Outcome::Skipped; };
    const auto put_one = [&](const TestResult& result) {
      put(shown_name(result.test), bold_ink);
      put(" ");
      put("skipped:", yellow_ink);
      put(fmt::format(" {}\n", headline(result)));
    };
    if (first_few(skipped, put_one, "skipped") > 0) put("\n");
  }

  void put_remark(const Remark& remark, std::string_view margin = "") {
    const Ink ink = remark.is_note ? faint_ink : plain_ink;
    put(margin);
    put(remark.label(), remark.is_note ? faint_ink : yellow_ink);
    put(" " + remark.headline, ink);
    put("\n");
    for (const std::string& line : remark.more_lines) {
      put(fmt::format("{}{}", margin, line), ink);
      put("\n");
    }
  }

  // Those of a test that did not pass stand with its failure. Notes never crowd out a warning.
  void remarks_on_tests() {
    for (const bool notes : {false, true}) {
      const auto of_this_kind = [&](const TestResult& result) {
        std::vector<Remark> remarks = failed(result) ? std::vector<Remark>() : remarks_on(result);
        std::erase_if(remarks, [&](const Remark& remark) { return remark.is_note != notes; });
        return remarks;
      };
      const auto has_any = [&](const TestResult& result) { return !of_this_kind(result).empty(); };
      const auto put_one = [&](const TestResult& result) {
        for (const Remark& remark : of_this_kind(result)) {
          put(shown_name(result.test), notes ? faint_ink : bold_ink);
          put(" ");
          put_remark(remark);
        }
      };
      if (first_few(has_any, put_one, notes ? "with notes" : "with warnings") > 0) put("\n");
    }
  }

  void remarks_on_the_run() {
    const std::vector<Remark> remarks = remarks_on_run(results_, warnings_);
    std::size_t notes = 0;
    for (const Remark& remark : remarks) {
      if (!remark.is_note || ++notes <= most_notes || verbose()) put_remark(remark);
    }
    if (notes > most_notes && !verbose()) {
      put(fmt::format("... and {} more notes (-v lists them).\n", notes - most_notes));
    }
    if (!remarks.empty()) put("\n");
  }

  std::vector<SummaryRow> summary_rows() const {
    std::vector<SummaryRow> rows{{{"No", "Test Case Name", "Dur(ms)", "Result"}, plain_ink}};
    if (verbose() || results_.size() <= most_tests_listed) {
      for (const TestResult& result : results_) {
        rows.push_back(summary_row(rows.size(), shown_name(result.test), result.duration,
                                   results::outcome_name(result.outcome), result.outcome));
      }
      return rows;
    }
    for (const auto& [name, members, total] : by_class(results_)) {
      rows.push_back(summary_row(rows.size(), text::visible(text::bracket_name(name), text::Lines::Escape),
                                 total.duration, total.counts(), total.outcome()));
    }
    return rows;
  }

  using Widths = std::array<std::size_t, 4>;

  void put_row(const SummaryRow& row, const Widths& widths) {
    for (std::size_t column = 0; column < widths.size(); ++column) {
      const std::string& cell = row.cells.at(column);
      const std::size_t padding = widths.at(column) - std::min(widths.at(column), text::display_width(cell));
      const bool is_number = column == 0 || column == 2;
      put("|");
      out_.append(is_number ? padding : 0, ' ');
      put(cell, column == 3 ? row.ink : plain_ink);
      out_.append(is_number ? 0 : padding, ' ');
    }
    put("|\n");
  }

  void summary_table() {
    const std::vector<SummaryRow> rows = summary_rows();
    Widths widths{};
    for (const SummaryRow& row : rows) {
      for (std::size_t column = 0; column < widths.size(); ++column) {
        const std::size_t width = text::display_width(row.cells.at(column));
        if (width <= widest_column) widths.at(column) = std::max(widths.at(column), width);
      }
    }
    std::string rule;
    for (const std::size_t width : widths) rule.append("+").append(width, '-');
    rule += "+\n";

    if (!sqlite_.empty())
      put(fmt::format("Ran on SQLite {}.\n", text::visible(sqlite_, text::Lines::Escape)));
    put("Test Execution Summary", bold_ink);
    put("\n" + rule);
    put_row(rows.front(), widths);
    put(rule);
    for (const SummaryRow& row : std::span(rows).subspan(1)) put_row(row, widths);
    put(rule);
  }

  void closing_line() {
    const Tally total = tally(results_);
    put(fmt::format(
            "Test Case Summary: {} test case(s) executed, {} succeeded, {} skipped, {} failed, {} errored.",
            total.tests, total.succeeded, total.skipped, total.failed, total.errored),
        total.failed + total.errored > 0 ? red_ink : ink_of(total.outcome()));
    put("\n");
  }

  Results results_;
  Warnings warnings_;
  TextStyle style_;
  std::string_view sqlite_;
  std::string out_;
};

}  // namespace

std::string text_report(Results results, Warnings warnings, const TextStyle& style, std::string_view sqlite) {
  return TextReport(results, warnings, style, sqlite).render();
}

}  // namespace sqlrun::report
