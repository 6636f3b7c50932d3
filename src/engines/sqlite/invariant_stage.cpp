// The stage that takes the place of a test's body when the test is an invariant.

#include <fmt/format.h>

#include <utility>

#include "engines/sqlite/stages.hpp"
#include "exec/expectation.hpp"
#include "exec/on_exit.hpp"
#include "exec/warning.hpp"
#include "invariant/search.hpp"
#include "text/plural.hpp"

namespace sqlrun::sqlite {
namespace {

std::string listed_steps(const std::vector<std::string>& lines) {
  std::string listed;
  for (const std::string& line : lines) listed += "\n    " + line;
  return listed;
}

std::string these_steps(std::size_t count) {
  return count == 1 ? "this step" : fmt::format("these {} steps", count);
}

std::string heading_of(const invariant::Counterexample& example) {
  const std::string steps = these_steps(example.steps);
  if (example.breach.in_step)
    return example.steps == 1 ? "This step goes wrong:" : "The last of " + steps + " goes wrong:";
  return fmt::format("The invariant {} {}",
                     example.breach.is_failure ? "does not hold" : "stops with an error",
                     example.steps == 0 ? "at the start, before any step." : "after " + steps + ":");
}

/// None unless some subject was refused every time.
std::optional<Verdict> judge_idle(const std::vector<invariant::Idle>& subjects, exec::TestState& state) {
  using Why = invariant::Idle::Why;
  Verdict verdict;
  for (const invariant::Idle& idle : subjects) {
    if (idle.why == Why::AlwaysRaised) {
      exec::warn(
          state, {&idle.site, 1},
          fmt::format("no {} of {} was accepted, and one raised an error that is no constraint's: {}",
                      invariant::name_of(idle.kind), idle.name, idle.refusal),
          fmt::format("Mend what raises it, or leave {} out of steps=(...).", invariant::name_of(idle.kind)));
      continue;
    }
    if (idle.why == Why::NeverInserted) {
      exec::warn(
          state, {&idle.site, 1},
          fmt::format("no insert of {} was accepted. The last was refused: {}", idle.name, idle.refusal),
          fmt::format(
              "Name a procedure that adds rows to {} in its place, or leave insert out of steps=(...).",
              idle.name));
      continue;
    }
    if (idle.why == Why::NullFromTrigger) {
      exec::warn(
          state, {&idle.site, 1},
          fmt::format("a trigger wrote a NULL that made a sound {} of {} fail: {}",
                      invariant::name_of(idle.kind), idle.name, idle.refusal),
          fmt::format(
              "Make the trigger cope with NULL, or have it refuse the step with RAISE. One such step: {}",
              idle.step));
      continue;
    }
    if (idle.why == Why::ChangedNothing) {
      exec::warn(state, {&idle.site, 1}, fmt::format("no call of {} changed a row", idle.name),
                 fmt::format("Add the rows that {} needs in setup, or name their table in the invariant too.",
                             idle.name));
      continue;
    }
    verdict.message +=
        fmt::format("No step on {} was ever accepted. The last was refused: {}\n", idle.name, idle.refusal);
    if (verdict.trace.empty()) verdict.trace = {idle.site};
  }
  if (verdict.message.empty()) return std::nullopt;
  verdict.message +=
      "Add the rows that it needs in setup, or name a procedure that writes it in the right way.";
  return verdict;
}

}  // namespace

std::optional<Verdict> Stages::invariant(bool shrinks) {
  if (session_.connection().in_transaction()) {
    return Verdict{.message =
                       "An invariant's steps commit, so it cannot start inside the transaction that setup "
                       "left open. End that with COMMIT;",
                   .trace = session_.state().transaction ? session_.state().transaction->begun_at()
                                                         : std::vector<CallSite>()};
  }
  invariant::Findings findings;
  if (std::optional<Verdict> unfit = judge("", [&] { findings = search_for_steps(shrinks); })) return unfit;
  if (findings.interruption) return show(*findings.interruption, findings.sequences);
  if (findings.counterexample) return show(*findings.counterexample);
  // The rule runs once more, on the test's own session, so that its output and its cleanup are as usual.
  const bool asserted = session_.state().asserted;
  std::optional<Verdict> verdict = body(0);
  session_.state().asserted = session_.state().asserted || asserted;
  return verdict ? verdict : judge_idle(findings.idle, session_.state());
}

invariant::Findings Stages::search_for_steps(bool shrinks) {
  // An observer follows one connection at a time.
  session_.observe(nullptr);
  const exec::OnExit observe_again([this] { session_.observe(observer_); });
  exec::TestState& state = session_.state();
  state.asserted = state.expectation.has_value();
  const auto rule = [this](exec::Session& session) {
    exec::run_expecting([&] { session.call(*test_.routine, test_.arguments); }, session.state().expectation,
                        session.state());
  };
  invariant::Playground playground(project_.program(), session_, rule,
                                   {.observer = observer_,
                                    .max_memory = options_.max_memory,
                                    .uses_transactions = options_.isolation == Isolation::Transaction});
  invariant::Findings findings =
      invariant::search(*test_.invariant, test_.routine->procedure(), project_.program(), playground,
                        {.seed = options_.seed, .shrinks = shrinks});
  state.asserted = playground.asserted();
  if (!findings.counterexample && !findings.interruption) state.warnings = playground.warnings();
  return findings;
}

// The verdict is that of the printed text, run as it would be in a test. So what is shown does fail.
Verdict Stages::show(const invariant::Counterexample& example) {
  start_clock();
  std::optional<Verdict> verdict = judge("", [&] {
    invariant::run_text(session_, text::join(example.lines, "\n"));
    invariant::require_no_transaction(session_);
  });
  const bool stopped_in_step = verdict.has_value();
  if (!verdict && !example.breach.in_step) verdict = body(0);
  std::string doubt;
  if (!verdict || stopped_in_step != example.breach.in_step) {
    verdict = judge("", [&] { std::rethrow_exception(example.breach.stop); });
    if (!session_.connection().watchdog().stopped())
      doubt =
          "\nIt did not happen again when the steps were repeated. It may depend on the clock or on "
          "random().";
  }
  verdict->message =
      fmt::format("{}{}\n{}{}", heading_of(example), listed_steps(example.lines), verdict->message, doubt);
  return std::move(*verdict);
}

Verdict Stages::show(const invariant::Interruption& interruption, std::size_t sequences) {
  Verdict verdict = judge("", [&] { std::rethrow_exception(interruption.stop); }).value();
  if (session_.connection().watchdog().stopped()) return verdict;
  verdict.message += fmt::format("\nThe invariant had finished {} of its {}.", sequences,
                                 text::counted(test_.invariant->runs, "run"));
  if (!interruption.lines.empty())
    verdict.message += " The next had come this far:" + listed_steps(interruption.lines);
  return verdict;
}

}  // namespace sqlrun::sqlite
