#include "invariant/shrink.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "datagen/model/values.hpp"
#include "text/unicode.hpp"

namespace sqlrun::invariant {
namespace {

constexpr std::size_t most_replays = 5'000;
constexpr std::size_t most_steps_for_pairs = 14;  // There are as many pairs as half its square.

template <class SomeSteps, class Visit>
void for_each_cell(SomeSteps& steps, const Visit& visit) {
  for (auto& step : steps) {
    for (auto& cell : step.values) visit(cell);
    for (auto& cell : step.key) visit(cell);
  }
}

datagen::Number complexity(const Cell& cell) {
  constexpr datagen::Number unlisted = 100;
  constexpr datagen::Number per_character = 1'000;
  const std::vector<db::Value>& simplest = cell.domain->simplest;
  if (const auto listed = std::ranges::find(simplest, cell.value); listed != simplest.end())
    return static_cast<datagen::Number>(listed - simplest.begin());
  const auto length = static_cast<datagen::Number>(db::to_text(cell.value).size());
  return unlisted + length * per_character + std::abs(datagen::number_of(cell.value).value_or(0));
}

auto size_of(const Steps& steps) {
  std::vector<datagen::Number> cells;
  datagen::Number total = 0;
  for_each_cell(steps, [&](const Cell& cell) { total += cells.emplace_back(complexity(cell)); });
  return std::tuple(steps.size(), std::ranges::count(steps, StepKind::Replace, &Step::kind), cells.size(),
                    total, cells);
}

/// Numbers from far below `number` to just below it, so that a threshold is found by halving.
void add_smaller_numbers(const db::Value& value, datagen::Number number, std::vector<db::Value>& values) {
  const auto add = [&](datagen::Number smaller) {
    values.push_back(std::holds_alternative<double>(value) ? db::Value(static_cast<double>(smaller))
                                                           : datagen::number_value(smaller));
  };
  if (!std::isfinite(number)) return;
  if (number < 0) add(-number);
  if (std::trunc(number) != number) {
    for (const datagen::Number fraction :
         {std::trunc(number), 0.5L, 0.1L, 0.2L, std::round(number * 10) / 10})
      add(fraction);
    return;
  }
  for (datagen::Number cut = std::trunc(number / 2); cut != 0; cut = std::trunc(cut / 2)) add(number - cut);
}

std::vector<db::Value> simpler_values(const Cell& cell) {
  std::vector<db::Value> values = cell.domain->simplest;
  const auto* written = std::get_if<std::string>(&cell.value);
  if (const auto number = datagen::number_of(cell.value); number && cell.domain->is_open) {
    add_smaller_numbers(cell.value, *number, values);
  } else if (written != nullptr && cell.domain->is_open) {
    for (std::size_t cut = written->size() / 2; cut > 0; cut /= 2) {
      const std::size_t kept = written->size() - cut;
      if (!text::continues_character((*written)[kept])) values.emplace_back(written->substr(0, kept));
    }
  }
  std::erase_if(values, [&](const db::Value& value) {
    return complexity({.value = value, .domain = cell.domain}) >= complexity(cell);
  });
  return values;
}

class Shrinker {
 public:
  Shrinker(Steps& best, const Replay& replay) : best_(best), replay_(replay) {}

  void run() {
    name_rowids();
    for (Steps before; before != best_ && replays_ < most_replays;) {
      before = best_;
      drop_steps();
      fold_updates();
      merge_values();
      drop_pairs();
      turn_updates_into_deletes();
      drop_cells();
      simplify_values();
      sort_values();
    }
  }

 private:
  bool adopt(Steps candidate) {
    if (candidate.empty() || candidate == best_ || ++replays_ > most_replays) return false;
    std::optional<Steps> taken = replay_(std::move(candidate));
    if (!taken || !is_simpler(*taken, best_)) return false;
    best_ = std::move(*taken);
    return true;
  }

  Steps without(std::size_t first, std::size_t count = 1) const {
    Steps rest = best_;
    rest.erase(rest.begin() + first, rest.begin() + std::min(first + count, rest.size()));
    return rest;
  }

  /// A rowid that SQLite chose would change as soon as an earlier INSERT is dropped.
  void name_rowids() {
    Steps named = best_;
    for (Step& step : named) {
      if (step.chosen_rowid) step.values.insert(step.values.begin(), *std::exchange(step.chosen_rowid, {}));
    }
    if (std::optional<Steps> taken = named == best_ ? std::nullopt : replay_(std::move(named)))
      best_ = std::move(*taken);
  }

  void drop_steps() {
    for (std::size_t count = best_.size() / 2; count > 0; count /= 2) {
      for (std::size_t end = best_.size(); end >= count; end = std::min(end - count, best_.size()))
        adopt(without(end - count, count));
    }
  }

  /// Two steps may cancel each other out.
  void drop_pairs() {
    for (std::size_t second = 1; second < best_.size() && best_.size() <= most_steps_for_pairs; ++second) {
      for (std::size_t first = 0; first < second && second < best_.size(); ++first) {
        Steps rest = without(second);
        rest.erase(rest.begin() + first);
        adopt(std::move(rest));
      }
    }
  }

  /// A row that moves needs a second parent, and a row that is deleted does not.
  void turn_updates_into_deletes() {
    for (std::size_t i = 0; i < best_.size() && best_.size() <= most_steps_for_pairs; ++i) {
      if (!best_[i].may_become_delete) continue;
      Steps changed = best_;
      changed[i] = {.kind = StepKind::Delete, .target = best_[i].target, .key = best_[i].key};
      adopt(std::move(changed));
    }
  }

  /// Gives an earlier INSERT or UPDATE the values of a later UPDATE, in its place or in the earlier one's.
  void fold_updates() {
    for (std::size_t late = 1; late < best_.size(); ++late) {
      for (std::size_t early = 0; early < late && late < best_.size(); ++early) {
        const Step& update = best_[late];
        Step folded = best_[early];
        if (update.kind != StepKind::Update || folded.target != update.target ||
            folded.kind == StepKind::Delete)
          continue;
        for (const Cell& cell : update.values) {
          const auto known = std::ranges::find(folded.values, cell.name, &Cell::name);
          (known == folded.values.end() ? folded.values.emplace_back(cell) : *known).value = cell.value;
        }
        folded.is_parent = false;
        Steps sooner = without(late);
        sooner[early] = folded;
        Steps later = without(early);
        later[late - 1] = std::move(folded);
        if (!adopt(std::move(sooner))) adopt(std::move(later));
      }
    }
  }

  /// One cell for each value of each domain.
  std::vector<Cell> distinct_cells() const {
    std::vector<Cell> cells;
    for_each_cell(best_, [&](const Cell& cell) {
      const auto is_same = [&](const Cell& known) {
        return known.domain == cell.domain && known.value == cell.value;
      };
      if (std::ranges::none_of(cells, is_same)) cells.push_back(cell);
    });
    return cells;
  }

  static Steps renamed(Steps steps, const Cell& from, const db::Value& to, bool in_any_domain = false) {
    for_each_cell(steps, [&](Cell& cell) {
      if ((in_any_domain || cell.domain == from.domain) && cell.value == from.value) cell.value = to;
    });
    return steps;
  }

  /// Drops a step, and has the others use another row in the place of the one that it made.
  void merge_values() {
    for (std::size_t i = 0; i < best_.size(); ++i) {
      while (i < best_.size() && merge_values_of(i)) continue;
    }
  }

  bool merge_values_of(std::size_t index) {
    const Steps rest = without(index);
    const std::vector<Cell> others = distinct_cells();
    for (const Cell& own : std::vector(best_[index].values)) {
      for (const Cell& other : others) {
        if (other.domain != own.domain || other.value == own.value) continue;
        if (Steps merged = renamed(rest, own, other.value); merged != rest && adopt(std::move(merged)))
          return true;
      }
    }
    return false;
  }

  void drop_cells() {
    for (std::size_t i = 0; i < best_.size(); ++i) {
      if (best_[i].kind == StepKind::Replace) {
        Steps plain = best_;
        plain[i].kind = StepKind::Insert;
        adopt(std::move(plain));
      }
      for (std::size_t k = i < best_.size() ? best_[i].values.size() : 0; k-- > 0 && i < best_.size();) {
        const Step& step = best_[i];
        if (k >= step.values.size()) continue;
        if (step.kind == StepKind::Update ? step.values.size() == 1 : !step.values[k].is_optional) continue;
        Steps fewer = best_;
        fewer[i].values.erase(fewer[i].values.begin() + k);
        adopt(std::move(fewer));
      }
    }
  }

  /// A value changes wherever it stands, since keys must go on matching; failing that, in one place.
  void simplify_values() {
    for (const Cell& cell : distinct_cells()) {
      for (const db::Value& value : simpler_values(cell)) {
        const Steps in_domain = renamed(best_, cell, value);
        const Steps everywhere = renamed(best_, cell, value, true);
        if (adopt_if_simpler(in_domain) || (everywhere != in_domain && adopt_if_simpler(everywhere))) break;
      }
    }
    for (std::size_t i = 0; i < best_.size(); ++i) {
      for (std::size_t k = 0; i < best_.size() && k < best_[i].values.size(); ++k) {
        for (const db::Value& value : simpler_values(best_[i].values[k])) {
          Steps changed = best_;
          changed[i].values[k].value = value;
          if (adopt(std::move(changed))) break;
        }
      }
    }
  }

  /// Swaps two values throughout, so that row 1 comes before row 2.
  void sort_values() {
    const std::vector<Cell> cells = distinct_cells();
    for (auto first = cells.begin(); first != cells.end(); ++first) {
      for (auto second = first + 1; second != cells.end(); ++second) {
        if (first->domain != second->domain) continue;
        Steps swapped = best_;
        for_each_cell(swapped, [&](Cell& cell) {
          if (cell.domain != first->domain) return;
          if (cell.value == first->value || cell.value == second->value)
            cell.value = cell.value == first->value ? second->value : first->value;
        });
        adopt_if_simpler(swapped);
      }
    }
  }

  bool adopt_if_simpler(const Steps& candidate) { return is_simpler(candidate, best_) && adopt(candidate); }

  Steps& best_;
  const Replay& replay_;
  std::size_t replays_ = 0;
};

}  // namespace

bool is_simpler(const Steps& a, const Steps& b) { return size_of(a) < size_of(b); }

void shrink(Steps& steps, const Replay& replay) { Shrinker(steps, replay).run(); }

}  // namespace sqlrun::invariant
