#include "invariant/search.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <map>
#include <set>
#include <utility>

#include "invariant/shrink.hpp"
#include "invariant/step_maker.hpp"

namespace sqlrun::invariant {
namespace {

// Sequences for a subject that the runs have not exercised in every way.
constexpr std::size_t second_chances = 20;
// Shrinking can get stuck, so a few more sequences are tried for the same fault, and the shortest is shown.
constexpr std::size_t further_failures = 3;
constexpr std::size_t further_sequences = 60;
// The solver's allowance, in the units of ScratchDatabase::work(). It keeps the cost in proportion to the
// runs.
constexpr std::int64_t work_at_first = 10'000;
constexpr std::int64_t work_for_each_step = 25;

/// Takes the steps from the start, and drops those that are refused or that follow a breach.
std::optional<Breach> replay_on(Playground& playground, Steps& steps) {
  playground.restart();
  Steps taken;
  std::optional<Breach> breach;
  for (auto first = steps.begin(); first != steps.end() && !breach;) {
    const auto last = std::find_if(first, steps.end() - 1, [](const Step& step) { return !step.defers; });
    const std::span<Step> together(first, last + 1);
    first = last + 1;
    StepOutcome outcome = playground.take(together);
    if (std::holds_alternative<Refused>(outcome)) continue;
    if (auto* wrong = std::get_if<Breach>(&outcome)) breach = std::move(*wrong);
    if (!breach && !last->is_parent) breach = playground.check();
    std::ranges::move(together, std::back_inserter(taken));
  }
  steps = std::move(taken);
  return breach;
}

class Search {
 public:
  Search(const Plan& plan, Targets& targets, Playground& playground, SearchOptions options)
      : plan_(plan),
        targets_(targets),
        playground_(playground),
        options_(options),
        tallies_(targets.actors().size()) {}

  Findings run() && {
    try {
      breach_ = playground_.check();
      if (!breach_) explore();
      if (breach_ && options_.shrinks && !best_.empty()) minimise();
    } catch (const exec::Stop&) {
      interrupt();
    } catch (const db::SqlError&) {
      interrupt();
    }
    if (breach_) {
      findings_.counterexample = {*breach_, lines_of(best_), best_.size()};
    } else if (!findings_.interruption) {
      list_idle_subjects();
    }
    return std::move(findings_);
  }

 private:
  struct Tally {
    bool changed_rows = false;
    std::string refusal = "none was tried";
    std::set<StepKind> kinds_tried;
    std::set<StepKind> kinds_accepted;
    std::map<StepKind, std::string> errors;
    std::string refusal_of_insert;
    bool only_constraints_refused_inserts = true;
  };
  struct Move {
    std::size_t actor = 0;
    StepKind kind = StepKind::Insert;
  };

  /// Call it while the exception is being handled. A fault that was found stands, though not fully shrunk.
  void interrupt() {
    if (breach_) return;
    findings_.interruption = {std::current_exception(), lines_of(current_)};
    try {
      playground_.check_watchdog();
    } catch (const exec::Stop&) {
      findings_.interruption->stop = std::current_exception();
    }
  }

  bool is_idle(std::size_t actor) const {
    return tallies_[actor].kinds_accepted.empty() ||
           (targets_.actors()[actor].may_write && !tallies_[actor].changed_rows);
  }

  bool has_untried_kind(std::size_t actor) const {
    return tallies_[actor].kinds_tried.size() < targets_.actors()[actor].kinds.size();
  }

  /// A RAISE says that a table takes no new rows. A constraint only says that these rows were wrong.
  bool lacks_inserts(std::size_t actor) const {
    const Tally& tally = tallies_[actor];
    return tally.kinds_tried.contains(StepKind::Insert) && !tally.kinds_accepted.contains(StepKind::Insert) &&
           tally.only_constraints_refused_inserts;
  }

  bool needs_more_steps(std::size_t actor) const {
    return is_idle(actor) || has_untried_kind(actor) || lacks_inserts(actor);
  }

  void explore() {
    while (!breach_ && findings_.sequences < plan_.runs) breach_ = run_sequence();
    for (std::size_t actor = 0; actor < tallies_.size(); ++actor) {
      for (std::size_t i = 0; !breach_ && i < second_chances && needs_more_steps(actor); ++i)
        breach_ = run_sequence(actor);
    }
    best_ = std::move(current_);
  }

  void minimise() {
    const Replay same_fault = [&](Steps steps) {
      const std::optional<Breach> breach = replay_on(playground_, steps);
      return breach && breach->is_like(*breach_) ? std::optional(std::move(steps)) : std::nullopt;
    };
    shrink(best_, same_fault);
    for (std::size_t i = 0, found = 0; i < further_sequences && found < further_failures && best_.size() > 2;
         ++i) {
      const std::optional<Breach> breach = run_sequence();
      if (!breach || !breach->is_like(*breach_)) continue;
      ++found;
      shrink(current_, same_fault);
      if (is_simpler(current_, best_)) best_ = current_;
    }
  }

  /// Each sequence leaves out some moves and favours others. That builds up states which an even mix, with
  /// its deletes undoing its inserts, seldom reaches.
  std::vector<Move> mix_of_moves(Random& random, std::optional<std::size_t> favourite) const {
    const std::vector<Actor>& actors = targets_.actors();
    const std::size_t certain = favourite ? *favourite : random.below(actors.size());
    const std::size_t presence = random.one_of(std::array<std::size_t, 3>{35, 70, 100});
    std::vector<Move> moves;
    for (std::size_t actor = 0; actor < actors.size(); ++actor) {
      if (actor != certain && !random.percent(presence)) continue;
      for (const StepKind kind : actors[actor].kinds) {
        const std::size_t least = kind == actors[actor].kinds.front() ? 1 : 0;
        const std::size_t weight = random.one_of(std::array<std::size_t, 4>{least, 1, 2, 4});
        moves.insert(moves.end(), kind == StepKind::Delete ? weight : 2 * weight, {actor, kind});
      }
    }
    return moves;
  }

  std::optional<Breach> run_sequence(std::optional<std::size_t> favourite = {}) {
    constexpr std::size_t long_one_in = 10;
    Random random(options_.seed, findings_.sequences);
    const std::vector<Move> moves = mix_of_moves(random, favourite);
    std::size_t length = 12 + random.below(20 + 2 * std::min<std::size_t>(tallies_.size(), 10));
    if (findings_.sequences % long_one_in == long_one_in - 1) length *= 3;
    current_.clear();
    playground_.restart();
    StepMaker maker(targets_, playground_, random);
    std::optional<Breach> breach;
    for (std::size_t i = 0; i < length && !breach; ++i)
      breach = take_a_step(random.one_of(moves), maker, random);
    ++findings_.sequences;
    return breach;
  }

  std::optional<Breach> take_a_step(Move move, StepMaker& maker, Random& random) {
    const Actor& actor = targets_.actors()[move.actor];
    allowance_ += work_for_each_step;
    const bool needs_a_row = move.kind == StepKind::Update || move.kind == StepKind::Delete;
    if (needs_a_row && std::ranges::count(actor.kinds, StepKind::Insert) > 0 &&
        actor.target->rows(playground_.connection()).empty())
      move.kind = StepKind::Insert;
    StepOutcome outcome = attempt(actor, move.kind, Care::Bold, maker);
    if (std::holds_alternative<Refused>(outcome) && move.kind != StepKind::Delete) {
      const bool solves = allowance_ > 0 && random.percent(60);
      const std::int64_t work_before = targets_.work();
      outcome = attempt(actor, move.kind, solves ? Care::Solved : Care::Typical, maker);
      if (solves) allowance_ -= targets_.work() - work_before;
    }
    if (auto* breach = std::get_if<Breach>(&outcome)) return std::move(*breach);
    Tally& tally = tallies_[move.actor];
    tally.kinds_tried.insert(move.kind);
    if (auto* refused = std::get_if<Refused>(&outcome)) {
      if (!refused->is_by_design) tally.errors[move.kind] = refused->why;
      if (move.kind == StepKind::Insert) {
        tally.refusal_of_insert = refused->why;
        if (!refused->is_by_constraint) tally.only_constraints_refused_inserts = false;
      }
      tally.refusal = std::move(refused->why);
      return std::nullopt;
    }
    tally.kinds_accepted.insert(move.kind);
    tally.changed_rows = tally.changed_rows || std::get<Accepted>(outcome).changed_rows;
    return playground_.check();
  }

  StepOutcome attempt(const Actor& actor, StepKind kind, Care care, StepMaker& maker) {
    playground_.check_watchdog();
    std::variant<Steps, StepOutcome> made = maker.make(actor, kind, care);
    if (auto* none = std::get_if<StepOutcome>(&made)) return std::move(*none);
    const std::size_t first = current_.size();
    std::ranges::move(std::get<Steps>(made), std::back_inserter(current_));
    StepOutcome outcome = playground_.take(std::span(current_).subspan(first));
    if (const auto* refused = std::get_if<Refused>(&outcome)) {
      if (refused->is_null_from_trigger)
        note_null_from_trigger(*actor.subject, current_.back(), refused->why);
      current_.resize(first);
    }
    return outcome;
  }

  /// The constraint keeps the rule true, so nothing else would show such a fault. The shortest step is kept.
  void note_null_from_trigger(const Subject& subject, const Step& step, const std::string& refusal) {
    const Idle found{
        Idle::Why::NullFromTrigger, site_of(subject), subject.shown(), refusal, step.kind, text_of(step)};
    Idle& known = nulls_from_triggers_.try_emplace({found.name, step.kind}, found).first->second;
    if (found.step.size() < known.step.size()) known = found;
  }

  void list_idle_subjects() {
    for (const auto& [key, found] : nulls_from_triggers_) findings_.idle.push_back(found);
    for (std::size_t actor = 0; actor < tallies_.size(); ++actor) {
      const Subject& subject = *targets_.actors()[actor].subject;
      const Tally& tally = tallies_[actor];
      const auto add = [&](Idle::Why why, const std::string& refusal, StepKind kind = StepKind::Call) {
        findings_.idle.push_back({why, site_of(subject), subject.shown(), refusal, kind, ""});
      };
      if (is_idle(actor)) {
        add(tally.kinds_accepted.empty() ? Idle::Why::AlwaysRefused : Idle::Why::ChangedNothing,
            tally.refusal);
        continue;
      }
      if (lacks_inserts(actor)) add(Idle::Why::NeverInserted, tally.refusal_of_insert);
      for (const auto& [kind, error] : tally.errors) {
        if (!tally.kinds_accepted.contains(kind)) add(Idle::Why::AlwaysRaised, error, kind);
      }
    }
  }

  const Plan& plan_;
  Targets& targets_;
  Playground& playground_;
  SearchOptions options_;
  std::vector<Tally> tallies_;
  std::map<std::pair<std::string, StepKind>, Idle> nulls_from_triggers_;
  std::int64_t allowance_ = work_at_first;
  Steps current_;
  std::optional<Breach> breach_;
  Steps best_;  ///< The simplest steps so far that lead to `breach_`.
  Findings findings_;
};

}  // namespace

Findings search(const Plan& plan, const lang::Procedure& body, const exec::Program& program,
                Playground& playground, SearchOptions options) {
  try {
    Targets targets(plan, body, program, playground);
    return Search(plan, targets, playground, options).run();
  } catch (const db::SqlError&) {
    playground.check_watchdog();
    throw;
  }
}

}  // namespace sqlrun::invariant
