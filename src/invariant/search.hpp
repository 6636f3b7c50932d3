#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <string>
#include <vector>

#include "invariant/plan.hpp"
#include "invariant/playground.hpp"

// Takes random steps until the rule breaks or the runs are used up. docs/invariants.md tells what is tried.

namespace sqlrun::invariant {

/// Steps that make the test red.
struct Counterexample {
  Breach breach;
  std::vector<std::string> lines;  ///< Statements to paste into a test.
  std::size_t steps = 0;           ///< The lines, less BEGIN and COMMIT.
};

/// The search could not go on: its time was up, say.
struct Interruption {
  std::exception_ptr stop;
  std::vector<std::string> lines;  ///< The sequence that it was trying.
};

/// A subject that the steps did not exercise, or only in part.
struct Idle {
  enum class Why {
    AlwaysRefused,
    ChangedNothing,   ///< Its calls were accepted.
    AlwaysRaised,     ///< Only steps of `kind` were always refused, and not by design.
    NeverInserted,    ///< Constraints refused every INSERT, though other steps were accepted.
    NullFromTrigger,  ///< Some steps, such as `step`, were refused for a NULL that a trigger wrote.
  };
  Why why = Why::AlwaysRefused;
  CallSite site;
  std::string name;
  std::string refusal;
  StepKind kind = StepKind::Call;
  std::string step;
};

struct Findings {
  std::size_t sequences = 0;  ///< Those that were finished.
  std::optional<Counterexample> counterexample;
  std::optional<Interruption> interruption;
  std::vector<Idle> idle;
};

struct SearchOptions {
  std::uint64_t seed = 0;
  bool shrinks = true;
};

/// `body` is the rule's source. Throws exec::Aborted for a plan that does not fit the database.
Findings search(const Plan& plan, const lang::Procedure& body, const exec::Program& program,
                Playground& playground, SearchOptions options);

}  // namespace sqlrun::invariant
