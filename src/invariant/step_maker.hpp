#pragma once

#include <map>
#include <optional>
#include <variant>
#include <vector>

#include "invariant/random.hpp"
#include "invariant/targets.hpp"

namespace sqlrun::invariant {

/// How hard to try for a step that the schema accepts.
enum class Care {
  Bold,     ///< With NULLs, bounds and repeats.
  Typical,  ///< With a lifelike row that passes the CHECKs.
  Solved,   ///< Bold, and then mended by the solver. This is the slow one.
};

/// Makes up the steps of one sequence, each from the rows that the playground has at the time.
class StepMaker {
 public:
  /// All three must outlive it.
  StepMaker(Targets& targets, Playground& playground, Random& random);

  /// The parents that the step needs and then the step; or why there is none. It leaves the database as it
  /// was.
  std::variant<Steps, StepOutcome> make(const Actor& actor, StepKind kind, Care care);

 private:
  /// A row that is being made up.
  struct Sketch {
    explicit Sketch(Target& of) : target(&of), values(of.columns.size()), fixed(of.columns.size()) {}

    Target* target;
    Draft values;
    std::vector<bool> fixed;  ///< The columns that a reference or a child has settled.
    bool exists = false;      ///< It is being updated.
  };
  /// Thrown when no step can be made.
  struct Halt {
    StepOutcome why;
  };

  // step_maker.cpp: whole steps.
  Step insert_step(Target& target, StepKind kind);
  Step update_step(const Actor& actor);
  Step delete_step(Target& target);
  Step call_step(const Actor& actor);
  /// Whether to name a column that a statement could do without.
  bool uses(const Target::Column& column);
  void collide(Sketch& row);
  void fill_boldly(Sketch& row);
  void change(Sketch& row, std::size_t index);
  datagen::Row some_row(Target& target);
  std::vector<Cell> cells_of(Target& target, const Draft& values);
  std::vector<Cell> key_of(Target& target, const datagen::Row& row);

  // step_values.cpp: single values, and the parents that they need.
  db::Rows some_rows(Target& target);
  db::Value next_key(Target& target, std::size_t column);
  db::Value value_for(Target& target, std::size_t column);
  db::Value stand_in_for(Target& target, std::size_t column);
  db::Value value_like(const Origin& origin);
  void fill_typically(Sketch& row);
  void refer_all(Sketch& row);
  void refer(Sketch& row, const Reference& reference, bool boldly);
  Sketch parent_wanted_by(const Sketch& row, const Reference& reference, bool with_copies);
  Draft parent_for(const Sketch& row, const Reference& reference, Sketch wanted, bool boldly);
  Draft add_parent(Sketch parent, const std::vector<std::size_t>& referred_to);

  Targets& targets_;
  Playground& playground_;
  Random& random_;
  // These differ from sequence to sequence, so that some have many rows under one parent and some few, and
  // some leave a column alone that others keep changing.
  std::size_t new_parent_percent_;
  std::map<const Target::Column*, std::size_t> use_percents_;
  std::map<const Target*, std::size_t> rows_made_;
  std::vector<db::Value> quantities_;  ///< Those that steps have had.

  // Of the step that is being made.
  Care care_ = Care::Bold;
  Steps parents_;
  std::vector<const Sketch*> unfinished_;
  /// Arguments that stand for columns of one table tend to come from one row of it.
  std::map<const Target*, Draft> unused_values_;
};

}  // namespace sqlrun::invariant
