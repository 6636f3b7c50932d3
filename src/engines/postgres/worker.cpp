#include "engines/postgres/worker.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "engines/postgres/functions/batch.hpp"
#include "engines/postgres/functions/run.hpp"
#include "sqlrun/error.hpp"

namespace sqlrun::postgres {
namespace {

long double drawn(const Draws& draws, const std::string& sequence) {
  const auto found = draws.find(sequence);
  return found == draws.end() ? 0 : found->second;
}

/// Whether, before a test's second run, more had been drawn from one of its sequences than its first run
/// explains.
bool others_drew(const Draws& at_start, const Draws& before_second, const Draws& after_second) {
  return std::ranges::any_of(after_second, [&](const auto& entry) {
    const long double own = entry.second - drawn(before_second, entry.first);
    return own > 0 && drawn(before_second, entry.first) - drawn(at_start, entry.first) > own;
  });
}

TestResult with_remark(TestResult result, source::Severity severity, std::string message,
                       std::string hint = {}) {
  result.warnings.push_back({.severity = severity,
                             .place = {.file = result.test.file, .line = result.test.line},
                             .message = std::move(message),
                             .hint = std::move(hint)});
  return result;
}

std::string first_line_of(const TestResult& result) {
  return result.message.substr(0, result.message.find('\n'));
}

class PostgresWorker final : public run::Worker {
 public:
  PostgresWorker(const std::vector<Test>& tests, Target& target, Turns& turns, const RunOptions& options)
      : tests_(tests), turns_(turns), options_(options), session_(target, options) {}

  TestResult run(std::size_t index) override {
    return std::visit([this](const auto& test) { return run_form(test); }, tests_.at(index));
  }

 private:
  template <class Form>
  TestResult run_form(const Form& test) {
    try {
      std::optional<Attempt> shared;
      if (options_.jobs != 1 && can_share(test, session_.survey())) {
        std::unique_lock door(turns_.door);
        const std::shared_lock room(turns_.room);
        door.unlock();
        shared = attempt(test, Turn::Shared);
        if (!failed(shared->result) || shared->ending == Ending::Stopped) return std::move(shared->result);
      }
      const std::lock_guard door(turns_.door);
      const std::lock_guard room(turns_.room);
      const auto run_alone = [&] {
        return attempt(test, test.habits.reads_locks ? Turn::Unseen : Turn::Alone).result;
      };
      return shared ? reconsider(std::move(*shared), run_alone) : run_alone();
    } catch (const Error& error) {
      return {.test = test.listed.test, .message = error.what(), .started = std::chrono::system_clock::now()};
    }
  }

  template <class Form>
  Attempt attempt(const Form& test, Turn turn) {
    session_.await_turn(turn, test.habits);
    const auto started = std::chrono::system_clock::now();
    const auto start = Clock::now();
    Attempt attempt = run_in_turn(test, session_, turn, options_.timeout);
    attempt.result.started = started;
    attempt.result.duration = std::chrono::duration_cast<std::chrono::microseconds>(Clock::now() - start);
    return attempt;
  }

  /// Other tests commit nothing, so they reach a test only through locks and sequences. A failure that
  /// neither explains stands, even if a second run would pass.
  TestResult reconsider(Attempt shared, const std::function<TestResult()>& run_alone) {
    using source::Severity;
    // Within a second, many checks have shown whether it was waiting.
    const bool was_blocked =
        shared.ending == Ending::Blocked ||
        (shared.ending == Ending::TimedOut && (session_.was_blocked() || options_.timeout < Seconds(1)));
    if (was_blocked)
      return with_remark(run_alone(), Severity::Note,
                         "this test was run again alone, because it had to wait beside others");
    const std::string first = first_line_of(shared.result);
    if (shared.blames_others || shared.ending == Ending::Lost) {
      return with_remark(run_alone(), Severity::Note,
                         "this test was run again alone, because beside others it ended with: " + first);
    }

    const std::optional<Draws>& at_start = session_.survey().draws;
    const std::optional<Draws> before =
        shared.ending == Ending::Finished ? session_.count_draws() : std::nullopt;
    if (!at_start || !before || before == at_start) return std::move(shared.result);
    TestResult alone = run_alone();
    if (failed(alone))
      return with_remark(std::move(shared.result), Severity::Note,
                         "this test was run again alone, and did not pass then either");
    if (const std::optional<Draws> after = session_.count_draws();
        after && others_drew(*at_start, *before, *after)) {
      return with_remark(std::move(alone), Severity::Warning,
                         "this test passed only when run again alone. Beside others that draw from its "
                         "sequences it ended with: " +
                             first,
                         "do not assert on generated ids, or run with --jobs 1");
    }
    return with_remark(std::move(shared.result), Severity::Note,
                       "this test passed when run again alone, but no other test can have disturbed its "
                       "first run, so that one counts");
  }

  const std::vector<Test>& tests_;
  Turns& turns_;
  const RunOptions& options_;
  Session session_;
};

}  // namespace

std::unique_ptr<run::Worker> make_worker(const std::vector<Test>& tests, Target& target, Turns& turns,
                                         const RunOptions& options) {
  return std::make_unique<PostgresWorker>(tests, target, turns, options);
}

}  // namespace sqlrun::postgres
