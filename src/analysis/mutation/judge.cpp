#include "analysis/mutation/judge.hpp"

#include <algorithm>

#include "run/warnings.hpp"
#include "source/fault.hpp"

namespace sqlrun::analysis {
namespace {

using VerdictKind = MutantVerdict::Kind;

MutantVerdict not_set_up(const std::exception& error) {
  return {VerdictKind::NotSetUp, source::describe(error, "trying a mutant")};
}

}  // namespace

/// Stands between a mutant and the tests that run on a slice. A mutant may send a test down a path that it
/// never took before, to a table that the slice lacks.
class MutantJudge::SliceGuard final : public ReachRecorder {
 public:
  using ReachRecorder::ReachRecorder;

  void observe_for(LiveMutant& mutant) {
    mutant_ = &mutant;
    take();
  }

  static bool stays_within(const Reach& reach, const Slice& slice) {
    return !reach.whole_schema &&
           (!reach.sees_empty_children || slice.children == SchemaLinks::Children::All) &&
           std::ranges::all_of(reach.named, [&](TableId table) { return slice.used.contains(table); });
  }

  void helper_starts(db::Connection& connection, std::string_view name) override {
    mutant_->helper_starts(connection, name);
  }
  void helper_ended(db::Connection& connection, std::string_view name) override {
    mutant_->helper_ended(connection, name);
  }
  void statement_starts(const lang::Statement& statement) override {
    mutant_->statement_starts(statement);
    ReachRecorder::statement_starts(statement);
  }
  void sql_failed(const db::SqlError& error) override {
    ReachRecorder::sql_failed(error);
    mutant_->sql_failed(error);
  }
  const lang::Procedure& version_of(const lang::Procedure& procedure) override {
    return mutant_->version_of(procedure);
  }

 private:
  LiveMutant* mutant_ = nullptr;
};

MutantJudge::MutantJudge(const MutationSurvey& survey, const RunOptions& options)
    : survey_(survey),
      options_(options),
      guard_(std::make_unique<SliceGuard>(survey.project.catalog(), survey.links)),
      worker_(survey.project, options) {}

MutantJudge::~MutantJudge() = default;

MutantVerdict MutantJudge::judge(const Mutant& mutant) {
  std::vector<std::size_t> tests = survey_.reach.tests_reaching(mutant);
  // Neighbouring mutants tend to be killed by the same test, so that one goes first.
  std::rotate(tests.begin(), std::ranges::find(tests, last_killer_), tests.end());
  try {
    const void* subject =
        std::visit([](const auto& mutation) -> const void* { return mutation.original; }, mutant.mutation);
    if (slice_is_for_ != subject) slice_ = slice_for(mutant, tests);
    slice_is_for_ = subject;
    const std::optional<MutantVerdict> verdict = slice_ ? try_on(&*slice_, mutant, tests) : std::nullopt;
    return verdict ? *verdict : try_on(nullptr, mutant, tests).value();
  } catch (const std::exception& error) {
    return not_set_up(error);
  }
}

bool MutantJudge::starts_from_base(std::size_t test) const {
  return survey_.project.suite().tests[test].fixture == nullptr;
}

std::optional<MutantJudge::Slice> MutantJudge::slice_for(const Mutant& mutant,
                                                         const std::vector<std::size_t>& tests) {
  if (!survey_.slicer.is_useful()) return std::nullopt;
  const auto* of_schema = std::get_if<SchemaMutation>(&mutant.mutation);
  TableIds named = of_schema != nullptr ? survey_.probes.tables_probed(*of_schema->original) : TableIds();
  auto children = SchemaLinks::Children::WithRows;
  for (const std::size_t test : tests) {
    if (!starts_from_base(test)) continue;
    const Reach& reach = survey_.reach.of(test);
    if (reach.whole_schema) return std::nullopt;
    if (reach.sees_empty_children) children = SchemaLinks::Children::All;
    named.insert(reach.named.begin(), reach.named.end());
  }
  Extent extent = survey_.links.extent_of(named, children);
  std::optional<db::Image> image = extent.whole_schema ? std::nullopt : survey_.slicer.slice(extent.needed);
  if (!image || !passes_on(*image, tests)) return std::nullopt;
  return Slice{std::move(*image), std::move(extent.used), children};
}

// A test that failed for want of something that the slice lacks would seem to kill every mutant.
bool MutantJudge::passes_on(const db::Image& image, const std::vector<std::size_t>& tests) {
  worker_.use({.vary = [image](const db::Image& /*base*/, const load::Fixture* /*none*/) { return image; }});
  return std::ranges::none_of(tests, [&](std::size_t test) {
    if (!starts_from_base(test)) return false;
    TestResult result = worker_.run(test);
    run::apply_warnings(result, options_);
    return failed(result);
  });
}

/// With no slice, on the whole database. None if a test left the slice.
std::optional<MutantVerdict> MutantJudge::try_on(const Slice* slice, const Mutant& mutant,
                                                 const std::vector<std::size_t>& tests) {
  if (!bring_to_life(slice, mutant)) return MutantVerdict{VerdictKind::DoesNotCompile};
  MutantVerdict verdict{VerdictKind::Survived};
  for (const std::size_t test : tests) {
    MutantVerdict by_test = run_test(test);
    const Reach reach = guard_->take();
    if (slice != nullptr && starts_from_base(test) && !SliceGuard::stays_within(reach, *slice))
      return std::nullopt;
    if (by_test.kind > verdict.kind) verdict = std::move(by_test);
    if (verdict.kind != VerdictKind::Killed) continue;
    last_killer_ = test;
    break;
  }
  return verdict;
}

/// Sets the worker to run its tests against the mutant. False if that does not compile.
bool MutantJudge::bring_to_life(const Slice* slice, const Mutant& mutant) {
  const db::Image& base = slice != nullptr ? slice->image : survey_.project.base();
  sqlite::Instruments instruments{.outcome_only = true};
  if (const auto* of_schema = std::get_if<SchemaMutation>(&mutant.mutation)) {
    live_ = LiveMutant::of(*of_schema, base, survey_.probes);
  } else {
    if (!base_) base_.emplace(survey_.project.base());
    live_ = LiveMutant::of(std::get<ProcedureMutation>(mutant.mutation), *base_);
  }
  if (!live_) return false;
  if (slice != nullptr || std::holds_alternative<SchemaMutation>(mutant.mutation)) {
    instruments.vary = [this, base](const db::Image& image, const load::Fixture* fixture) {
      return live_->vary(fixture == nullptr ? base : image, fixture);
    };
  }
  guard_->observe_for(*live_);
  instruments.observer = slice != nullptr ? static_cast<exec::Observer*>(guard_.get()) : live_.get();
  worker_.use(std::move(instruments));
  return true;
}

MutantVerdict MutantJudge::run_test(std::size_t test) {
  try {
    TestResult result = worker_.run_or_throw(test);
    run::apply_warnings(result, options_);
    const std::set<std::string> mistakes = live_->take_mistakes();
    if (!failed(result)) return {VerdictKind::Survived};
    // A fixture is built before the mutant is applied, so the mutant cannot be why it failed.
    if (worker_.fixture_failed()) return {VerdictKind::NotSetUp, result.message};
    const bool only_its_own_mistakes = std::ranges::includes(survey_.reach.of(test).mistakes, mistakes);
    return {only_its_own_mistakes ? VerdictKind::Killed : VerdictKind::DoesNotCompile};
  } catch (const std::exception& error) {
    return not_set_up(error);
  }
}

}  // namespace sqlrun::analysis
