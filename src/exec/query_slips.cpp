#include "exec/query_slips.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "sql/spelling.hpp"
#include "sql/tree.hpp"
#include "sql/value_queries.hpp"
#include "text/names.hpp"

namespace sqlrun::exec {
namespace {

constexpr std::size_t longest_part_shown = 80;

/// Spares most arguments the parsing.
bool may_have_slip(std::string_view sql) {
  const std::string folded = text::fold(sql);
  const auto has = [&](std::string_view word) { return folded.find(word) != std::string::npos; };
  const auto orderings = std::ranges::count_if(sql, [](char c) { return c == '<' || c == '>'; });
  return orderings > 1 || (has("select") && (has("null") || has("exists") || has("pragma_")));
}

bool is_ordering(const sql::Node& node) {
  return node.kind == sql::Node::Kind::Binary &&
         (node.is("<") || node.is("<=") || node.is(">") || node.is(">="));
}

bool compares_with_null(const sql::Node& node) {
  const auto is_null = [](const sql::Node& operand) {
    return text::same_name(operand.unwrapped().text, "NULL");
  };
  return node.kind == sql::Node::Kind::Binary &&
         (node.is("=") || node.is("==") || node.is("<>") || node.is("!=")) &&
         std::ranges::any_of(node.children, is_null);
}

/// The `t` of `pragma_table_info('t')` or one of its kin.
std::optional<std::string> table_asked_about(const sql::Node& source) {
  const sql::Node* arguments = source.child(sql::Node::Kind::Parentheses);
  if (source.kind != sql::Node::Kind::Table || arguments == nullptr || arguments->children.empty())
    return std::nullopt;
  const std::string function = source.name().name;
  const bool is_about_a_table = sql::Token{sql::TokenKind::Word, function}.is_any(
      {"pragma_table_info", "pragma_table_xinfo", "pragma_index_list", "pragma_foreign_key_list"});
  const std::optional<sql::Token> name = sql::only_token(arguments->children.front().text);
  if (!is_about_a_table || !name || name->kind != sql::TokenKind::String) return std::nullopt;
  return name->name();
}

}  // namespace

std::vector<QuerySlip> slips_in_query(std::string_view sql, db::Connection& connection) {
  using enum sql::Node::Kind;
  std::vector<QuerySlip> slips;
  if (!may_have_slip(sql)) return slips;
  const auto look_in_filter = [&](const sql::Node& node) {
    if (!compares_with_null(node)) return;
    slips.push_back({fmt::format("{} is true of no row", sql::one_line(node.text, longest_part_shown)),
                     "Write IS NULL or IS NOT NULL."});
  };
  const auto look_in_source = [&](const sql::Node& node) {
    const std::optional<std::string> table = table_asked_about(node);
    if (!table || !connection.compile_error("SELECT 1 FROM " + text::quote_name(*table))) return;
    slips.push_back({fmt::format("{} has no rows, because there is no such table",
                                 sql::one_line(node.text, longest_part_shown)),
                     "Correct the name, or use AssertObjectDoesNotExist."});
  };
  const bool is_query = sql::first_token(sql).is_any({"SELECT", "WITH"});
  sql::for_each_node(is_query ? sql::parse(sql) : sql::parse_expression(sql), [&](const sql::Node& node) {
    if (node.kind == Where || node.kind == On || node.kind == Having)
      sql::for_each_node(node, look_in_filter);
    if (is_ordering(node) && std::ranges::any_of(node.children, is_ordering)) {
      slips.push_back({fmt::format("{} compares the 0 or 1 that its first comparison gives",
                                   sql::one_line(node.text, longest_part_shown)),
                       "Use BETWEEN, or join two comparisons with AND."});
    }
    // With no WHERE, the query may be there to show that the table is gone.
    if (node.kind == Select && node.child(Where) != nullptr && node.child(From) != nullptr)
      sql::for_each_node(*node.child(From), look_in_source);
    if (node.kind == Exists && !node.children.empty() &&
        sql::always_gives_a_row(node.children.front().unwrapped())) {
      slips.push_back(
          {"this EXISTS is always true: a query that counts or sums up gives a row even if it finds none",
           "Write EXISTS (SELECT 1 FROM ...)."});
    }
  });
  return slips;
}

}  // namespace sqlrun::exec
