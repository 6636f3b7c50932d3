#pragma once

#include "db/catalog.hpp"

// What a schema's triggers write by themselves. A step that wrote the same would break a sound rule.

namespace sqlrun::invariant {

struct TriggerWork {
  /// By table, the columns that a trigger works out from others, such as counters and totals.
  text::NameMap<text::NameSet> computed;
  /// Those of them that an INSERT trigger works out. Others may only be repaired, as a child's parent is when
  /// the parent is deleted.
  text::NameMap<text::NameSet> computed_on_insert;
  /// The tables that a trigger adds rows to.
  text::NameSet filled;
};

/// Of the triggers that a write to these tables may fire, at any depth. A copy of another column counts as
/// computed only if that column is among the `words_of_rule`: otherwise the rule cannot tie the two together.
TriggerWork work_of_triggers(const db::Catalog& catalog, text::NameSet written,
                             const text::NameSet& words_of_rule);

}  // namespace sqlrun::invariant
