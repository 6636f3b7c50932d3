#include <fmt/format.h>

#include <algorithm>

#include "analysis/mutation/mutation_report.hpp"
#include "commands/command.hpp"
#include "commands/outputs.hpp"
#include "commands/strict.hpp"
#include "engines/sqlite/engine.hpp"
#include "report/atomic_file.hpp"
#include "run/selection.hpp"
#include "sqlrun/error.hpp"

namespace sqlrun::commands {
namespace {

analysis::MutationResults try_mutants(const sqlite::Engine& engine, const analysis::Narrowing& narrowing,
                                      const Settings& settings, Front& front) {
  RunOptions options = settings.run;
  options.stop = &front.stop_flag();
  options.keep.clear();  // The settings file may name a folder for the ordinary runs.
  const ProgressLine progress{settings, front};
  return analysis::run_mutants(
      engine, run::select(engine.tests(), settings.selection, options.on_diagnostic), narrowing, options,
      [&](std::size_t tried, std::size_t all, std::size_t survived) {
        progress.show(fmt::format("Mutants: {}/{}, {} survived", tried, all, survived));
      });
}

[[noreturn]] void refuse_to_score_nothing(const analysis::MutationResults& results) {
  if (results.waived + results.uncompilable == 0) {
    throw Error(
        "There is no mutant, so there is no score: the sources have nothing that Mutate can change. Name the "
        "files of the schema and the procedures as well as the tests.");
  }
  throw Error(fmt::format(
      "No mutant{} counts, so there is no score: {} waived, {} did not compile. {}",
      results.narrowing.narrows() ? " that " + results.narrowing.options() + " chooses" : "", results.waived,
      results.uncompilable,
      results.waived > 0 ? "Remove a `-- sqlrun:waive` comment, or do not run Mutate on these sources."
                         : "Check that all the files of the schema and the procedures are loaded."));
}

}  // namespace

ExitStatus mutate_command(const Settings& settings, Front& front) {
  reserve_output(settings.html, settings);
  const analysis::Narrowing narrowing(settings.only, settings.kinds);
  const sqlite::Engine engine(settings.project, settings.run.jobs);
  if (fails_strictly(engine.warnings(), settings)) {
    front.tell("No mutant was tried.");
    return ExitStatus::Failed;
  }
  const analysis::MutationResults results = try_mutants(engine, narrowing, settings, front);
  if (std::ranges::any_of(results.baseline, failed)) {
    write_report(results.baseline, Format::Text, front.err(), {.detail = TextStyle::Detail::Quiet});
    front.tell("No mutant was tried: the tests must pass first.");
    return ExitStatus::Failed;
  }
  if (results.counted() == 0) refuse_to_score_nothing(results);
  front.out() << (settings.format == Format::Json ? analysis::mutation_json(results)
                                                  : analysis::mutation_text(results));
  if (!settings.html.empty()) report::write_atomically(settings.html, analysis::mutation_html(results));
  const std::string narrowed = narrowing.narrows() ? ", narrowed by " + narrowing.options() + "," : "";
  if (results.score() >= settings.min_score.value_or(0)) {
    if (settings.min_score && narrowing.narrows())
      front.tell(fmt::format("The score{} meets --min-score {}.", narrowed, *settings.min_score));
    return ExitStatus::Passed;
  }
  front.tell(fmt::format("The score{} is below --min-score {}.", narrowed, settings.min_score.value_or(0)));
  return ExitStatus::Failed;
}

}  // namespace sqlrun::commands
