#include "analysis/coverage/delete_actions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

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

}  // namespace

DeleteAction DeleteAction::of(const sql::TableClause& clause, const db::Table& child,
                              const db::Catalog& catalog, std::size_t point) {
  const text::NameSet words = sql::words_in(clause.on_delete);
  const Effect effect = words.contains("CASCADE")    ? Effect::Deletes
                        : words.contains("RESTRICT") ? Effect::Refuses
                                                     : Effect::Updates;
  DeleteAction action{point, clause, effect, end_of_key(child, clause.columns), {}};
  if (const db::Table* parent = catalog.table(clause.parent, child.object.schema))
    action.parent =
        end_of_key(*parent, clause.parent_columns.empty() ? parent->primary_key() : clause.parent_columns);
  if (action.child.table == nullptr || action.parent.columns.size() != action.child.columns.size())
    action.parent = {};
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
    for (const auto& [action, key] : deleted_[change.depth - 1]) {
      if (action->effect == effect && is_row_of(action->child, change) &&
          is_same_key(*action, key, old_key(action->child, change)))
        ++effects_[action];
    }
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

// The statement has been undone, so the rows that were in the way are there to be found.
void DeleteActionWatch::note_refusal(db::Connection& connection) {
  bool found = false;
  for (auto level = deleted_.rbegin(); level != deleted_.rend() && !found; ++level) {
    for (const auto& [action, key] : *level) {
      if (action->effect != DeleteAction::Effect::Refuses || !has_children(*action, key, connection))
        continue;
      ++effects_[action];
      found = true;
    }
  }
}

std::map<const DeleteAction*, std::uint64_t> DeleteActionWatch::take() {
  deleted_.clear();
  return std::exchange(effects_, {});
}

}  // namespace sqlrun::analysis
