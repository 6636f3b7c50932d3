// The half of StepMaker that chooses single values, and adds the parents that they need.

#include <algorithm>
#include <cstdint>
#include <utility>

#include "datagen/solver/text_patterns.hpp"
#include "invariant/step_maker.hpp"

namespace sqlrun::invariant {
namespace {

std::vector<std::size_t> places_of(const std::vector<std::string>& names, const Target& target) {
  std::vector<std::size_t> places;
  places.reserve(names.size());
  for (const std::string& name : names) places.push_back(*target.model().find_column(name));
  return places;
}

}  // namespace

/// Mostly the newest, so that steps meet the rows of earlier steps however many the table started with.
db::Rows StepMaker::some_rows(Target& target) {
  db::Rows newest = target.rows(playground_.connection());
  if (newest.size() < Target::page || random_.percent(70)) return newest;
  const std::size_t farthest = Target::page << random_.below(8);
  db::Rows older = target.rows(playground_.connection(), random_.below(farthest));
  return older.empty() ? newest : older;
}

db::Value StepMaker::next_key(Target& target, std::size_t column) {
  if (column == target.counted_key) {
    const db::Rows rows = target.rows(playground_.connection());
    const auto* highest = rows.empty() ? nullptr : std::get_if<std::int64_t>(&rows[0][column]);
    const std::int64_t last =
        highest != nullptr && *highest < INT64_MAX / 2 ? std::max<std::int64_t>(*highest, 0) : 0;
    const db::Value next = last + 1 + std::ranges::count(unfinished_, &target, &Sketch::target);
    if (target.allows(column, next)) return next;
  }
  return target.typical(rows_made_[&target]++, true)[column].value_or(db::Null());
}

db::Value StepMaker::value_for(Target& target, std::size_t column) {
  const ValuePool& pool = target.columns[column].pool;
  if (target.columns[column].origin.table != nullptr) return stand_in_for(target, column);
  if (pool.usual.empty() || random_.percent(10)) {
    const Draft typical = target.typical(random_.below(Target::page), true);
    if (typical[column] || pool.usual.empty()) return typical[column].value_or(db::Null());
  }
  if (!pool.is_quantity) return pool.draw(random_);
  // A refund of just what was paid, or a sale of just what is left.
  if (!quantities_.empty() && random_.percent(15)) {
    const db::Value& earlier = random_.one_of(quantities_);
    const bool fits = earlier.index() == pool.usual.front().index();
    if (fits && target.allows(column, earlier)) return earlier;
  }
  db::Value value = pool.draw(random_);
  if (datagen::number_of(value)) quantities_.push_back(value);
  return value;
}

/// For a parameter, or a column of a view, that stands for a table's column.
db::Value StepMaker::stand_in_for(Target& target, std::size_t column) {
  const Target::Column& own = target.columns[column];
  Target& under = targets_.of(*own.origin.table);
  const std::size_t index = *under.model().find_column(own.origin.column);
  const Target::Column& like = under.columns[index];
  const bool is_key = like.reference || under.model().columns[index].is_key;
  // Its own values have the thresholds that the procedure compares it with.
  const bool is_alike =
      own.pool.is_quantity ? like.pool.is_quantity
                           : !own.pool.usual.empty() && !own.pool.domain.is_open && !like.pool.domain.is_open;
  if (!is_key && is_alike && !own.pool.usual.empty() && random_.percent(own.pool.is_quantity ? 50 : 15))
    return own.pool.draw(random_);
  if (!like.pool.refused.empty() && random_.percent(3)) return random_.one_of(like.pool.refused);
  return value_like(own.origin);
}

db::Value StepMaker::value_like(const Origin& origin) {
  Target& target = targets_.of(*origin.table);
  const std::size_t index = *target.model().find_column(origin.column);
  const Target::Column& column = target.columns[index];
  if (column.origin.table != nullptr)
    return value_like({column.origin.table, column.origin.column, origin.finds_rows});
  Draft& unused = unused_values_[&target];
  const auto take_from = [&](Draft row) {
    unused = std::move(row);
    return std::exchange(unused[index], {}).value_or(db::Null());
  };
  const bool is_key = target.model().columns[index].is_key && !column.reference;
  if (!unused.empty() && unused[index] && random_.percent(origin.finds_rows || column.reference ? 85 : 20))
    return *std::exchange(unused[index], {});
  if (origin.finds_rows && is_key && random_.percent(3)) return target.unused_key(index);

  const db::Rows rows = some_rows(target);
  const bool adds_row = origin.finds_rows && is_key && targets_.may_add_rows_to(target.table());
  if (adds_row && (rows.empty() || random_.percent(new_parent_percent_)))
    return take_from(add_parent(Sketch(target), {index}));
  const bool is_clock = target.model().columns[index].default_varies && !is_key;
  if (!rows.empty() && !is_clock && random_.percent(!origin.finds_rows ? 20 : is_key ? 100 : 75)) {
    const std::span<const db::Value> row = rows[random_.below(rows.size())];
    return take_from({row.begin(), row.end()});
  }
  if (column.reference) {
    if (column.pool.takes_null && random_.percent(20)) return db::Null();
    Sketch row(target);
    refer(row, target.references[*column.reference], true);
    return take_from(std::move(row.values));
  }
  return is_key && random_.percent(80) ? next_key(target, index) : value_for(target, index);
}

/// Gives the row the columns that it needs, but for those that are fixed.
void StepMaker::fill_typically(Sketch& row) {
  Target& target = *row.target;
  const Draft typical = target.typical(rows_made_[&target]++, false);
  for (std::size_t i = 0; i < typical.size(); ++i) {
    if (row.fixed[i]) continue;
    row.values[i] = i == target.counted_key ? next_key(target, i) : typical[i];
    // Two parents can each have a line 1, and a trigger that forgets half of the key confuses them.
    if (row.values[i] && target.columns[i].is_part_of_key && random_.percent(40)) {
      if (auto repeated = target.typical(0, false)[i]) row.values[i] = std::move(repeated);
    }
  }
}

void StepMaker::refer_all(Sketch& row) {
  for (const Reference& reference : row.target->references) {
    const auto has_value = [&](std::size_t i) { return row.values[i] && !db::is_null(*row.values[i]); };
    if (std::ranges::all_of(reference.columns, has_value)) refer(row, reference, false);
  }
}

void StepMaker::refer(Sketch& row, const Reference& reference, bool boldly) {
  const auto is_fixed_null = [&](std::size_t i) {
    return row.fixed[i] && db::is_null(row.values[i].value_or(db::Null()));
  };
  if (std::ranges::any_of(reference.columns, is_fixed_null)) return;
  Target& parent = targets_.of(*reference.parent);
  const std::vector<std::size_t> places = places_of(reference.parent_columns, parent);
  const bool with_copies = !reference.copies.empty() && (!boldly || random_.percent(85));
  const Draft chosen = parent_for(row, reference, parent_wanted_by(row, reference, with_copies), boldly);
  for (const auto& [own, parents] : reference.copies) {
    const std::optional<db::Value>& copied = chosen[*parent.model().find_column(parents)];
    if (!with_copies || row.fixed[own] || !copied || !row.target->columns[own].is_free) continue;
    row.values[own] = copied;
    row.fixed[own] = true;
  }
  for (std::size_t i = 0; i < places.size(); ++i) {
    const std::size_t column = reference.columns[i];
    if (row.fixed[column]) continue;
    db::Value value = chosen[places[i]] ? *chosen[places[i]] : parent.unused_key(places[i]);
    // The key finds its parent in any letter case, which a trigger's comparison may not.
    auto* written = std::get_if<std::string>(&value);
    if (boldly && written != nullptr &&
        text::same_name(parent.model().columns[places[i]].collation, "NOCASE") && random_.percent(15))
      *written = datagen::upper_case(*written);
    row.values[column] = std::move(value);
    row.fixed[column] = true;
  }
}

/// A parent with those values that the row has settled already.
StepMaker::Sketch StepMaker::parent_wanted_by(const Sketch& row, const Reference& reference,
                                              bool with_copies) {
  Sketch wanted(targets_.of(*reference.parent));
  const auto settle = [&](std::size_t own, const std::string& parents) {
    if (!row.fixed[own]) return;
    const std::size_t place = *wanted.target->model().find_column(parents);
    wanted.fixed[place] = true;
    wanted.values[place] = row.values[own];
  };
  for (std::size_t i = 0; i < reference.columns.size(); ++i)
    settle(reference.columns[i], reference.parent_columns[i]);
  for (const auto& [own, parents] : reference.copies) {
    if (with_copies) settle(own, parents);
  }
  return wanted;
}

/// The row to refer to. It has no values if the reference is to point at nothing.
Draft StepMaker::parent_for(const Sketch& row, const Reference& reference, Sketch wanted, bool boldly) {
  Target& parent = *wanted.target;
  const std::vector<std::size_t> places = places_of(reference.parent_columns, parent);
  const bool is_own_table = &parent == row.target;
  if (boldly && care_ == Care::Bold && random_.percent(3)) return Draft(parent.columns.size());
  if (boldly && is_own_table && random_.percent(5)) return row.values;

  const bool is_settled = std::ranges::all_of(places, [&](std::size_t i) { return wanted.fixed[i]; });
  // A row that is updated should move, and a row with two parents in one table should have two different
  // ones.
  const bool avoids_repeats = !is_settled && random_.percent(85);
  const db::Rows rows = some_rows(parent);
  std::vector<std::span<const db::Value>> fitting;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    bool fits = std::ranges::none_of(places, [&](std::size_t i) { return db::is_null(rows[k][i]); });
    for (std::size_t i = 0; i < wanted.fixed.size(); ++i)
      fits = fits && (!wanted.fixed[i] || wanted.values[i] == rows[k][i]);
    const auto points_here = [&](const Reference& other) {
      const bool counts = &other == &reference ? row.exists : row.fixed[other.columns.back()];
      return counts && other.parent_columns == reference.parent_columns && other.parent == reference.parent &&
             std::ranges::equal(other.columns, places, [&](std::size_t own, std::size_t i) {
               return row.values[own] == rows[k][i];
             });
    };
    if (fits && !(avoids_repeats && std::ranges::any_of(row.target->references, points_here)))
      fitting.push_back(rows[k]);
  }
  // Where required keys form a cycle, a row can only refer to one that is still to be inserted.
  const bool is_required = std::ranges::all_of(
      reference.columns, [&](std::size_t i) { return row.target->columns[i].is_required; });
  const auto waiting = std::ranges::count(unfinished_, &parent, &Sketch::target);
  const bool closes_cycle = waiting > (is_own_table && is_required ? 0 : 1);
  const bool may_add = !closes_cycle && targets_.may_add_rows_to(parent.table());
  if (!fitting.empty() &&
      (is_settled || !may_add ||
       !random_.percent(std::max<std::size_t>(new_parent_percent_, fitting.size() == 1 ? 15 : 0)))) {
    const std::span<const db::Value> chosen = random_.one_of(fitting);
    return {chosen.begin(), chosen.end()};
  }
  if (may_add) return add_parent(std::move(wanted), places);
  if (!closes_cycle) return wanted.values;
  return (*std::ranges::find(unfinished_.rbegin(), unfinished_.rend(), &parent, &Sketch::target))->values;
}

/// Inserts a row with only its required columns and those that are referred to, and returns it.
Draft StepMaker::add_parent(Sketch parent, const std::vector<std::size_t>& referred_to) {
  Target& target = *parent.target;
  const std::vector<bool> given = parent.fixed;
  fill_typically(parent);
  for (const std::size_t i : referred_to) {
    if (!parent.values[i] && target.model().columns[i].is_writable()) parent.values[i] = next_key(target, i);
  }
  unfinished_.push_back(&parent);
  refer_all(parent);
  unfinished_.pop_back();
  if (care_ == Care::Solved) target.mend(playground_.connection(), parent.values, given, false);

  Step& step = parents_.emplace_back(
      Step{.target = target.name, .values = cells_of(target, parent.values), .is_parent = true});
  StepOutcome outcome = playground_.sketch(step);
  if (auto* refused = std::get_if<Refused>(&outcome))
    refused->why = "the parent that it needs in " + target.name + " was refused: " + refused->why;
  if (!std::holds_alternative<Accepted>(outcome)) throw Halt{std::move(outcome)};
  if (std::ranges::all_of(referred_to, [&](std::size_t i) { return parent.values[i].has_value(); }))
    return std::move(parent.values);
  // The key is a generated column.
  const db::Rows rows = target.rows(playground_.connection());
  return rows.empty() ? parent.values : Draft(rows[0].begin(), rows[0].end());
}

}  // namespace sqlrun::invariant
