#pragma once

#include <functional>
#include <map>
#include <vector>

#include "analysis/digest.hpp"
#include "analysis/mutation/mutants.hpp"
#include "analysis/mutation/unmutated.hpp"
#include "engines/sqlite/engine.hpp"

// Mutation testing: puts one small bug at a time into the project, and sees whether a test notices.

namespace sqlrun::analysis {

struct MutationResults {
  /// The results without any mutant. Unless they all passed, no mutant was tried.
  std::vector<TestResult> baseline;
  std::size_t killed = 0;
  std::size_t waived = 0;
  std::size_t uncompilable = 0;
  std::vector<Mutant> survived;

  struct Tally {
    std::size_t killed = 0;
    std::size_t counted = 0;
  };
  std::map<SubjectKind, Tally> by_kind;
  /// The objects that no test uses, and none of whose mutants was killed.
  ObjectLabels unreached;
  std::vector<Unmutated> unmutated;
  Narrowing narrowing;
  std::size_t left_out = 0;  ///< By the narrowing. They were not tried.

  std::size_t counted() const { return killed + survived.size(); }
  /// The percentage of the counted mutants that were killed; 0 if there are none.
  double score() const;
};

/// Called on the caller's thread, several times a second.
using MutationProgress = std::function<void(std::size_t tried, std::size_t all, std::size_t survived)>;

/// Tries each chosen mutant against those of `tests` that can reach it. The results point into the engine's
/// project. Throws sqlrun::Error if the narrowing chooses nothing, or if it is stopped or a mutant cannot be
/// tried, since a score would mislead.
MutationResults run_mutants(const sqlite::Engine& engine, const std::vector<std::size_t>& tests,
                            const Narrowing& narrowing, const RunOptions& options,
                            const MutationProgress& progress = {});

}  // namespace sqlrun::analysis
