#include "invariant/step_maker.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace sqlrun::invariant {

StepMaker::StepMaker(Targets& targets, Playground& playground, Random& random)
    : targets_(targets),
      playground_(playground),
      random_(random),
      new_parent_percent_(random.one_of(std::array<std::size_t, 3>{3, 15, 35})) {}

bool StepMaker::uses(const Target::Column& column) {
  const auto [percent, is_new] = use_percents_.try_emplace(&column);
  if (is_new) percent->second = random_.one_of(std::array<std::size_t, 3>{8, 55, 92});
  return random_.percent(percent->second);
}

std::variant<Steps, StepOutcome> StepMaker::make(const Actor& actor, StepKind kind, Care care) {
  care_ = care;
  parents_.clear();
  unfinished_.clear();
  unused_values_.clear();
  try {
    Step step = kind == StepKind::Call     ? call_step(actor)
                : kind == StepKind::Update ? update_step(actor)
                : kind == StepKind::Delete ? delete_step(*actor.target)
                                           : insert_step(*actor.target, kind);
    playground_.erase_sketch();
    parents_.push_back(std::move(step));
    return std::move(parents_);
  } catch (Halt& halt) {
    playground_.erase_sketch();
    if (std::holds_alternative<Refused>(halt.why) || parents_.empty()) return std::move(halt.why);
    parents_.back().is_parent = false;  // It went wrong, and will again when it is taken.
    return std::move(parents_);
  }
}

Step StepMaker::insert_step(Target& target, StepKind kind) {
  Sketch row(target);
  if (kind == StepKind::Replace && random_.percent(80)) collide(row);
  const std::vector<bool> collides = row.fixed;
  fill_typically(row);
  unfinished_.push_back(&row);
  if (care_ == Care::Typical && !target.is_view()) {
    refer_all(row);
  } else {
    fill_boldly(row);
  }
  unfinished_.pop_back();
  if (care_ == Care::Solved)
    target.mend(playground_.connection(), row.values, collides, kind == StepKind::Replace);

  Step step{.kind = kind, .target = target.name};
  const std::optional<std::size_t> rowid =
      target.table().rowid_alias() != nullptr ? target.counted_key : target.bare_rowid;
  // Applications often leave the key to SQLite, and then a BEFORE trigger does not see it.
  if (rowid && !row.fixed[*rowid] && (target.bare_rowid || (parents_.empty() && random_.percent(25)))) {
    row.values[*rowid].reset();
    step.chosen_rowid = {
        target.columns[*rowid].name, {}, targets_.domain_of(target, *rowid), rowid == target.bare_rowid};
  }
  step.values = cells_of(target, row.values);
  return step;
}

/// Gives the row one of the keys of a row that exists.
void StepMaker::collide(Sketch& row) {
  Target& target = *row.target;
  const db::Rows rows = some_rows(target);
  if (rows.empty()) return;
  std::vector<datagen::ColumnSet> keys;
  for (const datagen::Constraint& constraint : target.model().constraints) {
    if (constraint.kind == datagen::Constraint::Kind::Unique) keys.push_back(constraint.columns);
  }
  if (keys.empty()) keys.push_back(target.key);
  const std::span<const db::Value> taken = rows[random_.below(rows.size())];
  for (const std::size_t column : random_.one_of(keys)) {
    row.values[column] = taken[column];
    row.fixed[column] = true;
  }
}

void StepMaker::fill_boldly(Sketch& row) {
  Target& target = *row.target;
  const auto is_chosen_freely = [&](std::size_t i) {
    const Target::Column& column = target.columns[i];
    return column.is_free && !row.fixed[i] && (!column.reference || column.origin.table != nullptr);
  };
  for (std::size_t i = 0; i < target.columns.size(); ++i) {
    if (!is_chosen_freely(i)) continue;
    const bool is_named =
        row.values[i] || (target.is_view() && random_.percent(80)) || uses(target.columns[i]);
    const std::size_t keeps_typical = !row.values[i] ? 0 : target.model().columns[i].is_key ? 75 : 25;
    if (is_named && !random_.percent(keeps_typical)) row.values[i] = value_for(target, i);
  }
  for (const Reference& reference : target.references) {
    const auto is_needed = [&](std::size_t i) { return row.values[i].has_value(); };
    const auto is_open = [&](std::size_t i) { return is_needed(i) || target.columns[i].is_free; };
    if (target.columns[reference.columns[0]].origin.table != nullptr) continue;
    if (std::ranges::all_of(reference.columns, is_needed) ||
        (std::ranges::all_of(reference.columns, is_open) && random_.percent(75)))
      refer(row, reference, true);
  }
  // Now and then a value that a constraint should refuse: if it is ever let through, the rule may notice.
  const std::size_t column = random_.below(target.columns.size());
  const std::vector<db::Value>& refused = target.columns[column].pool.refused;
  if (care_ == Care::Bold && target.columns[column].is_free && !refused.empty() && random_.percent(15))
    row.values[column] = random_.one_of(refused);
}

Step StepMaker::update_step(const Actor& actor) {
  Target& target = *actor.target;
  const datagen::Row old = some_row(target);
  Sketch row(target);
  row.exists = true;
  std::ranges::copy(old, row.values.begin());
  std::vector<bool> is_set(old.size());
  if (care_ == Care::Typical || random_.percent(10)) {
    // As an ORM does, it writes every column but the key.
    const Draft typical = target.typical(random_.below(Target::page), true);
    for (const std::size_t i : actor.updatable) {
      if (is_set[i] || target.model().columns[i].is_key) continue;
      is_set[i] = true;
      const Target::Column& column = target.columns[i];
      if (typical[i] && !column.reference && column.origin.table == nullptr) row.values[i] = typical[i];
    }
  }
  unfinished_.push_back(&row);
  for (bool more = care_ != Care::Typical || std::ranges::count(is_set, true) == 0; more;
       more = random_.percent(20)) {
    std::size_t column = random_.one_of(actor.updatable);
    for (int redraws = 0; redraws < 3 && !uses(target.columns[column]); ++redraws)
      column = random_.one_of(actor.updatable);
    is_set[column] = true;
    change(row, column);
    if (row.values[column] == old[column] && !row.fixed[column]) change(row, column);
  }
  unfinished_.pop_back();
  if (care_ == Care::Solved)
    target.mend(playground_.connection(), row.values, std::vector<bool>(old.size()), true);
  for (std::size_t i = 0; i < old.size(); ++i) {
    if (!is_set[i] && (row.values[i] == old[i] || !target.columns[i].is_free)) row.values[i].reset();
  }
  if (row.values == Draft(old.size())) throw Halt{Refused{"no value fits"}};
  return {.kind = StepKind::Update,
          .target = target.name,
          .values = cells_of(target, row.values),
          .key = key_of(target, old),
          .may_become_delete = std::ranges::count(actor.kinds, StepKind::Delete) > 0};
}

void StepMaker::change(Sketch& row, std::size_t index) {
  Target& target = *row.target;
  const Target::Column& column = target.columns[index];
  if (care_ == Care::Bold && !column.pool.refused.empty() && random_.percent(5)) {
    row.values[index] = random_.one_of(column.pool.refused);
  } else if (!column.reference || column.origin.table != nullptr) {
    const bool is_new_key = target.model().columns[index].is_key && random_.percent(60);
    row.values[index] = is_new_key ? next_key(target, index) : value_for(target, index);
  } else if (column.pool.takes_null && random_.percent(25)) {
    row.values[index] = db::Null();
  } else {
    // A column that another reference shares, such as a tenant's key, mostly stays.
    const Reference& reference = target.references[*column.reference];
    for (const std::size_t other : reference.columns) {
      const bool is_shared = std::ranges::count_if(target.references, [&](const Reference& each) {
                               return datagen::has_column(each.columns, other);
                             }) > 1;
      if (other != index && (!target.columns[other].is_free || (is_shared && random_.percent(80))))
        row.fixed[other] = true;
    }
    refer(row, reference, true);
  }
}

Step StepMaker::delete_step(Target& target) {
  return {.kind = StepKind::Delete, .target = target.name, .key = key_of(target, some_row(target))};
}

Step StepMaker::call_step(const Actor& actor) {
  Target& target = *actor.target;
  Sketch arguments(target);
  for (std::size_t i = 0; i < target.columns.size(); ++i) {
    const Target::Column& parameter = target.columns[i];
    if (!parameter.is_required && !uses(parameter)) continue;
    if (parameter.origin.table == nullptr && parameter.reference) {
      refer(arguments, target.references[*parameter.reference], true);
    } else {
      arguments.values[i] = value_for(target, i);
    }
  }
  return {.kind = StepKind::Call,
          .target = target.name,
          .values = cells_of(target, arguments.values),
          .outputs = actor.outputs};
}

datagen::Row StepMaker::some_row(Target& target) {
  const db::Rows rows = some_rows(target);
  if (rows.empty()) throw Halt{Refused{"there was no row to change"}};
  const std::span<const db::Value> row = rows[random_.below(rows.size())];
  return {row.begin(), row.end()};
}

std::vector<Cell> StepMaker::cells_of(Target& target, const Draft& values) {
  std::vector<Cell> cells;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Target::Column& column = target.columns[i];
    if (values[i])
      cells.push_back({column.name, *values[i], targets_.domain_of(target, i), !column.is_required});
  }
  return cells;
}

std::vector<Cell> StepMaker::key_of(Target& target, const datagen::Row& row) {
  std::vector<Cell> cells;
  for (const std::size_t i : target.key)
    cells.push_back({target.columns[i].name, row[i], targets_.domain_of(target, i)});
  return cells;
}

}  // namespace sqlrun::invariant
