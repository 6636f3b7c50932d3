#include <fmt/format.h>

#include <algorithm>

#include "framework/assertions/column_match.hpp"
#include "framework/assertions/slips.hpp"
#include "framework/assertions/sure_passes.hpp"
#include "framework/bodies.hpp"
#include "framework/call.hpp"
#include "framework/diff/compare.hpp"
#include "framework/diff/display.hpp"
#include "framework/diff/table_diff.hpp"

namespace sqlrun::framework {
namespace {

/// The first rows of a table argument, and how many it has.
struct Sample {
  db::Rows rows;
  std::size_t total = 0;
};

Sample sample_of(db::Connection& connection, exec::TableArgument table, std::size_t most) {
  Sample sample;
  if (table.called) {
    sample.total = table.called->size();
    sample.rows = std::move(*table.called);
    return sample;
  }
  sample.rows.columns = connection.for_each_row(table.sql, table.parameters, [&](std::span<db::Value> row) {
    if (sample.total++ < most) std::ranges::move(row, std::back_inserter(sample.rows.cells));
  });
  if (sample.rows.columns.empty())
    throw exec::Mistake(
        fmt::format("{} is no query, so it has no rows to check. Add RETURNING.", table.label));
  return sample;
}

std::size_t row_count(db::Connection& connection, exec::TableArgument table) {
  // A query runs in full, since counting it would skip any error in its columns.
  if (!table.name) return sample_of(connection, std::move(table), 0).total;
  return static_cast<std::size_t>(
      std::get<std::int64_t>(connection.scalar("SELECT count(*) FROM (" + table.sql + ")")));
}

ComparedRows read_side(Call& call, exec::TableArgument table) {
  const bool by_position = table.by_position;
  return {exec::read_rows(call, std::move(table)), by_position};
}

// Most often Actual repeats Expected cell for cell, so its rows are stored only once one differs. If none
// does, there is nothing left to compare, and both sides are left with their columns but no rows.
ComparedRows read_actual(Call& call, exec::TableArgument table, ComparedRows& expected) {
  if (table.called) return read_side(call, std::move(table));
  ComparedRows actual{{}, table.by_position};
  std::vector<db::Value>& cells = actual.rows.cells;
  std::size_t repeated = 0;
  const auto store_repeated = [&] {
    const Row same = Row(expected.rows.cells).first(repeated * expected.rows.columns.size());
    if (!cells.empty()) return;
    call.row_allowance().take(same);
    cells.assign(same.begin(), same.end());
  };
  actual.rows.columns =
      call.connection().for_each_row(table.sql, table.parameters, [&](std::span<db::Value> row) {
        if (cells.empty() && repeated < expected.rows.size() &&
            std::ranges::equal(row, expected.rows[repeated])) {
          ++repeated;
          return;
        }
        store_repeated();
        call.row_allowance().take(row);
        std::ranges::move(row, std::back_inserter(cells));
      });
  const bool lined_up = expected.by_position || actual.by_position ||
                        std::ranges::equal(expected.rows.columns, actual.rows.columns, text::same_name);
  if (lined_up && cells.empty() && repeated == expected.rows.size()) {
    expected.rows.cells.clear();
  } else {
    store_repeated();
  }
  return actual;
}

void assert_equals_table(Call& call) {
  const double tolerance = tolerance_argument(call);
  const bool ordered = flag_argument(call, "Ordered");
  ComparedRows expected_side = read_side(call, call.table("Expected"));
  ComparedRows actual_side = read_actual(call, call.table("Actual"), expected_side);
  if (!call.given("Ignore"))
    warn_of_column_as_message(call, actual_side.rows.columns,
                              "Leave a column out with the option Ignore => '...'");
  warn_of_number_as_message(call, "Pass an option by name, as in Ordered => 1 or Tolerance => 0.01");
  warn_of_option_as_message(call);
  align_columns(call, expected_side, actual_side);
  warn_of_same_sides(call, Sides::Tables);
  const db::Rows& expected = expected_side.rows;
  const db::Rows& actual = actual_side.rows;

  const Unmatched unmatched = match_rows(expected, actual, tolerance);
  if (unmatched.empty() && (!ordered || equal_prefix(expected, actual, tolerance) == expected.size())) return;

  ShownRows shown = unmatched.empty() ? show_misplaced(expected, actual, tolerance)
                                      : show_unmatched(expected, actual, unmatched, tolerance);
  if (unmatched.gave_up) {
    shown.text +=
        "\nToo many rows are within Tolerance of each other to try every pairing. Lower it, or sort both "
        "sides and pass Ordered => 1.";
  }
  const db::Value& heading = call.value("FailMsg");
  fail(call,
       (db::is_null(heading) ? "Unexpected/missing resultset rows!" : db::to_text(heading)) + "\n" +
           shown.text,
       std::move(shown.diff));
}

void assert_empty_table(Call& call) {
  exec::TableArgument table = call.table("TableName");
  const std::string label = table.label;
  if (table.name) warn_of_table_as_message(call, label);
  if (table.name) warn_of_filter_as_message(call, table);
  warn_of_check_as_message(call);
  const Sample sample = sample_of(call.connection(), std::move(table), most_rows_shown);
  if (sample.total > 0)
    fail(call, fmt::format("{} was not empty:\n{}", label, list_rows(sample.rows, sample.total)));
}

void assert_row_count(Call& call) {
  const auto expected = static_cast<std::size_t>(count_argument(call, "Expected"));
  exec::TableArgument table = call.table("TableName");
  const std::string label = table.label;
  if (table.name) warn_of_table_as_message(call, label);
  if (table.name) warn_of_filter_as_message(call, table);
  if (!table.name && expected == 1) warn_of_counted_count(call);
  warn_of_check_as_message(call);
  const std::size_t actual = row_count(call.connection(), std::move(table));
  if (actual != expected)
    fail(call, fmt::format("Expected: <{}> but was: <{}> (rows in {})", expected, actual, label));
}

void assert_string_in(Call& call) {
  const db::Rows allowed = exec::read_rows(call, call.table("Expected"));
  if (allowed.columns.size() != 1) {
    throw exec::Mistake(
        fmt::format("Expected must have one column, but it has {}. A list is written (VALUES ('a'), ('b')).",
                    allowed.columns.size()));
  }
  const db::Value& actual = call.value("Actual");
  if (std::ranges::any_of(allowed.cells, [&](const db::Value& value) { return equal(value, actual); }))
    return;
  fail(call, fmt::format("{} is not in:\n{}", show_cell(actual), list_rows(allowed, allowed.size())));
}

}  // namespace

Bodies table_assertions() {
  return {{"AssertEqualsTable", assert_equals_table},
          {"AssertEmptyTable", assert_empty_table},
          {"AssertRowCount", assert_row_count},
          {"AssertStringIn", assert_string_in}};
}

}  // namespace sqlrun::framework
