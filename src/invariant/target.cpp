#include "invariant/target.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "datagen/model/guards.hpp"
#include "datagen/model/readable_name.hpp"
#include "sql/given_names.hpp"

namespace sqlrun::invariant {
namespace {

using ConstraintKind = datagen::Constraint::Kind;

constexpr std::size_t typical_rows = 48;
constexpr std::int64_t most_work_on_typical_rows = 30'000;  // After that, those that exist are used again.

bool is_about_the_row_alone(const datagen::Constraint& constraint) {
  return constraint.kind == ConstraintKind::Check || constraint.kind == ConstraintKind::Computable;
}

Draft draft_of(const datagen::InitialRow& row) {
  Draft draft(row.values.size());
  for (std::size_t i = 0; i < draft.size(); ++i) {
    if (row.roles[i] != datagen::Role::Omitted) draft[i] = row.values[i];
  }
  return draft;
}

}  // namespace

SchemaFacts::SchemaFacts(db::Catalog schema, const db::Settings& settings)
    : catalog(std::move(schema)), uses(catalog), scratch(settings) {}

Thresholds SchemaFacts::thresholds_around(const db::Table& table) const {
  Thresholds around = thresholds;
  for (const db::SchemaObject& object : catalog.objects()) {
    bool names_it = false;
    sql::for_each_possible_name(object.sql, [&](const std::string& name) {
      names_it = names_it || text::same_name(name, table.object.name);
    });
    if (names_it) around.read(object.sql);
  }
  return around;
}

Target::Target(db::Connection& connection, const db::Table& table, SchemaFacts& facts)
    : name(datagen::readable_name(table.object)),
      model_(datagen::model_table(connection, table, [&](const std::string& parent) {
        return facts.catalog.table(parent, table.object.schema);
      })) {
  add_rowid_if_keyless();
  std::vector<db::SchemaObject> triggers;
  text::NameSet words;
  for (const db::SchemaObject* object : facts.catalog.objects_on(table)) {
    if (object->kind != db::SchemaObject::Kind::Trigger) continue;
    triggers.push_back(*object);
    sql::for_each_possible_name(object->sql, [&](const std::string& word) { words.insert(word); });
  }
  if (!is_view()) datagen::add_guards(model_, connection, triggers);
  lifelike_.emplace(model_, facts.uses);
  solver_.emplace(connection, facts.scratch, model_);
  columns.resize(model_.columns.size());
  read_references(facts);
  if (is_view() && !table.object.sql.empty()) read_origins(connection, facts);
  const Thresholds thresholds = facts.thresholds_around(table);
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const datagen::Column& declared = model_.columns[i];
    columns[i].pool = pool_of(declared, lifelike_->purpose(i), thresholds.of(declared.name),
                              [&](const db::Value& value) { return allows(i, value); });
    read_column(i, facts, words);
  }
  read_key();
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].pool.usual.empty() && model_.columns[i].is_writable()) solve_usual_values(i);
  }
}

/// For a column whose CHECKs refuse all that is lifelike.
void Target::solve_usual_values(std::size_t column) {
  constexpr std::size_t wanted = 4;
  ValuePool& pool = columns[column].pool;
  for (std::size_t number = 0; number < wanted; ++number) {
    if (std::optional<db::Value> value = typical(number, true)[column])
      pool.usual.push_back(std::move(*value));
  }
  pool.domain.simplest.insert(pool.domain.simplest.end(), pool.usual.begin(), pool.usual.end());
}

void Target::add_rowid_if_keyless() {
  if (is_view() || !table().primary_key().empty()) return;
  for (const std::string_view rowid : sql::rowid_names) {
    if (table().column(rowid) != nullptr) continue;
    // The model has it already where the solver has to choose it.
    if (model_.find_column(rowid) || datagen::module_of(table()).kind == datagen::Module::Kind::RTree) return;
    bare_rowid = model_.columns.size();
    datagen::Column& column = model_.columns.emplace_back();
    column.name = rowid;
    column.affinity = db::Affinity::Integer;
    column.self = {datagen::Expr::Kind::Column, column.name, "", {}, {*bare_rowid}};
    return;
  }
}

void Target::read_references(const SchemaFacts& facts) {
  const auto add = [&](Reference reference) {
    for (const std::size_t column : reference.columns) {
      if (!columns[column].reference) columns[column].reference = references.size();
    }
    find_copies(references.emplace_back(std::move(reference)));
  };
  for (const datagen::ForeignKey& declared : model_.foreign_keys)
    add({declared.columns, declared.parent, declared.parent_columns});
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const db::Table* parent = lifelike_->purpose(i).parent;
    // A table that triggers fill is a summary of this one, not its parent.
    if (parent == nullptr || columns[i].reference || !model_.columns[i].is_writable() ||
        parent->primary_key().size() != 1 || facts.trigger_work.filled.contains(parent->object.name))
      continue;
    add({{i}, parent, parent->primary_key()});
  }
}

// The solver would find these too, but slowly. Beside `buyer_id`, the parent's `email` is `email` or
// `buyer_email`.
void Target::find_copies(Reference& reference) const {
  const std::string& own_key = model_.columns[reference.columns[0]].name;
  const std::string& parent_key = reference.parent_columns[0];
  const std::string prefix =
      text::has_suffix(own_key, parent_key) ? own_key.substr(0, own_key.size() - parent_key.size()) : "";
  datagen::ColumnSet guarded;
  for (const datagen::Constraint& guard : model_.constraints) {
    const auto is_parent = [&](const std::string& read) {
      return text::same_name(read, reference.parent->object.name);
    };
    if (datagen::overlap(guard.columns, reference.columns) &&
        std::ranges::any_of(guard.tables_read, is_parent))
      datagen::add_columns(guarded, guard.columns);
  }
  for (const std::size_t i : guarded) {
    const std::string& own = model_.columns[i].name;
    const db::Column* copied =
        reference.parent->column(text::has_prefix(own, prefix) ? own.substr(prefix.size()) : own);
    if (copied != nullptr && copied->key_position == 0 && !copied->generated &&
        !datagen::has_column(reference.columns, i))
      reference.copies.emplace_back(i, copied->name);
  }
}

void Target::read_origins(db::Connection& connection, const SchemaFacts& facts) {
  const std::vector<db::ColumnInfo> described = connection.describe("SELECT * FROM " + name);
  for (std::size_t i = 0; i < std::min(described.size(), columns.size()); ++i) {
    const db::Table* under = facts.catalog.table(described[i].table, described[i].schema);
    if (under == nullptr || under->column(described[i].origin) == nullptr) continue;
    columns[i].origin = {under, described[i].origin, !facts.trigger_work.filled.contains(under->object.name)};
  }
}

void Target::read_column(std::size_t index, const SchemaFacts& facts,
                         const text::NameSet& words_of_triggers) {
  const datagen::Column& declared = model_.columns[index];
  Column& column = columns[index];
  column.name = datagen::readable_name(declared.name);
  if (!declared.is_writable() || index == bare_rowid) return;
  const bool has_default = !db::is_null(solver_->evaluator().default_value(index));
  // A key that is drawn at random could not be named in a later step, and a default parent may not exist.
  column.is_required =
      has_default ? column.reference || (declared.is_key && declared.default_varies) : declared.needs_value;
  const auto& by_table =
      column.reference ? facts.trigger_work.computed_on_insert : facts.trigger_work.computed;
  const auto computed = by_table.find(table().object.name);
  column.is_free = declared.key_position > 0 || (column.reference && column.is_required) ||
                   computed == by_table.end() || !computed->second.contains(declared.name);
  column.is_part_of_key =
      declared.is_key && std::ranges::none_of(model_.constraints, [&](const auto& constraint) {
        return constraint.kind == ConstraintKind::Unique && constraint.columns == datagen::ColumnSet{index};
      });
  column.is_watched = words_of_triggers.contains(declared.name);
}

void Target::read_key() {
  const auto add_if = [&](const auto& holds) {
    if (!key.empty()) return;
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (holds(i)) key.push_back(i);
    }
  };
  for (const std::string& column : table().primary_key()) key.push_back(*model_.find_column(column));
  add_if([&](std::size_t i) { return i == bare_rowid || i >= table().columns.size(); });
  add_if([&](std::size_t i) { return !is_view() && model_.columns[i].is_key; });
  add_if([&](std::size_t i) {
    const Origin& origin = columns[i].origin;
    return origin.table != nullptr && origin.table->column(origin.column)->key_position > 0;
  });
  std::vector<std::string> order;
  for (const std::size_t i : key) order.push_back(columns[i].name + " DESC");
  add_if([&](std::size_t i) { return !model_.columns[i].hidden; });
  if (key.size() == 1 && !is_view() && !bare_rowid && !columns[key[0]].reference &&
      (model_.columns[key[0]].affinity == db::Affinity::Integer ||
       model_.columns[key[0]].strict_type == "integer"))
    counted_key = key[0];

  std::vector<std::string> results;
  for (std::size_t i = 0; i < columns.size(); ++i)
    results.push_back(model_.columns[i].hidden ? "NULL" : columns[i].name);
  rows_query_ = fmt::format("SELECT {} FROM {}{} LIMIT {} OFFSET ?1", text::join(results), name,
                            order.empty() ? "" : " ORDER BY " + text::join(order), page);
}

db::Rows Target::rows(db::Connection& connection, std::size_t skipped) const {
  const db::Value offset = static_cast<std::int64_t>(skipped);
  return connection.query(rows_query_, std::span(&offset, 1));
}

db::Value Target::unused_key(std::size_t column) const {
  constexpr std::int64_t far_off = 9'999;
  return lifelike_->value(column, {far_off, 1, true});
}

bool Target::allows(std::size_t column, const db::Value& value) {
  datagen::Row row;
  return std::ranges::all_of(model_.constraints, [&](const datagen::Constraint& constraint) {
    if (!is_about_the_row_alone(constraint) || constraint.columns != datagen::ColumnSet{column}) return true;
    row.resize(columns.size());
    row[column] = value;
    return solver_->checker().distance(constraint, row) == 0;
  });
}

datagen::InitialRow Target::blank_row() {
  datagen::InitialRow row(solver_->evaluator());
  row.parent_key = [](std::size_t /*foreign_key*/, std::int64_t /*variant*/) { return datagen::Row(); };
  for (std::size_t i = 0; i < row.waived.size(); ++i)
    row.waived[i] = !is_about_the_row_alone(model_.constraints[i]);
  return row;
}

Draft Target::typical(std::size_t number, bool every_column) {
  number %= typical_rows;
  if (const auto known = typical_.find({every_column, number}); known != typical_.end()) return known->second;
  if (work_on_typical_ > most_work_on_typical_rows)
    return std::next(typical_.begin(), static_cast<std::ptrdiff_t>(number % typical_.size()))->second;
  const auto turn = static_cast<std::int64_t>(number) + 1;
  datagen::InitialRow row = blank_row();
  row.variation.row = turn;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const Column& column = columns[i];
    if (!column.is_required && !(every_column && column.is_free)) continue;
    // A total that triggers keep starts at nothing.
    const bool starts_at_zero = !column.is_free && column.pool.is_quantity;
    row.fill(i, starts_at_zero
                    ? std::int64_t{0}
                    : lifelike_->value(i, {turn, turn, model_.columns[i].is_key || column.reference}));
  }
  const std::int64_t work_before = solver_->evaluator().scratch().work();
  datagen::Statistics statistics;
  row.adopt(solver_->solve(row, statistics).row);
  work_on_typical_ += solver_->evaluator().scratch().work() - work_before;
  return typical_[{every_column, number}] = draft_of(row);
}

void Target::mend(db::Connection& connection, Draft& draft, const std::vector<bool>& fixed,
                  bool may_share_keys) {
  solver_->read_from(connection);
  datagen::InitialRow row = blank_row();
  for (std::size_t i = 0; i < draft.size(); ++i) {
    if (draft[i] && fixed[i]) row.give(i, *draft[i]);
    if (draft[i]) row.fill(i, *draft[i]);
    if (model_.columns[i].needs_value && db::is_null(row.values[i]))
      row.fill(i, model_.columns[i].starting_value(1));
  }
  for (std::size_t i = 0; i < row.waived.size(); ++i) {
    const datagen::Constraint& constraint = model_.constraints[i];
    if (constraint.kind == ConstraintKind::Unique) row.waived[i] = may_share_keys;
    // One that is broken now points at a parent that is still to come.
    if (constraint.kind == ConstraintKind::ForeignKey)
      row.waived[i] = solver_->checker().distance(constraint, row.values) > 0;
  }
  datagen::Statistics statistics;
  datagen::SearchResult solution = solver_->solve(row, statistics);
  if (solution.violated != nullptr) return;
  row.adopt(std::move(solution.row));
  for (std::size_t i = 0; i < row.waived.size(); ++i) {
    if (model_.constraints[i].kind == ConstraintKind::Guard)
      solver_->pass_guard(i, row, datagen::RowSolver::GuardEffort::Full);
  }
  draft = draft_of(row);
}

}  // namespace sqlrun::invariant
