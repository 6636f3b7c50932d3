#include "framework/assertions/sure_passes.hpp"

#include <string_view>
#include <vector>

#include "exec/warning.hpp"
#include "sql/spelling.hpp"
#include "sql/tree.hpp"
#include "sql/value_queries.hpp"

namespace sqlrun::framework {
namespace {

bool is_query_of_a_count(std::string_view written) {
  const std::string_view text = sql::without_parentheses(written);
  if (!sql::first_token(text).is_any({"SELECT", "WITH"})) return false;
  const sql::Node query = sql::parse(text);
  if (!sql::always_gives_a_row(query)) return false;
  const std::vector<sql::Node>& results = query.child(sql::Node::Kind::Results)->children;
  const sql::Node& first = results.front();
  const sql::Node& result = first.kind == sql::Node::Kind::Aliased ? first.children.front() : first;
  return results.size() == 1 && result.kind == sql::Node::Kind::Function && result.is("count");
}

/// Comparing a function or a procedure with itself shows that it gives the same answer twice.
bool may_differ_from_itself(std::string_view written) {
  const auto is_other_function = [](const sql::Node& node) {
    return node.kind == sql::Node::Kind::Function && !sql::Token{sql::TokenKind::Word, node.word}.is_any(
                                                         {"count", "sum", "total", "avg", "min", "max"});
  };
  return sql::words_in(written).contains("CALL") ||
         sql::any_node(sql::parse_expression(written), is_other_function);
}

/// A test that has nothing to check yet may well compare 1 with 1.
bool reads_something(std::string_view written) {
  return sql::any_node(sql::parse_expression(written), [](const sql::Node& node) {
    using enum sql::Node::Kind;
    const bool is_variable =
        node.kind == Column && !node.is("TRUE") && !node.is("FALSE") && !node.text.starts_with('"');
    return is_variable || node.kind == Parameter || node.kind == From;
  });
}

}  // namespace

void warn_of_counted_count(Call& call) {
  if (!is_query_of_a_count(call.argument("TableName")->value.text())) return;
  exec::warn(call.state(), call.trace(), "a count is always one row, whatever it counts",
             "Compare the count with AssertEquals, or give AssertRowCount the rows themselves.");
}

void warn_of_answer_that_is_never_null(Call& call) {
  const std::string_view written = call.argument("Actual")->value.text();
  if (is_query_of_a_count(written)) {
    exec::warn(call.state(), call.trace(), "a count is never NULL, even of no rows",
               "Compare the count with AssertEquals, or write Assert(EXISTS (SELECT 1 FROM ...)).");
  } else if (sql::first_token(sql::without_parentheses(written)).is("EXISTS")) {
    exec::warn(call.state(), call.trace(), "EXISTS is 0 or 1, and never NULL", "Use Assert.");
  }
}

void warn_of_same_sides(Call& call, Sides sides) {
  const std::string_view written = call.argument("Actual")->value.text();
  if (written != call.argument("Expected")->value.text() || may_differ_from_itself(written)) return;
  const bool names_a_table = sides == Sides::Tables && sql::only_token(written);
  if (!names_a_table && !reads_something(written)) return;
  exec::warn(
      call.state(), call.trace(), "Expected and Actual are written alike, so they cannot differ",
      "Correct one of them. To compare before with after, first keep a copy in a variable or a TEMP table.");
}

}  // namespace sqlrun::framework
