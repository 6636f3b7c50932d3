#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "db/value.hpp"
#include "invariant/plan.hpp"

// One step as plain data, and the statement that it stands for. Names are held as SQL spells them.

namespace sqlrun::invariant {

/// What shrinking may put in the place of a column's value. A foreign key shares that of its parent's key, so
/// that the two change together.
struct Domain {
  std::vector<db::Value> simplest;  ///< The simplest first.
  /// Whether a smaller number or a shorter text still makes sense. It does not for a time or a state.
  bool is_open = true;
};

/// A column or a parameter, with its value.
struct Cell {
  std::string name;  ///< Empty for an argument that is given by position.
  db::Value value;
  const Domain* domain = nullptr;
  bool is_optional = false;  ///< Whether the statement may do without it.

  bool operator==(const Cell&) const = default;
};

struct OutParameter {
  std::string name;
  std::string variable;

  bool operator==(const OutParameter&) const = default;
};

struct Step {
  StepKind kind = StepKind::Insert;
  std::string target;
  std::vector<Cell> values;
  std::vector<Cell> key;  ///< Finds the row to update or delete.
  /// An INOUT parameter is in `values` too.
  std::vector<OutParameter> outputs;
  /// The rowid of an INSERT that leaves it to SQLite. Playground fills in its value.
  std::optional<Cell> chosen_rowid;
  /// It only adds a row that a later step needs, so the rule is not checked after it.
  bool is_parent = false;
  /// It leaves a deferred foreign key broken, so it shares a transaction with the next step.
  bool defers = false;
  /// Of an UPDATE: the plan would allow a DELETE of its row.
  bool may_become_delete = false;

  bool operator==(const Step&) const = default;
};

using Steps = std::vector<Step>;

struct BoundStep {
  std::string sql;
  std::vector<db::Value> parameters;
};

/// Of any step but a call. Steps that differ only in their values share one compiled statement.
BoundStep bound(const Step& step);
/// As it would stand in a test, on one line.
std::string text_of(const Step& step);
/// A line for each step, with BEGIN and COMMIT around those that need them.
std::vector<std::string> lines_of(std::span<const Step> steps);

}  // namespace sqlrun::invariant
