#include "sql/value_queries.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sql/lexer.hpp"
#include "sql/spelling.hpp"
#include "sql/tree.hpp"

namespace sqlrun::sql {
namespace {

bool may_hold_query(std::string_view expression) {
  Lexer lexer(expression);
  for (Token token = lexer.next(); token.kind != TokenKind::End; token = lexer.next()) {
    if (token.is_any({"FROM", "VALUES", "UNION"})) return true;
  }
  return false;
}

bool calls_aggregate(const Node& node) {
  if (node.kind == Node::Kind::Select) return false;
  if (node.kind == Node::Kind::Function && node.child(Node::Kind::Window) == nullptr) {
    const Token name{TokenKind::Word, node.word};
    if (name.is_any({"count", "sum", "total", "avg", "group_concat"})) return true;
    if (name.is_any({"min", "max"}) && node.children.size() == 1) return true;
  }
  return std::ranges::any_of(node.children, calls_aggregate);
}

bool sums_up_all_rows(const Node& query) {
  const Node* results = query.child(Node::Kind::Results);
  return results != nullptr && calls_aggregate(*results) && query.child(Node::Kind::GroupBy) == nullptr &&
         query.child(Node::Kind::Compound) == nullptr;
}

/// `SELECT 1 FROM ...` only asks whether there is a row.
bool selects_a_literal(const Node& query) {
  const Node* results = query.child(Node::Kind::Results);
  return results != nullptr && query.child(Node::Kind::Compound) == nullptr &&
         results->children.size() == 1 && results->children.front().kind == Node::Kind::Literal;
}

bool chooses_its_row(const Node& query) {
  if (query.child(Node::Kind::OrderBy) != nullptr || query.child(Node::Kind::Limit) != nullptr) return true;
  const Node* from = query.child(Node::Kind::From);
  if (from == nullptr || from->children.size() != 1) return false;
  const Node& source = from->children.front().unwrapped();
  return source.kind == Node::Kind::Select && source.child(Node::Kind::OrderBy) != nullptr;
}

bool may_recur(const Node& node) {
  const auto reads_it = [&](const Node& part) {
    return part.kind == Node::Kind::Table && text::same_name(part.name().name, node.name().name);
  };
  return node.kind == Node::Kind::CommonTable && any_node(node, reads_it);
}

bool has_common_tables(const Node& query) { return query.child(Node::Kind::With) != nullptr; }

/// Whether a LIMIT at its end is all that it takes. None may follow VALUES.
bool can_be_cut_short(const Node& query) {
  return !any_node(query, may_recur) && !words_in(query.text).contains("VALUES");
}

class UnorderedFinder {
 public:
  UnorderedFinder(const Node& whole, std::vector<UnorderedQuery>& found) : whole_(whole), found_(found) {}

  /// `is_value` says what a query in the node's place would stand for.
  void look_in(const Node& node, bool is_value, bool is_nested) {
    using enum Node::Kind;
    if (node.kind == Select) return look_in_query(node, is_value, is_nested);
    // Only the first condition is sure to be worked out. It may be there to keep the rest to one row.
    const bool guards = node.kind == Case || node.kind == When || (node.kind == Function && node.is("iif"));
    for (const Node& child : node.children) {
      const bool is_first = &child == &node.children.front();
      const bool is_table =
          node.kind == From || node.kind == Join || node.kind == Exists || (node.kind == In && !is_first);
      look_in(child, node.kind == Parentheses ? is_value : !is_table, is_nested);
      if (guards) return;
    }
  }

 private:
  void look_in_query(const Node& query, bool is_value, bool is_nested) {
    if (is_value && !chooses_its_row(query) && !sums_up_all_rows(query) && !selects_a_literal(query))
      found_.push_back({query.text, &query == &whole_ && can_be_cut_short(query), is_nested});
    if (has_common_tables(query)) return;
    for (const Node& clause : query.children) look_in(clause, true, true);
  }

  const Node& whole_;
  std::vector<UnorderedQuery>& found_;
};

/// A name in double quotes that is no column would be a string. In backticks it is an error.
std::string with_strict_quotes(std::string_view query) {
  std::vector<Replacement> names;
  for (const Token& token : tokenize(query)) {
    if (!token.text.starts_with('"')) continue;
    std::string quoted = "`";
    for (const char c : token.name()) quoted.append(c == '`' ? 2 : 1, c);
    names.push_back({token.text, quoted + '`'});
  }
  return replaced(query, names);
}

/// SQLite stops a recursion at the first row that is wanted, so a query that works may have no second row
/// and no end. This cuts each recursion short, and gives no rows if that made a difference.
std::optional<std::string> with_bounded_recursion(std::string_view text) {
  constexpr int most_rows = 10000;
  const Node tree = parse(text);
  const Node& query = tree.unwrapped();
  if (!any_node(query, may_recur)) return std::string(text);
  const Node* with = query.child(Node::Kind::With);
  if (with == nullptr) return std::nullopt;
  std::vector<Replacement> limits;
  std::string is_complete = "1";
  for (const Node& table : with->children) {
    if (!may_recur(table)) continue;
    const Node& body = table.children.back().unwrapped();
    const Node* limit = body.child(Node::Kind::Limit);
    if (limit == nullptr) {
      limits.push_back({body.text.substr(body.text.size()), fmt::format(" LIMIT {}", most_rows)});
    } else if (limit->children.size() == 1) {
      const std::string_view own = limit->children.front().text;
      limits.push_back({own, fmt::format("iif(({0}) BETWEEN 0 AND {1}, {0}, {1})", own, most_rows)});
    } else {
      return std::nullopt;
    }
    is_complete += fmt::format(" AND (SELECT count(*) FROM {}) < {}", table.word, most_rows);
  }
  std::size_t recursions = 0;
  for_each_node(query, [&](const Node& node) { recursions += may_recur(node) ? 1 : 0; });
  if (recursions != limits.size()) return std::nullopt;
  const std::string_view rest(with->text.end(), query.text.end());
  return fmt::format("{} SELECT 1 FROM ({}) WHERE {}", replaced(with->text, limits), rest, is_complete);
}

}  // namespace

std::vector<UnorderedQuery> unordered_queries(std::string_view expression) {
  std::vector<UnorderedQuery> found;
  if (!may_hold_query(expression)) return found;
  const Token first = Lexer(expression).next();
  const Node tree =
      first.is_any({"SELECT", "VALUES", "WITH"}) ? parse(expression) : parse_expression(expression);
  UnorderedFinder(tree.unwrapped(), found).look_in(tree, true, false);
  return found;
}

bool always_gives_a_row(const Node& query) {
  return sums_up_all_rows(query) && query.child(Node::Kind::Having) == nullptr &&
         query.child(Node::Kind::Limit) == nullptr;
}

std::optional<std::string> by_itself(std::string_view query, bool is_nested) {
  return with_bounded_recursion(is_nested ? with_strict_quotes(query) : std::string(query));
}

}  // namespace sqlrun::sql
