#include "engines/sqlite/worker.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engines/sqlite/snapshots.hpp"
#include "source/fault.hpp"
#include "text/unicode.hpp"

namespace sqlrun::sqlite {
namespace {

using Mode = exec::Session::Mode;

constexpr std::size_t longest_case_value_shown = 200;

std::string case_values(const load::Test& test) {
  const std::vector<lang::Parameter>& parameters = test.routine->procedure().parameters;
  const bool named = std::none_of(parameters.begin(), parameters.end(),
                                  [](const auto& one) { return one.like.has_value(); });
  std::vector<std::string> shown;
  for (const db::Value& value : test.arguments) {
    std::string literal = db::to_literal(value);
    if (literal.size() > longest_case_value_shown)
      literal.replace(longest_case_value_shown, std::string::npos, "...");
    const bool has_name = named && shown.size() < parameters.size();
    shown.push_back((has_name ? parameters[shown.size()].name + " = " : "") +
                    text::visible(literal, text::Lines::Escape));
  }
  return "\nCase: " + text::join(shown);
}

std::string why_not_set_up(const std::exception& error) {
  if (dynamic_cast<const db::SqlError*>(&error) == nullptr && dynamic_cast<const Error*>(&error) == nullptr) {
    return source::describe(error, "setting up the test's database");
  }
  return fmt::format("The test's database could not be set up: {}", error.what());
}

std::string cut_to_limit(std::string message) {
  constexpr std::size_t longest_message = 1U << 20U;
  constexpr std::string_view notice = "\n[message cut at the limit of 1 MB]";
  if (message.size() <= longest_message) return message;
  std::size_t kept = longest_message - notice.size();
  for (int back = 0; back < 3 && text::continues_character(message[kept]); ++back) --kept;
  return message.substr(0, kept).append(notice);
}

bool has_warning(const exec::TestState& state) {
  return std::ranges::count(state.warnings, Diagnostic::Severity::Warning, &Diagnostic::severity) > 0;
}

bool will_fail_strictly(const exec::TestState& state, const RunOptions& options) {
  return options.strict && (!state.asserted || has_warning(state));
}

}  // namespace

void Worker::use(Instruments instruments) {
  const bool from_fixture_alone = sandbox_start_ == Start{.fixture = sandbox_start_.fixture};
  if (instruments.vary || checkpoints_.instruments().vary || !from_fixture_alone) sandbox_.reset();
  checkpoints_.use(std::move(instruments));
}

TestResult Worker::run(std::size_t index) {
  const load::Test& test = project_.suite().tests.at(index);
  const auto started = std::chrono::system_clock::now();
  try {
    return run_or_throw(index);
  } catch (const std::exception& error) {
    const std::string values = test.arguments.empty() ? "" : case_values(test);
    return {.test = test.id,
            .outcome = Outcome::Error,
            .message = why_not_set_up(error) + values,
            .started = started};
  }
}

TestResult Worker::run_or_throw(std::size_t index) {
  const load::Test& test = project_.suite().tests.at(index);
  TestResult result{
      .test = test.id, .outcome = Outcome::Success, .started = std::chrono::system_clock::now()};
  const auto started = std::chrono::steady_clock::now();
  std::optional<Verdict> verdict;
  forget_kept_database(test);
  try {
    verdict = run(test, result);
  } catch (const std::exception&) {
    sandbox_.reset();
    throw;
  }
  if (verdict) {
    result.outcome = verdict->outcome;
    result.message = cut_to_limit(std::move(verdict->message));
    if (!test.arguments.empty() && !test.skip) result.message += case_values(test);
    result.trace = std::move(verdict->trace);
    result.diff = std::move(verdict->diff);
    result.asserted_nothing = false;
  }
  if (!kept_.empty()) result.message += (result.message.empty() ? "" : "\n") + kept_;
  result.duration =
      std::chrono::duration_cast<std::chrono::microseconds>(std::chrono::steady_clock::now() - started);
  return result;
}

std::optional<Verdict> Worker::run(const load::Test& test, TestResult& result) {
  fixture_failed_ = false;
  if (test.skip) return Verdict{Outcome::Skipped, *test.skip, {}, {}};
  if (test.defect) return Verdict{Outcome::Error, *test.defect, {}, {}};
  if (options_.isolation == Isolation::Copy && !checkpoints_.instruments().vary)
    return run_from_nothing(test, result);

  const auto& built = checkpoints_.after_fixture(test);
  fixture_failed_ = std::holds_alternative<Verdict>(built);
  // Its database is gone by now, so to be kept it has to fail again.
  if (fixture_failed_ && !options_.keep.empty()) return run_from_nothing(test, result);
  if (fixture_failed_) return std::get<Verdict>(built);
  const Checkpoint& start = std::get<Checkpoint>(built);
  if (!test.no_transaction && options_.isolation == Isolation::Transaction) {
    try {
      return run_in_transaction(test, start, result);
    } catch (const exec::NeedsPrivateCopy&) {
      if (!sandbox_->undo()) sandbox_.reset();
      forget_kept_database(test);
      if (checkpoints_.instruments().observer != nullptr)
        checkpoints_.instruments().observer->discard_attempt();
    }
  }
  exec::Session session(project_.program(), start.image, Mode::Private);
  start.restore(session);
  return run_stages(test, session, {}, result);
}

// This shares nothing between tests, so its result is the one that every faster way must match.
std::optional<Verdict> Worker::run_from_nothing(const load::Test& test, TestResult& result) {
  exec::Session session(project_.program(), load::image_under(test, project_), Mode::Private);
  std::optional<Verdict> broken = Stages(project_, test, options_, session).fixture();
  fixture_failed_ = broken.has_value();
  if (broken) keep_database(test, session);
  return broken ? broken : run_stages(test, session, {}, result);
}

std::optional<Verdict> Worker::run_in_transaction(const load::Test& test, const Checkpoint& after_fixture,
                                                  TestResult& result) {
  const Start furthest = checkpoints_.furthest_start(test);
  const Checkpoint* shared = checkpoints_.after_opening(test, furthest, after_fixture);
  const Start start = shared != nullptr ? furthest : Start{.fixture = test.fixture};
  if (!sandbox_ || sandbox_start_ != start) {
    sandbox_.reset();
    sandbox_ = std::make_unique<Sandbox>(project_.program(), shared != nullptr ? *shared : after_fixture);
    sandbox_start_ = start;
  }
  std::optional<Verdict> verdict = run_stages(test, sandbox_->begin(), start, result);
  if (setup_changed_schema_ || furthest.opening_statements > 0) checkpoints_.note_costly(furthest);
  if (!sandbox_->undo()) sandbox_.reset();
  return verdict;
}

std::optional<Verdict> Worker::run_stages(const load::Test& test, exec::Session& session, const Start& done,
                                          TestResult& result) {
  Stages stages(project_, test, options_, session, checkpoints_.instruments().observer);
  stages.start_clock();
  allow_snapshots(project_, test, options_, session.state());
  const std::uint64_t epoch = session.connection().activity().schema_epoch;
  std::optional<Verdict> verdict = done.setup != nullptr ? std::nullopt : stages.setup();
  setup_changed_schema_ = session.connection().activity().schema_epoch != epoch;
  if (!verdict) {
    verdict = test.invariant ? stages.invariant(!checkpoints_.instruments().outcome_only)
                             : stages.body(done.opening_statements);
  }
  result.asserted_nothing = !session.state().asserted;
  if (verdict || will_fail_strictly(session.state(), options_)) keep_database(test, session);
  if (std::optional<Verdict> cleanup_verdict =
          session.connection().watchdog().stopped() ? std::nullopt : stages.cleanup()) {
    if (verdict) {
      verdict->message += "\n" + cleanup_verdict->message;
      if (cleanup_verdict->outcome == Outcome::Error) verdict->outcome = Outcome::Error;
    } else {
      verdict = std::move(cleanup_verdict);
    }
  }
  const bool has_late_warning = options_.strict && has_warning(session.state());
  if (!verdict && !has_late_warning) verdict = finish_snapshots(session.state(), result);
  if (kept_.empty() && (verdict || has_late_warning)) keep_database(test, session);
  result.output = std::move(session.state().output);
  result.warnings = std::move(session.state().warnings);
  return verdict;
}

void Worker::forget_kept_database(const load::Test& test) {
  kept_.clear();
  if (options_.keep.empty()) return;
  if (!keeper_) keeper_.emplace(options_.keep, project_);
  keeper_->remove(test.id);
}

void Worker::keep_database(const load::Test& test, exec::Session& session) {
  if (!keeper_ || session.connection().watchdog().stopped()) return;
  // A write that times out takes the sandbox's transaction with it, and so all that the test had done.
  if (sandbox_ && sandbox_->is_running(session) && !session.connection().in_transaction())
    throw exec::NeedsPrivateCopy();
  kept_ = keeper_->keep(test.id, session.connection());
}

}  // namespace sqlrun::sqlite
