#include "engines/sqlite/stages.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "db/messages.hpp"
#include "engines/sqlite/end_warnings.hpp"
#include "exec/expectation.hpp"
#include "source/fault.hpp"

namespace sqlrun::sqlite {

void Stages::allow(std::chrono::duration<double> time) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::duration<double> as_good_as_never = std::chrono::hours(24 * 365);
  allowed_ = time;
  session_.connection().watchdog() = {
      Clock::now() + std::chrono::duration_cast<Clock::duration>(std::min(time, as_good_as_never)),
      options_.stop};
}

void Stages::start_clock() { allow(test_.timeout.value_or(options_.timeout)); }

std::optional<Verdict> Stages::fixture() {
  if (test_.fixture == nullptr) return std::nullopt;
  const load::Past* past = test_.past();
  return judge("the fixture", [&] {
    for (const exec::Routine* step : test_.fixture->steps) {
      // A generated helper is written on first use, so that is done before the clock starts. Tests share a
      // fixture, so one test's short timeout does not apply to it.
      step->procedure();
      allow(std::max(options_.timeout, RunOptions().timeout));
      if (past != nullptr && step == test_.fixture->steps.front()) past->make_room(*step, session_);
      session_.call(*step);
    }
    if (session_.connection().in_transaction())
      throw exec::Aborted("it left a transaction open. End it with COMMIT;");
    if (past == nullptr) return;
    past->restore_the_rest(session_.connection());
    past->enter(session_);
  });
}

std::optional<Verdict> Stages::setup() {
  if (test_.test_class->setup == nullptr) return std::nullopt;
  return judge("setup", [&] { session_.call(*test_.test_class->setup); });
}

std::optional<Verdict> Stages::opening(std::size_t count) {
  return judge("", [&] {
    exec::Frame frame{.procedure = &test_.routine->procedure()};
    for (std::size_t i = 0; i < count; ++i) session_.run(frame.procedure->body[i], frame);
  });
}

std::optional<Verdict> Stages::body(std::size_t already_run) {
  exec::TestState& state = session_.state();
  // Tests share a fixture, so its warnings get their place only here.
  const source::Span name = test_.routine->procedure().name.span;
  for (Diagnostic& warning : state.warnings) {
    if (warning.place.file.empty()) warning.place = {.file = name.file->path(), .line = name.line()};
  }
  state.asserted = state.expectation.has_value();
  EndWarnings end_warnings(state);
  const auto call_test = [&] {
    try {
      session_.call(*test_.routine, test_.arguments, already_run);
    } catch (const exec::Raised& error) {
      end_warnings.note_error(error);
      throw;
    }
  };
  return judge("", [&] {
    exec::run_expecting(call_test, state.expectation, state);
    end_warnings.warn();
  });
}

std::optional<Verdict> Stages::cleanup() {
  std::optional<Verdict> first;
  for (const exec::Routine* routine : test_.test_class->cleanups) {
    start_clock();
    session_.state().expectation.reset();
    std::optional<Verdict> verdict = judge(text::fold(routine->procedure().name.name), [&] {
      exec::run_expecting([&] { session_.call(*routine); }, session_.state().expectation, session_.state());
    });
    if (!first) first = std::move(verdict);
  }
  return first;
}

std::optional<Verdict> Stages::judge(std::string_view stage, const std::function<void()>& work) {
  Verdict verdict;
  try {
    work();
    return std::nullopt;
  } catch (const exec::NeedsPrivateCopy&) {
    throw;
  } catch (exec::AssertionFailed& failure) {
    verdict = {Outcome::Failure, failure.message, std::move(failure.trace), std::move(failure.diff)};
  } catch (exec::TimedOut& timeout) {
    verdict.message = fmt::format(
        "Timed out after {} s. Look for an endless loop, or allow more time with [[timeout=SECONDS]].",
        allowed_.count());
    verdict.trace = std::move(timeout.trace);
  } catch (exec::Raised& error) {
    verdict = {Outcome::Error, error.message + advice(error), std::move(error.trace), {}};
  } catch (exec::Stop& stop) {
    verdict = {Outcome::Error, stop.message, std::move(stop.trace), {}};
  } catch (const std::bad_alloc&) {
    verdict.message = "Out of memory. Make the test's queries return fewer rows.";
  } catch (const db::SqlError& error) {
    verdict.message = error.what();
  } catch (const std::exception& error) {
    verdict.message = source::describe(error, "running the test");
  }
  if (!stage.empty()) verdict.message = fmt::format("In {}: {}", stage, verdict.message);
  return verdict;
}

// Only advice: the outcome never depends on SQLite's words.
std::string Stages::advice(const exec::Raised& error) {
  std::string lines;
  const std::optional<std::string_view> missing = db::missing_table(error.what());
  if (missing && dynamic_cast<const exec::Mistake*>(&error) != nullptr) {
    const std::string_view name = *missing;
    if (test_.past() != nullptr) {
      lines =
          "This test starts before a migration, so its tables are those of the migrations applied so far.";
    } else if (project_.catalog().table(name) == nullptr) {
      lines = text::did_you_mean(name, project_.catalog().table_names());
    } else if (test_.fixture != nullptr && test_.fixture->steps.empty()) {
      lines = fmt::format(
          "This test starts from an empty database. Call a create_tables helper first, or use "
          "[[fixture={}]].",
          name);
    } else if (test_.fixture != nullptr) {
      lines = fmt::format(
          "{0} is in the schema, but not in this test's fixture. Add it: [[fixture=(..., {0})]].", name);
    }
  }
  const auto line = [](const std::string& text) {
    return text.empty() ? "" : "\n" + text.substr(text.find_first_not_of(' '));
  };
  return line(lines) + line(error.hint);
}

}  // namespace sqlrun::sqlite
