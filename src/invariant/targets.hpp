#pragma once

#include <deque>
#include <map>
#include <vector>

#include "invariant/plan.hpp"
#include "invariant/playground.hpp"
#include "invariant/target.hpp"

namespace sqlrun::invariant {

/// One of a plan's subjects, as found in the test's database.
struct Actor {
  const Subject* subject = nullptr;
  Target* target = nullptr;
  std::vector<StepKind> kinds;         ///< Those of the plan that it can take.
  std::vector<std::size_t> updatable;  ///< Its columns, each as often as it is worth choosing.
  std::vector<OutParameter> outputs;
  bool may_write = true;  ///< False for a procedure that has no INSERT, UPDATE or DELETE.
};

/// The subjects of a plan, and the tables that their steps lead to.
class Targets {
 public:
  /// Throws exec::Aborted for a subject that the database lacks, or that can take no step. `rule` is read for
  /// its thresholds.
  Targets(const Plan& plan, const lang::Procedure& rule, const exec::Program& program,
          Playground& playground);

  const std::vector<Actor>& actors() const { return actors_; }
  Target& of(const db::Table& table);
  /// That of the key which the column refers to, or of the column which it stands for.
  const Domain* domain_of(Target& target, std::size_t column);
  /// A table that a named procedure fills is left to it, as it may be the only right way to add a row.
  bool may_add_rows_to(const db::Table& table) const { return !filled_by_calls_.contains(table.object.name); }
  /// What the solver has spent so far.
  std::int64_t work() const { return facts_.scratch.work(); }

 private:
  const db::Table& table_of(const Subject& subject) const;
  Actor table_actor(const Subject& subject, const std::vector<StepKind>& kinds);
  Actor call_actor(const Subject& subject, const std::vector<lang::Parameter>& parameters,
                   const ProcedureUse& use);

  Playground& playground_;
  SchemaFacts facts_;
  std::deque<db::Table> parameter_lists_;
  std::map<const db::Table*, Target> targets_;
  text::NameSet words_of_rule_;
  text::NameSet filled_by_calls_;
  std::vector<Actor> actors_;
};

/// The line that names a subject, as the place of an error.
CallSite site_of(const Subject& subject);

}  // namespace sqlrun::invariant
