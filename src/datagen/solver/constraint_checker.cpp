#include "datagen/solver/constraint_checker.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "sql/name.hpp"

namespace sqlrun::datagen {
namespace {

// The unit of distance is one false comparison.
constexpr double error_distance = 2;    // An expression that raises is further off than a false one.
constexpr double taken_distance = 0.9;  // A valid row with a taken key beats any invalid row.
constexpr double widest_gap = 0.9;      // However far apart its sides are, one comparison beats two.
constexpr double unknown_gap = 0.5;     // For IN, LIKE and the like, which have no sides to measure.
constexpr double half_gap_at = 4;       // Sides e^4 (about 50) apart get half of the widest gap.
constexpr double farthest_branch = 10;  // A CASE can take another branch, so none is hopeless.
constexpr double hopeless = 100;        // No change helps a constant, so any alternative is nearer.

double text_gap(const std::string& a, const std::string& b) {
  const std::size_t shared = std::min(a.size(), b.size());
  std::size_t gap = std::max(a.size(), b.size()) - shared;
  for (std::size_t i = 0; i < shared; ++i) gap += a[i] != b[i] ? 1 : 0;
  return static_cast<double>(gap);
}

/// From 0 to widest_gap.
double gap_between(const std::optional<db::Value>& a, const std::optional<db::Value>& b) {
  if (!a || !b || db::is_null(*a) || db::is_null(*b)) return widest_gap;
  const auto x = number_of(*a);
  const auto y = number_of(*b);
  if (x.has_value() != y.has_value()) return widest_gap;
  const double gap =
      std::log1p(x ? static_cast<double>(std::fabs(*x - *y)) : text_gap(db::to_text(*a), db::to_text(*b)));
  return std::isfinite(gap) ? widest_gap * gap / (gap + half_gap_at) : widest_gap;
}

double distance_of_parts(Evaluator& evaluator, const Expr& condition, Goal goal, const Row& row) {
  const bool needs_all = (condition.kind == Expr::Kind::And) == goal.truth;
  double total = needs_all ? 0 : HUGE_VAL;
  for (const Expr& operand : condition.operands) {
    const double part = distance_to_goal(evaluator, operand, goal, row);
    total = needs_all ? total + part : std::min(total, part);
  }
  return total;
}

}  // namespace

double distance_to_goal(Evaluator& evaluator, const Expr& condition, Goal goal, const Row& row) {
  const auto value = evaluator.value(condition, row);
  if (goal.met_by(value)) return 0;
  const auto& operands = condition.operands;
  const double least = value ? 1 : error_distance;
  switch (condition.kind) {
    case Expr::Kind::Constant:
      return hopeless;
    case Expr::Kind::And:
    case Expr::Kind::Or:
      return std::max(least, distance_of_parts(evaluator, condition, goal, row));
    case Expr::Kind::Not:
      return std::max(least, distance_to_goal(evaluator, operands[0], goal.opposite(), row));
    case Expr::Kind::If: {
      const bool first = evaluator.is_true(operands[0], row);
      return std::clamp(distance_to_goal(evaluator, operands[first ? 1 : 2], goal, row), least,
                        farthest_branch);
    }
    case Expr::Kind::Equal:
    case Expr::Kind::Is:
    case Expr::Kind::Less:
    case Expr::Kind::LessOrEqual:
      return least + gap_between(evaluator.value(operands[0], row), evaluator.value(operands[1], row));
    default:
      return least + unknown_gap;
  }
}

double ConstraintChecker::distance(const Constraint& constraint, const Row& row) {
  using Kind = Constraint::Kind;
  if (constraint.is_check()) return distance_to_goal(evaluator_, constraint.terms[0], Goal(), row);
  if (constraint.condition && !evaluator_.is_true(*constraint.condition, row)) return 0;
  if (constraint.kind == Kind::Computable)
    return evaluator_.value(constraint.terms[0], row) ? 0 : error_distance;
  Row key;
  for (const Expr& term : constraint.terms) {
    key.push_back(evaluator_.value_or_null(term, row));
    if (db::is_null(key.back())) return 0;  // Such a key collides with none, and needs no parent.
  }
  if (constraint.kind == Kind::Unique) return finds(constraint, key) ? taken_distance : 0;
  if (is_own_parent(model_.foreign_keys[constraint.foreign_key], key, row)) return 0;
  return finds(constraint, key) ? 0 : 1;
}

bool ConstraintChecker::is_own_parent(const ForeignKey& foreign_key, const Row& key, const Row& row) {
  for (std::size_t i = 0; i < foreign_key.own_key.size(); ++i) {
    const Column& column = model_.columns[foreign_key.own_key[i]];
    if (evaluator_.value(column.self, row) != db::with_affinity(key[i], column.affinity)) return false;
  }
  return !foreign_key.own_key.empty();
}

bool ConstraintChecker::finds(const Constraint& constraint, const Row& key) {
  try {
    return !db::is_null(database_->scalar(constraint.lookup, key));
  } catch (const db::SqlError& error) {
    if (error.phase() == db::SqlError::Phase::Interrupted) throw;
    return false;  // Some virtual tables cannot be read.
  }
}

std::vector<Row> ConstraintChecker::parents_near(const ForeignKey& foreign_key, const Row& row,
                                                 const std::vector<bool>& held) {
  constexpr int most_parents = 12;  // Each is a move to try, and a restart reaches the others.
  std::vector<std::string> tests;
  std::vector<std::string> places;
  Row key;
  for (std::size_t i = 0; i < held.size(); ++i) {
    places.push_back(fmt::format("?{}", i + 1));
    key.push_back(evaluator_.value_or_null(model_.columns[foreign_key.columns[i]].self, row));
    tests.push_back(text::quote_name(foreign_key.parent_columns[i]) +
                    (held[i] && !db::is_null(key[i]) ? " = " + places[i] : " NOTNULL"));
  }

  std::vector<Row> keys;
  // First the parents whose key is above the row's own, then all parents from the lowest key.
  for (const std::string_view or_any : {"", " OR 1"}) {
    const db::Rows rows = database_->query(
        fmt::format("SELECT {0} FROM {1} WHERE {2} AND (({0}) > ({3}){4}) ORDER BY {0} LIMIT {5}",
                    sql::quoted_list(foreign_key.parent_columns), foreign_key.parent->object.quoted_name(),
                    text::join(tests, " AND "), text::join(places), or_any, most_parents),
        key);
    for (std::size_t i = 0; i < rows.size(); ++i) keys.emplace_back(rows[i].begin(), rows[i].end());
  }
  return keys;
}

std::vector<Row> ConstraintChecker::matches_of(const GuardQuery& query, const Row& row,
                                               const std::vector<bool>& held, std::int64_t skipped) {
  constexpr int most_matches = 4;  // Each is a move to try.
  std::string condition = "1";
  Row parameters;
  for (std::size_t i = 0; i < held.size(); ++i) {
    condition += fmt::format(" AND c{} {}", i, held[i] ? "= ?" : "NOTNULL");
    if (held[i]) parameters.push_back(row[query.columns[i]]);
  }
  parameters.emplace_back(skipped);
  std::vector<Row> matches;
  try {
    database_->for_each_row(
        fmt::format("SELECT * FROM ({}) WHERE {} LIMIT {} OFFSET ?", query.matches, condition, most_matches),
        parameters, [&](std::span<db::Value> values) { matches.emplace_back(values.begin(), values.end()); });
  } catch (const db::SqlError& error) {
    if (error.phase() == db::SqlError::Phase::Interrupted) throw;
  }
  return matches;
}

}  // namespace sqlrun::datagen
