#include "exec/written_names.hpp"

#include <algorithm>

#include "sql/lexer.hpp"
#include "sql/tree.hpp"

namespace sqlrun::exec {
namespace {

bool was_rewritten(std::string_view name) {
  const std::vector<sql::Token> tokens = sql::tokenize(name);
  return tokens.size() > 1 && std::ranges::any_of(tokens, [](const sql::Token& token) {
           const bool is_numbered = token.text.starts_with('?') && token.text.size() > 1;
           return is_numbered || token.text.starts_with("sqlrun_");
         });
}

/// For each column, the node that gives it. Null for those from the first `*` to the last.
std::vector<const sql::Node*> nodes_of_columns(const sql::Node& query, std::size_t width) {
  using Kind = sql::Node::Kind;
  std::vector<const sql::Node*> nodes(width);
  const sql::Node* results = query.child(Kind::Results);
  if (results == nullptr) return nodes;
  std::vector<const sql::Node*> listed;
  for (const sql::Node& node : results->children) {
    if (node.kind != Kind::Distinct) listed.push_back(&node);
  }
  if (listed.size() > width) return nodes;
  const auto is_star = [](const sql::Node* node) { return node->kind == Kind::Star; };
  std::copy(listed.rbegin(), std::find_if(listed.rbegin(), listed.rend(), is_star), nodes.rbegin());
  std::copy(listed.begin(), std::ranges::find_if(listed, is_star), nodes.begin());
  return nodes;
}

}  // namespace

void restore_written_names(std::vector<std::string>& columns, std::string_view query) {
  if (std::ranges::none_of(columns, was_rewritten)) return;
  const sql::Node tree = sql::parse(query);
  const std::vector<const sql::Node*> nodes = nodes_of_columns(tree.unwrapped(), columns.size());
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (!was_rewritten(columns[i])) continue;
    if (nodes[i] == nullptr) {
      columns[i] = "column" + std::to_string(i + 1);
    } else if (nodes[i]->kind != sql::Node::Kind::Aliased) {
      columns[i] = nodes[i]->text;
    }
  }
}

}  // namespace sqlrun::exec
