#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <vector>

#include "db/row_watch.hpp"
#include "sql/table_outline.hpp"

// Which ON DELETE actions a statement set off. SQLite runs an action like a trigger, just after it deletes
// the parent row and before any AFTER trigger. So a child row with that parent's key that changes one level
// deeper, before such a trigger starts, is changed by the action.

namespace sqlrun::analysis {

/// The ON DELETE clause of a foreign key. It points into the catalog.
struct DeleteAction {
  struct KeyColumn {
    std::size_t index = 0;
    std::size_t virtual_before = 0;  ///< How many of the columns before it are computed when read.
  };
  /// One of the key's two tables.
  struct End {
    const db::Table* table = nullptr;
    std::vector<KeyColumn> columns;
  };
  enum class Effect { Deletes, Updates, Refuses };

  std::size_t point = 0;
  sql::TableClause clause;
  Effect effect = Effect::Deletes;
  End child;
  End parent;  ///< It has no table if the key is broken, and then the action never runs.
  std::set<const db::SchemaObject*> later_triggers;  ///< The parent's, for after a DELETE or a REPLACE.

  static DeleteAction of(const sql::TableClause& clause, const db::Table& child, const db::Catalog& catalog,
                         std::size_t point);
};

/// Follows the rows of one connection. The actions must outlive it.
class DeleteActionWatch final : public db::RowListener {
 public:
  /// Whether the test's database has the action, and enforces it.
  using InForce = std::function<bool(const DeleteAction&)>;

  explicit DeleteActionWatch(const std::vector<DeleteAction>& actions);

  void row_changes(const db::RowChange& change) noexcept override;

  void trigger_starts(const db::SchemaObject& trigger);
  /// Call when the statement has failed, and so has changed no row after all.
  void forget_changes() { effects_.clear(); }
  /// Call when a foreign key's RESTRICT has refused the statement. It runs queries.
  void note_refusal(db::Connection& connection, const InForce& is_in_force);
  /// How often each action has had an effect since the last call.
  std::map<const DeleteAction*, std::uint64_t> take(const InForce& is_in_force);

 private:
  struct DeletedParent {
    const DeleteAction* action = nullptr;
    std::vector<db::Value> key;
    bool is_over = false;  ///< Its action has had its turn.
  };

  using Actions = std::vector<const DeleteAction*>;

  text::NameMap<Actions> by_parent_;
  std::vector<std::vector<DeletedParent>> deleted_;  ///< By depth: the latest row, once for each key to it.
  std::map<Actions, std::uint64_t> effects_;  ///< By the actions that each could be due to, as declared.
};

}  // namespace sqlrun::analysis
