#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>

#include "exec/session.hpp"
#include "load/suite.hpp"

namespace sqlrun::invariant {
struct Counterexample;
struct Findings;
struct Interruption;
}  // namespace sqlrun::invariant

namespace sqlrun::sqlite {

/// Why a test did not pass.
struct Verdict {
  Outcome outcome = Outcome::Error;
  std::string message;
  std::vector<CallSite> trace;
  std::optional<TableDiff> diff;
};

/// Runs the stages of one test on one session, and turns whatever stops them into a verdict. Only
/// exec::NeedsPrivateCopy passes through.
class Stages {
 public:
  Stages(const load::LoadedProject& project, const load::Test& test, const RunOptions& options,
         exec::Session& session, exec::Observer* observer = nullptr)
      : project_(project), test_(test), options_(options), session_(session), observer_(observer) {
    session.observe(observer);
    session.limit_rows_held(options.max_memory);
  }
  ~Stages() { session_.observe(nullptr); }
  Stages(const Stages&) = delete;
  Stages& operator=(const Stages&) = delete;

  std::optional<Verdict> fixture();
  std::optional<Verdict> setup();
  /// The first `count` statements of the test.
  std::optional<Verdict> opening(std::size_t count);
  /// The test, less the statements that opening() has run.
  std::optional<Verdict> body(std::size_t already_run);
  /// In the place of body(), for a test with that attribute. If it fails, the session is left as the failing
  /// steps leave it. It is in invariant_stage.cpp.
  std::optional<Verdict> invariant(bool shrinks);
  std::optional<Verdict> cleanup();

  /// Gives the stages that follow the test's timeout, counted from now.
  void start_clock();

 private:
  void allow(std::chrono::duration<double> time);
  std::optional<Verdict> judge(std::string_view stage, const std::function<void()>& work);
  std::string advice(const exec::Raised& error);
  invariant::Findings search_for_steps(bool shrinks);
  Verdict show(const invariant::Counterexample& example);
  Verdict show(const invariant::Interruption& interruption, std::size_t sequences);

  const load::LoadedProject& project_;
  const load::Test& test_;
  const RunOptions& options_;
  exec::Session& session_;
  exec::Observer* observer_;
  std::chrono::duration<double> allowed_{};
};

}  // namespace sqlrun::sqlite
