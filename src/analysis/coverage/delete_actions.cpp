#include "analysis/coverage/delete_actions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "sql/definitions.hpp"
#include "sql/spelling.hpp"

namespace sqlrun::analysis {
namespace {

/// The indexes of the generated columns that are not STORED.
std::vector<std::size_t> virtual_columns_of(const db::Table& table) {
  std::vector<std::size_t> columns;
  if (std::ranges::none_of(table.columns, &db::Column::generated)) return columns;
  const std::optional<sql::TableOutline> outline = sql::outline_table(table.object.sql);
  if (!outline) return columns;
  for (const sql::TableClause& clause : outline->clauses) {
    if (clause.kind == sql::TableClause::Kind::Generated && clause.owner &&
        !text::has_suffix(clause.text, "STORED"))
      columns.push_back(*clause.owner);
  }
  return columns;
}

/// With no table if it lacks one of the columns.
DeleteAction::End end_of_key(const db::Table& table, const std::vector<std::string>& names) {
  const std::vector<std::size_t> virtual_columns = virtual_columns_of(table);
  DeleteAction::End end{&table, {}};
  for (const std::string& name : names) {
    const db::Column* column = table.column(name);
    if (column == nullptr) return {};
    const auto index = static_cast<std::size_t>(column - table.columns.data());
    const auto before = std::ranges::count_if(virtual_columns, [&](std::size_t one) { return one < index; });
    end.columns.push_back({index, static_cast<std::size_t>(before)});
  }
  return end;
}

bool is_row_of(const DeleteAction::End& end, const db::RowChange& change) {
  return text::same_name(end.table->object.name, change.table) &&
         text::same_name(end.table->object.schema, change.schema);
}

std::vector<db::Value> old_key(const DeleteAction::End& end, const db::RowChange& change) {
  std::vector<db::Value> key;
  key.reserve(end.columns.size());
  for (const auto& [index, virtual_before] : end.columns)
    key.push_back(change.old_value(*end.table, index, virtual_before));
  return key;
}

/// As SQLite compares them: with the affinity and the collation of the parent's column.
bool is_same_key_value(const db::Value& parent, const db::Value& child, const db::Column& column) {
  const db::Value a = db::with_affinity(parent, column.affinity);
  const db::Value b = db::with_affinity(child, column.affinity);
  const auto* a_text = std::get_if<std::string>(&a);
  const auto* b_text = std::get_if<std::string>(&b);
  if (a_text == nullptr || b_text == nullptr)
    return !db::is_null(a) &&
           db::with_affinity(a, db::Affinity::Numeric) == db::with_affinity(b, db::Affinity::Numeric);
  if (text::same_name(column.collation, "NOCASE")) return text::same_name(*a_text, *b_text);
  const auto unpadded = [](std::string_view value) {
    return value.substr(0, value.find_last_not_of(' ') + 1);
  };
  return text::same_name(column.collation, "RTRIM") ? unpadded(*a_text) == unpadded(*b_text) : a == b;
}

bool is_same_key(const DeleteAction& action, const std::vector<db::Value>& parent,
                 const std::vector<db::Value>& child) {
  for (std::size_t i = 0; i < parent.size(); ++i) {
    if (!is_same_key_value(parent[i], child[i], action.parent.table->columns[action.parent.columns[i].index]))
      return false;
  }
  return true;
}

bool has_children(const DeleteAction& action, const std::vector<db::Value>& key, db::Connection& connection) {
  std::vector<std::string> matches;
  for (std::size_t i = 0; i < key.size(); ++i) {
    const std::string& collation = action.parent.table->columns[action.parent.columns[i].index].collation;
    matches.push_back(fmt::format("{} = ? COLLATE {}", text::quote_name(action.clause.columns[i]),
                                  text::quote_name(collation.empty() ? "BINARY" : collation)));
  }
  const std::string query =
      fmt::format("SELECT 1 FROM {} WHERE {} LIMIT 1", action.child.table->object.quoted_name(),
                  text::join(matches, " AND "));
  // A fixture may lack the child table.
  return !connection.compile_error(query) && !connection.query(query, key).empty();
}

// An AFTER UPDATE trigger may be set off by the action itself, if the table is its own parent.
std::set<const db::SchemaObject*> triggers_after_deletion(const db::Table& table,
                                                          const db::Catalog& catalog) {
  std::set<const db::SchemaObject*> triggers;
  for (const db::SchemaObject* object : catalog.objects_on(table)) {
    if (object->kind != db::SchemaObject::Kind::Trigger) continue;
    const sql::TriggerOutline trigger = sql::outline_trigger(object->sql).value();
    if (trigger.timing == sql::TriggerOutline::Timing::After && trigger.event != sql::Head::Verb::Update)
      triggers.insert(object);
  }
  return triggers;
}

}  // namespace

DeleteAction DeleteAction::of(const sql::TableClause& clause, const db::Table& child,
                              const db::Catalog& catalog, std::size_t point) {
  const text::NameSet words = sql::words_in(clause.on_delete);
  const Effect effect = words.contains("CASCADE")    ? Effect::Deletes
                        : words.contains("RESTRICT") ? Effect::Refuses
                                                     : Effect::Updates;
  DeleteAction action{point, clause, effect, end_of_key(child, clause.columns), {}, {}};
  if (const db::Table* parent = catalog.table(clause.parent, child.object.schema))
    action.parent =
        end_of_key(*parent, clause.parent_columns.empty() ? parent->primary_key() : clause.parent_columns);
  if (action.child.table == nullptr || action.parent.columns.size() != action.child.columns.size())
    action.parent = {};
  if (action.parent.table != nullptr)
    action.later_triggers = triggers_after_deletion(*action.parent.table, catalog);
  return action;
}

DeleteActionWatch::DeleteActionWatch(const std::vector<DeleteAction>& actions) {
  for (const DeleteAction& action : actions) {
    if (action.parent.table != nullptr) by_parent_[action.parent.table->object.name].push_back(&action);
  }
}

void DeleteActionWatch::row_changes(const db::RowChange& change) noexcept {
  if (change.depth > 0 && change.depth <= deleted_.size()) {
    const auto effect = change.is_delete ? DeleteAction::Effect::Deletes : DeleteAction::Effect::Updates;
    Actions causes;
    for (const auto& [action, key, is_over] : deleted_[change.depth - 1]) {
      if (!is_over && action->effect == effect && is_row_of(action->child, change) &&
          is_same_key(*action, key, old_key(action->child, change)))
        causes.push_back(action);
    }
    if (!causes.empty()) ++effects_[causes];
  }
  const auto keys = change.is_delete ? by_parent_.find(change.table) : by_parent_.end();
  if (keys == by_parent_.end()) return;
  deleted_.resize(change.depth + 1);
  deleted_.back().clear();
  for (const DeleteAction* action : keys->second) {
    if (is_row_of(action->parent, change))
      deleted_.back().push_back({action, old_key(action->parent, change)});
  }
}

void DeleteActionWatch::trigger_starts(const db::SchemaObject& trigger) {
  const auto latest = std::find_if(deleted_.rbegin(), deleted_.rend(), [&](const auto& row) {
    return !row.empty() && row.front().action->later_triggers.contains(&trigger);
  });
  if (latest == deleted_.rend()) return;
  for (DeletedParent& parent : *latest) parent.is_over = true;
}

// The statement has been undone, so the rows that were in the way are there to be found. So are any that a
// trigger or a cascade had cleared away, and SQLite does not say which key refused. If several could have,
// none gets the credit.
void DeleteActionWatch::note_refusal(db::Connection& connection, const InForce& is_in_force) {
  std::set<const DeleteAction*> in_the_way;
  for (const std::vector<DeletedParent>& row : deleted_) {
    for (const auto& [action, key, is_over] : row) {
      if (!is_over && action->effect == DeleteAction::Effect::Refuses && is_in_force(*action) &&
          has_children(*action, key, connection))
        in_the_way.insert(action);
    }
  }
  if (in_the_way.size() == 1) ++effects_[Actions{*in_the_way.begin()}];
}

// Of a table's keys to one parent, SQLite runs the action of the last one first.
std::map<const DeleteAction*, std::uint64_t> DeleteActionWatch::take(const InForce& is_in_force) {
  deleted_.clear();
  std::map<const DeleteAction*, std::uint64_t> counts;
  for (const auto& [causes, times] : std::exchange(effects_, {})) {
    const auto cause = std::find_if(causes.rbegin(), causes.rend(),
                                    [&](const DeleteAction* action) { return is_in_force(*action); });
    if (cause != causes.rend()) counts[*cause] += times;
  }
  return counts;
}

}  // namespace sqlrun::analysis
