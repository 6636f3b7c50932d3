// PRINT, of a value or of rows.

#include <algorithm>
#include <iterator>

#include "exec/arguments.hpp"
#include "exec/session.hpp"
#include "exec/written_names.hpp"
#include "lang/embedded_calls.hpp"
#include "lang/token_stream.hpp"
#include "sql/tree.hpp"
#include "sql/value_queries.hpp"

namespace sqlrun::exec {
namespace {

std::string printed_value(const db::Value& value) {
  return std::holds_alternative<db::Blob>(value) ? db::to_literal(value) : db::to_text(value);
}

/// The call, if the expression is nothing but `(CALL p(...))`.
std::optional<lang::Call> only_call_in(lang::Expression expression) {
  const std::string_view inside = sql::without_parentheses(expression.text());
  if (!sql::first_token(inside).is("CALL")) return std::nullopt;
  try {
    std::vector<lang::EmbeddedCall> calls = lang::embedded_calls(expression);
    if (calls.size() == 1 && sql::without_parentheses(calls.front().text.text()) == inside)
      return std::move(calls.front().call);
  } catch (const lang::ParseError&) {
    return std::nullopt;  // Working it out as a value says what is wrong.
  }
  return std::nullopt;
}

void add_to_output(TestState& state, std::string_view text) {
  constexpr std::size_t most_output_kept = 1U << 20U;
  if (state.output_cut) return;
  state.output.append(text).append("\n");
  if (state.output.size() <= most_output_kept) return;
  state.output.resize(most_output_kept);
  state.output += "\n[output cut at the limit of 1 MB]\n";
  state.output.shrink_to_fit();
  state.output_cut = true;
}

}  // namespace

std::string Session::printed_query(const std::string& query, lang::Span place) {
  constexpr std::size_t most_rows_kept = 50;
  const auto as_value = [&] { return printed_value(evaluate(query, place)); };
  const Bound bound = bind(query, place);
  db::Rows rows;
  for (const auto& column : connection_.describe(bound.sql)) rows.columns.push_back(column.name);
  restore_written_names(rows.columns, place.text());
  const bool is_one_column = rows.columns.size() == 1;
  // As a value, a recursion stops at its first row. Read to its end, it may have none.
  if (const std::optional<std::string> bounded = sql::by_itself(query, false);
      is_one_column && bounded != query) {
    const std::optional<db::Rows> first = bounded ? first_two_rows("1", *bounded, place) : std::nullopt;
    if (!first || first->size() < 2) return as_value();
  }
  std::size_t total = 0;
  RowAllowance allowance = row_allowance();
  try {
    connection_.for_each_row(bound.sql, bound.parameters, [&](std::span<db::Value> row) {
      if (total++ >= most_rows_kept) return;
      allowance.take(row);
      std::ranges::move(row, std::back_inserter(rows.cells));
    });
  } catch (const db::SqlError& error) {
    // A value is its query's first row, whatever a later one would raise.
    if (!is_one_column || total == 0 || error.phase() != db::SqlError::Phase::Run) throw;
    if (total == 1) return printed_value(rows.cells.front());
    return program_.draw_rows(rows, total) + " The next raised an error: " + error.what();
  }
  if (is_one_column && total <= 1) return printed_value(total == 0 ? db::Value() : rows.cells.front());
  return program_.draw_rows(rows, total);
}

Session::Flow Session::step(const lang::Print& print) {
  const bool can_draw = program_.draw_rows != nullptr;
  const std::optional<std::string_view> query = as_query(print.text.text());
  if (const std::optional<lang::Call> call = can_draw ? only_call_in(print.text) : std::nullopt) {
    db::Rows rows = result_of(*call).rows;
    restore_written_names(rows.columns, "");
    add_to_output(state_, rows.cells.size() == 1 ? printed_value(rows.cells.front())
                                                 : program_.draw_rows(rows, rows.size()));
  } else if (can_draw && query && sql::parse(*query).unwrapped().kind == sql::Node::Kind::Select) {
    const lang::Span written = lang::Span::of(*print.text.file, *query);
    add_to_output(state_, printed_query(sql::replaced(*query, make_calls(written)), written));
  } else {
    add_to_output(state_, printed_value(evaluate(print.text)));
  }
  return Flow::Next;
}

}  // namespace sqlrun::exec
