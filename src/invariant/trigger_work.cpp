#include "invariant/trigger_work.hpp"

#include <string>
#include <vector>

#include "sql/definitions.hpp"
#include "sql/tree.hpp"

namespace sqlrun::invariant {
namespace {

using NodeKind = sql::Node::Kind;

bool is_new_or_old(const sql::Node& node, const std::string& column) {
  if (node.kind != NodeKind::Column) return false;
  const sql::Name name = node.name();
  return text::same_name(name.name, column) &&
         (text::same_name(name.qualifier, "new") || text::same_name(name.qualifier, "old"));
}

/// A constant, the time, or a copy of the column is a value that the application might write too.
bool is_worked_out(const sql::Node& value, const std::string& column) {
  return sql::any_node(value, [&](const sql::Node& node) {
    if (node.kind == NodeKind::Select) return true;
    return node.kind == NodeKind::Column && !node.is("TRUE") && !node.is("FALSE") &&
           !is_new_or_old(node, column);
  });
}

/// As in `cents = new.price`, where the rule does not look at `price`.
bool is_unchecked_copy(const sql::Node& value, const text::NameSet& words_of_rule) {
  if (value.kind != NodeKind::Column) return false;
  const std::string source = value.name().name;
  return is_new_or_old(value, source) && !words_of_rule.contains(source);
}

/// As in `position = position + 1`, where the trigger makes room for a position that it was given.
bool makes_room(const sql::Node& value, const std::string& column, const sql::Node& trigger) {
  return value.kind == NodeKind::Binary && value.children[1].kind == NodeKind::Literal &&
         value.children[0].kind == NodeKind::Column && value.children[0].name().qualifier.empty() &&
         sql::any_node(trigger, [&](const sql::Node& node) { return is_new_or_old(node, column); });
}

/// As in `WHEN new.slug IS NULL`, where the trigger only supplies a value that was left out.
bool supplies_default(const std::string& column, const sql::Node& trigger) {
  return sql::any_node(trigger, [&](const sql::Node& node) {
    const bool tests_for_null =
        node.kind == NodeKind::NullTest || (node.is("IS") && node.children[1].kind == NodeKind::Literal) ||
        (node.kind == NodeKind::Function && (node.is("coalesce") || node.is("ifnull")));
    return tests_for_null && !node.children.empty() && is_new_or_old(node.children[0], column);
  });
}

void note_assignments(const sql::Node& statement, const sql::Node& trigger, bool on_own_table,
                      const text::NameSet& words_of_rule, text::NameSet& computed) {
  sql::for_each_node(statement, [&](const sql::Node& assignment) {
    if (assignment.kind != NodeKind::Assignment) return;
    const sql::Node& value = assignment.children.back().unwrapped();
    sql::for_each_node(assignment.children.front(), [&](const sql::Node& target) {
      if (target.kind != NodeKind::Name) return;
      const std::string column = target.name().name;
      const bool is_input =
          on_own_table && (makes_room(value, column, trigger) || supplies_default(column, trigger));
      if (is_worked_out(value, column) && !is_input && !is_unchecked_copy(value, words_of_rule))
        computed.insert(column);
    });
  });
}

}  // namespace

TriggerWork work_of_triggers(const db::Catalog& catalog, text::NameSet written,
                             const text::NameSet& words_of_rule) {
  TriggerWork work;
  std::vector<std::string> waiting(written.begin(), written.end());
  while (!waiting.empty()) {
    const db::Table* table = catalog.table(waiting.back());
    waiting.pop_back();
    if (table == nullptr) continue;
    for (const db::SchemaObject* object : catalog.objects_on(*table)) {
      if (object->kind != db::SchemaObject::Kind::Trigger) continue;
      const sql::Node trigger = sql::parse(object->sql);
      const auto outline = sql::outline_trigger(object->sql);
      const bool is_on_insert = outline && outline->event == sql::Head::Verb::Insert;
      for (const sql::Node& statement : trigger.children) {
        const sql::Node* target = statement.child(NodeKind::Target);
        if (target == nullptr) continue;
        const std::string name = target->name().name;
        if (statement.kind == NodeKind::Insert) work.filled.insert(name);
        text::NameSet computed;
        note_assignments(statement, trigger, text::same_name(name, object->table), words_of_rule, computed);
        work.computed[name].insert(computed.begin(), computed.end());
        if (is_on_insert) work.computed_on_insert[name].merge(computed);
        if (written.insert(name).second) waiting.push_back(name);
      }
    }
  }
  return work;
}

}  // namespace sqlrun::invariant
