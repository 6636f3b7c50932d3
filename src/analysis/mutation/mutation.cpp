#include "analysis/mutation/mutation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "analysis/mutation/judge.hpp"
#include "run/jobs.hpp"
#include "run/pool.hpp"
#include "source/diagnostic.hpp"

namespace sqlrun::analysis {
namespace {

[[noreturn]] void refuse_to_score(const Mutant& mutant, const std::string& reason) {
  Diagnostic error{.message = fmt::format("Could not set up a test for the mutant of {} in which {}: {}",
                                          mutant.subject.object, mutant.change, reason),
                   .hint = "run Mutate again, or leave this mutant out with a `-- sqlrun:waive` comment"};
  const std::optional<source::Span>& place = mutant.subject.place;
  throw source::DiagnosedError(place ? source::error_at(*place, error.message, error.hint) : error);
}

/// The timeout of a test against a mutant: long enough that a busy machine causes no false kill, and short
/// enough that an endless loop costs little.
std::chrono::duration<double> patience_after(const std::vector<TestResult>& baseline) {
  std::chrono::microseconds slowest{0};
  for (const TestResult& result : baseline) slowest = std::max(slowest, result.duration);
  return std::chrono::seconds(2) + 10 * slowest;
}

void add_verdicts(MutationResults& results, std::vector<Mutant> mutants,
                  const std::vector<MutantVerdict>& verdicts, const ReachIndex& reach) {
  using Kind = MutantVerdict::Kind;
  ObjectLabels with_a_kill;
  for (std::size_t i = 0; i < mutants.size(); ++i) {
    const Kind kind = verdicts[i].kind;
    const Subject& subject = mutants[i].subject;
    if (kind == Kind::NotSetUp) refuse_to_score(mutants[i], verdicts[i].reason);
    if (kind == Kind::DoesNotCompile) ++results.uncompilable;
    if (kind == Kind::Killed || kind == Kind::Survived) ++results.by_kind[subject.kind].counted;
    if (kind == Kind::Killed) {
      ++results.killed;
      ++results.by_kind[subject.kind].killed;
      with_a_kill.insert(subject.object);
    }
    if (kind == Kind::Survived) results.survived.push_back(std::move(mutants[i]));
  }
  for (const Mutant& mutant : results.survived) {
    if (!reach.is_used(mutant) && !with_a_kill.contains(mutant.subject.object))
      results.unreached.insert(mutant.subject.object);
  }
}

}  // namespace

double MutationResults::score() const {
  return counted() == 0 ? 0 : 100.0 * static_cast<double>(killed) / static_cast<double>(counted());
}

MutationResults run_mutants(const sqlite::Engine& engine, const std::vector<std::size_t>& tests,
                            const Narrowing& narrowing, const RunOptions& options,
                            const MutationProgress& progress) {
  using Kind = MutantVerdict::Kind;
  std::vector<Mutant> mutants = mutants_of(engine.project());
  narrowing.check(engine.project(), subjects_of(mutants), "mutant");
  const SchemaLinks links(engine.project());
  ReachEngine reach(engine, links);
  MutationResults results{.baseline = run::run_tests(reach, tests, options), .narrowing = narrowing};
  if (std::ranges::any_of(results.baseline, failed)) return results;

  results.unmutated = unmutated_in(engine.project(), mutants, narrowing);
  results.left_out =
      std::erase_if(mutants, [&](const Mutant& mutant) { return !narrowing.chooses(mutant.subject); });
  results.waived = std::erase_if(mutants, is_waived);
  const MutationSurvey survey{engine.project(), links,
                              ReachIndex(engine.project().suite(), links, reach.take_reaches())};
  RunOptions for_mutants = options;
  for_mutants.timeout = std::min(options.timeout, patience_after(results.baseline));
  std::vector<MutantVerdict> verdicts(mutants.size());
  const auto make_worker = [&]() -> run::Job {
    return [&, judge = std::make_shared<MutantJudge>(survey, for_mutants)](std::size_t i) {
      verdicts[i] = judge->judge(mutants[i]);
      return verdicts[i].kind == Kind::NotSetUp ? run::Then::EndRun : run::Then::GoOn;
    };
  };
  std::size_t tried = 0;
  std::size_t survivors = 0;
  run::run_jobs(mutants.size(), for_mutants, make_worker, [&](std::span<const std::size_t> finished) {
    tried += finished.size();
    for (const std::size_t i : finished) survivors += verdicts[i].kind == Kind::Survived ? 1 : 0;
    if (progress) progress(tried, mutants.size(), survivors);
  });
  if (options.stop != nullptr && *options.stop)
    throw Error("Stopped before every mutant was tried, so there is no score.");

  add_verdicts(results, std::move(mutants), verdicts, survey.reach);
  return results;
}

}  // namespace sqlrun::analysis
