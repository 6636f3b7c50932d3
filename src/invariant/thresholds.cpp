#include "invariant/thresholds.hpp"

#include <algorithm>
#include <string>

#include "datagen/lifelike/time_form.hpp"
#include "sql/spelling.hpp"
#include "sql/tree.hpp"

namespace sqlrun::invariant {
namespace {

constexpr std::size_t most_thresholds = 24;

bool is_comparison(const sql::Node& node) {
  using enum sql::Node::Kind;
  if (node.kind == In || node.kind == Between) return true;
  if (node.kind == Case) return !node.children.empty() && node.children.front().kind != When;
  constexpr std::string_view signs[] = {"=", "==", "<>", "!=", "<", "<=", ">", ">=", "IS", "IS NOT"};
  return node.kind == Binary && std::ranges::any_of(signs, [&](auto sign) { return node.is(sign); });
}

/// The names and literals of a comparison. Of a subquery only the results count, and of a function only the
/// names: its other arguments are formats, paths and the like.
void gather_operands(const sql::Node& node, bool takes_literals, std::vector<std::string>& names,
                     std::vector<db::Value>& literals) {
  using enum sql::Node::Kind;
  if (node.kind == Column) return names.push_back(node.name().name);
  if (node.kind == Parameter) return names.push_back(sql::first_token(node.text).name());
  if (auto literal = datagen::literal_value(node)) {
    if (takes_literals) literals.push_back(std::move(*literal));
    return;
  }
  if (node.kind == Else) return;
  for (const sql::Node& child : node.children) {
    if (node.kind != Select || child.kind == Results)
      gather_operands(child, takes_literals && node.kind != Function, names, literals);
    if (node.kind == When) break;
  }
}

}  // namespace

void Thresholds::read(std::string_view sql) {
  sql::for_each_node(sql::parse(sql), [&](const sql::Node& node) {
    if (!is_comparison(node)) return;
    std::vector<std::string> names;
    std::vector<db::Value> literals;
    gather_operands(node, true, names, literals);
    for (const std::string& name : names) {
      std::vector<db::Value>& known = by_name_[name];
      for (const db::Value& literal : literals) {
        if (known.size() < most_thresholds && std::ranges::count(known, literal) == 0)
          known.push_back(literal);
      }
    }
  });
}

std::span<const db::Value> Thresholds::of(std::string_view name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? std::span<const db::Value>() : found->second;
}

}  // namespace sqlrun::invariant
