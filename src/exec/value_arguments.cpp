// Working out an argument that stands for one value, and the slips that an argument's query may have.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "exec/query_slips.hpp"
#include "exec/session.hpp"
#include "exec/warning.hpp"
#include "sql/quoted_strings.hpp"
#include "sql/spelling.hpp"
#include "sql/value_queries.hpp"

namespace sqlrun::exec {
namespace {

bool encloses(std::string_view outer, std::string_view inner) {
  return outer.data() <= inner.data() && inner.data() + inner.size() <= outer.data() + outer.size();
}

std::string with_subqueries(std::string_view sql, std::vector<sql::Replacement> calls) {
  std::erase_if(calls, [&](const sql::Replacement& call) { return !encloses(sql, call.part); });
  return sql::replaced(sql, calls);
}

}  // namespace

db::Value Session::argument_value(const lang::Argument& argument) {
  if (argument.call) return value_of(*argument.call);
  // A query may run twice below, but its calls must not.
  const CalledRows::Scope scope(called_);
  const std::vector<sql::Replacement> calls = make_calls(argument.value);
  constexpr std::size_t longest_query_shown = 80;
  std::optional<db::Value> value;
  for (const sql::UnorderedQuery& query : sql::unordered_queries(argument.value.text())) {
    // One among a call's own arguments was looked at when that call was made.
    if (std::ranges::any_of(calls,
                            [&](const sql::Replacement& call) { return encloses(call.part, query.text); }))
      continue;
    // A query that is the whole argument runs only once: its first row is the value.
    std::optional<std::string> probe = with_subqueries(query.text, calls);
    if (!query.is_whole) probe = sql::by_itself(*probe, query.is_nested);
    if (!probe) continue;
    std::optional<db::Rows> rows = first_two_rows(query.is_whole ? "*" : "1", *probe, argument.value);
    if (!rows || rows->columns.size() != 1) continue;
    if (rows->size() > 1) {
      warn(state_, trace(),
           fmt::format("({}) gives several rows, and only the first is used",
                       sql::one_line(query.text, longest_query_shown)),
           "Compare all the rows with AssertEqualsTable, or choose one with WHERE, ORDER BY or LIMIT.");
    }
    if (query.is_whole) value = rows->empty() ? db::Value() : std::move(rows->cells.front());
  }
  if (value) return std::move(*value);
  return calls.empty() ? evaluate(argument.value)
                       : evaluate(sql::replaced(argument.value.text(), calls), argument.value);
}

db::Value Session::checked_value(lang::Expression expression) {
  const lang::Argument argument{.value = expression};
  warn_of_slips_in_query(argument);
  return argument_value(argument);
}

void Session::warn_of_slips_in_query(const lang::Argument& argument) {
  if (argument.call) return;
  warn_of_misspelt_columns(argument);
  for (QuerySlip& slip : slips_in_query(argument.value.text(), connection_))
    warn(state_, trace(), std::move(slip.message), std::move(slip.cure));
}

void Session::warn_of_misspelt_columns(const lang::Argument& argument) {
  const std::string_view written = argument.value.text();
  if (written.find('"') == std::string_view::npos) return;
  const std::string_view inside = sql::without_parentheses(written);
  const bool is_query = sql::first_token(inside).is_any({"SELECT", "WITH", "VALUES"});
  const std::string statement = is_query ? std::string(inside) : db::select_expression(written);
  const auto compiles = [&](const std::string& changed) {
    try {
      return !connection_.compile_error(bind(changed, argument.value).sql);
    } catch (const db::SqlError&) {
      return false;
    }
  };
  for (const sql::QuotedString& name : sql::misspelt_columns_in(statement, compiles)) {
    warn(state_, trace(), fmt::format("{} is no column, so SQLite reads it as a string", name.text),
         "Correct the name, or put a string in single quotes.");
  }
}

std::optional<db::Rows> Session::first_two_rows(std::string_view columns, std::string_view query,
                                                lang::Span place) {
  try {
    // Selecting from a compound query would give its values the affinities of its first part.
    const std::string rows =
        columns == "*" ? std::string(query) : fmt::format("SELECT {} FROM ({})", columns, query);
    const Bound bound = bind(rows + "\nLIMIT 2", place);
    if (stateful_functions_.are_called_by(connection_, bound.sql, bound.parameters)) return std::nullopt;
    return connection_.query(bound.sql, bound.parameters);
  } catch (const db::SqlError& error) {
    // The argument as written decides what is an error. It never reads a second row, for one thing.
    if (error.phase() == db::SqlError::Phase::Interrupted) throw;
    return std::nullopt;
  }
}

}  // namespace sqlrun::exec
