#pragma once

#include <optional>
#include <vector>

#include "datagen/solver/evaluator.hpp"

// How far a row is from satisfying a constraint. The search follows these distances down to 0.

namespace sqlrun::datagen {

/// What a condition should give.
struct Goal {
  bool truth = true;
  bool null_will_do = true;  ///< A CHECK accepts NULL; a WHERE or WHEN does not.

  Goal opposite() const { return {!truth, null_will_do}; }
  bool met_by(const std::optional<db::Value>& value) const {
    return value && (db::is_null(*value) ? null_will_do : db::is_true(*value) == truth);
  }
};

/// 0 if the row meets the goal. Else about the number of comparisons that have to change, and a little more
/// the further apart their sides are.
double distance_to_goal(Evaluator& evaluator, const Expr& condition, Goal goal, const Row& row);

/// Checks a row against one constraint at a time, and against the rows of a database, which it only reads.
class ConstraintChecker {
 public:
  ConstraintChecker(db::Connection& database, Evaluator& evaluator)
      : database_(&database), evaluator_(evaluator), model_(evaluator.model()) {}

  void read_from(db::Connection& database) { database_ = &database; }

  /// 0 if the constraint holds.
  double distance(const Constraint& constraint, const Row& row);
  /// Keys of existing parents that agree with the row at the `held` places of its key, the next ones first.
  std::vector<Row> parents_near(const ForeignKey& foreign_key, const Row& row, const std::vector<bool>& held);
  /// Values with which a guard's query finds a row, and that agree with this row at the `held` places.
  std::vector<Row> matches_of(const GuardQuery& query, const Row& row, const std::vector<bool>& held,
                              std::int64_t skipped);

  Evaluator& evaluator() { return evaluator_; }

 private:
  bool is_own_parent(const ForeignKey& foreign_key, const Row& key, const Row& row);
  bool finds(const Constraint& constraint, const Row& key);

  db::Connection* database_;
  Evaluator& evaluator_;
  const TableModel& model_;
};

}  // namespace sqlrun::datagen
