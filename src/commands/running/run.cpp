// RunAll, Run, RunFailed, RunNew and run_other_tests(): the same steps, with a different choice of tests.

#include <fmt/format.h>

#include <algorithm>

#include "api/open_engine.hpp"
#include "commands/command.hpp"
#include "commands/running/coverage.hpp"
#include "commands/running/other_tests.hpp"
#include "commands/running/run_record.hpp"
#include "commands/running/run_warnings.hpp"
#include "commands/running/snapshot_update.hpp"
#include "run/selection.hpp"
#include "source/fault.hpp"

namespace sqlrun::commands {
namespace {

enum class Scope { All, Named, Failed, New, OtherTests };

/// Lets the front kill the command for as long as it lives.
struct Killable {
  explicit Killable(Front& owner) : front(owner) { front.set_killable(true); }
  ~Killable() { front.set_killable(false); }
  Front& front;
};

std::vector<TestId> choose_by_name(const run::Engine& engine, const Settings& settings,
                                   results::Store& store) {
  store.remember(results::Remembered::ChosenTests);  // A wrong name leaves no test unrun.
  Selection selection = settings.selection;
  if (selection.names.empty()) selection.names = store.last_names();
  if (selection.names.empty()) {
    throw Error("Run needs a name, as there is no earlier Run to repeat. `sqlrun RunAll` runs every test.");
  }
  std::vector<TestId> chosen = run::select(engine.tests(), selection, settings.project.on_diagnostic);
  store.remember_names(selection.names);
  return chosen;
}

std::vector<TestId> choose_tests(const run::Engine& engine, const Settings& settings, Scope scope,
                                 results::Store& store) {
  if (scope == Scope::Named) return choose_by_name(engine, settings, store);
  std::vector<TestId> chosen =
      run::select(engine.tests(), settings.selection, settings.project.on_diagnostic);
  if (scope == Scope::All || scope == Scope::OtherTests) return chosen;
  const results::History history = store.history();
  if (scope == Scope::Failed) {
    const std::vector<bool> again = history.to_run_again(engine.tests());
    std::erase_if(chosen, [&](TestId id) { return !again[id]; });
  } else {
    std::erase_if(chosen, [&](TestId id) { return !history.is_new(engine.tests()[id]); });
  }
  return chosen;
}

void say_nothing_to_run(const Settings& settings, Scope scope, results::Store& store, Front& front) {
  std::string why = fmt::format("shard {}/{} is empty", settings.selection.shard, settings.selection.shards);
  if (scope == Scope::Failed) {
    why = "no test failed last time";
    if (!store.history().failed_tests.empty()) why += " among those that these sources and options choose";
  }
  if (scope == Scope::New) why = "no class is new or changed";
  (settings.format == Format::Text ? front.out() : front.err()) << "No tests to run: " << why << ".\n";
}

std::vector<TestResult> run_chosen(const run::Engine& engine, std::span<const TestId> chosen,
                                   const Settings& settings, RunRecord& record, Front& front) {
  if (const auto seed = settings.run.shuffle_seed) {
    front.tell(fmt::format("Shuffled with seed {0}: repeat with --shuffle={0}", *seed));
  }
  const ProgressLine progress{settings, front};
  std::size_t done = 0;
  std::size_t red = 0;
  const Progress count = [&](std::span<const std::size_t> finished, std::span<const TestResult> results) {
    done += finished.size();
    for (const std::size_t place : finished) red += failed(results[place]) ? 1 : 0;
    progress.show(fmt::format("Running: {}/{}{}", done, chosen.size(),
                              red == 0 ? "" : fmt::format(", {} failed", red)));
  };
  count({}, {});
  return record.run(engine, chosen, count);
}

std::unique_ptr<const run::Engine> load_project(const Settings& settings) {
  return api::open_engine(settings.project, settings.run.jobs);
}

ExitStatus load_run_and_report(const Settings& settings, Scope scope, const EngineLoader& load,
                               RunWarnings& warnings, RunRecord& record, Front& front) {
  record.throw_if_faulty();
  reserve_output(settings.lcov, settings);
  reserve_output(settings.cobertura, settings);
  std::unique_ptr<Coverage> coverage;
  std::unique_ptr<const run::Engine> plain_engine;
  source::while_doing("loading the sources", [&] {
    const Killable while_loading(front);  // The reports already say that the run did not finish.
    settings.run.on_diagnostic({.severity = Diagnostic::Severity::Debug, .message = "loading the sources"});
    if (settings.measures_coverage()) coverage = std::make_unique<Coverage>(settings);
    if (!coverage) plain_engine = load(settings);
  });
  const run::Engine& engine = coverage ? coverage->engine() : *plain_engine;
  const std::vector<TestId> chosen = choose_tests(engine, settings, scope, record.store());
  record.set_warnings(warnings.gathered(engine.warnings()));
  if (chosen.empty()) say_nothing_to_run(settings, scope, record.store(), front);
  const std::vector<TestResult> results = run_chosen(engine, chosen, settings, record, front);
  record.finish(results, coverage ? coverage->html_sections() : std::vector<report::HtmlSection>());
  if (coverage) coverage->report(front);
  if (settings.run.update_snapshots) finish_snapshot_update(settings, scope == Scope::All, results, front);
  return std::ranges::any_of(results, failed) ? ExitStatus::Failed : ExitStatus::Passed;
}

results::Remembered remembered_of(Scope scope) {
  if (scope == Scope::OtherTests) return results::Remembered::Nothing;
  return scope == Scope::Failed ? results::Remembered::ChosenTests : results::Remembered::All;
}

ExitStatus run_scope(Settings settings, Scope scope, Front& front, const EngineLoader& load = load_project) {
  settings.run.stop = &front.stop_flag();
  const bool report_shows_warnings =
      settings.format == Format::Text && settings.detail != TextStyle::Detail::Quiet;
  RunWarnings warnings(settings.project.on_diagnostic, report_shows_warnings && front.has_one_destination());
  RunRecord record(settings, front, remembered_of(scope));
  ExitStatus status{};
  try {
    status = load_run_and_report(settings, scope, load, warnings, record, front);
  } catch (const std::exception& error) {
    const std::string reason = source::describe(error, "running the tests");
    warnings.log_held();
    record.set_warnings(warnings.gathered());
    record.abandon(reason);
    throw Error(reason);
  }
  record.throw_if_faulty();
  return status;
}

}  // namespace

ExitStatus run_other_tests(const Settings& settings, Front& front, const EngineLoader& load) {
  return run_scope(settings, Scope::OtherTests, front, load);
}

ExitStatus run_all_command(const Settings& settings, Front& front) {
  return run_scope(settings, Scope::All, front);
}
ExitStatus run_command(const Settings& settings, Front& front) {
  return run_scope(settings, Scope::Named, front);
}
ExitStatus run_failed_command(const Settings& settings, Front& front) {
  return run_scope(settings, Scope::Failed, front);
}
ExitStatus run_new_command(const Settings& settings, Front& front) {
  return run_scope(settings, Scope::New, front);
}

}  // namespace sqlrun::commands
