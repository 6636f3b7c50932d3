#pragma once

#include <memory>
#include <optional>

#include "engines/sqlite/checkpoints.hpp"
#include "engines/sqlite/keeper.hpp"
#include "platform/heap_room.hpp"
#include "run/engine.hpp"

namespace sqlrun::sqlite {

/// Gives each test what it would see alone on a fresh copy of the database, as cheaply as it can.
class Worker final : public run::Worker {
 public:
  Worker(const load::LoadedProject& project, const RunOptions& options)
      : project_(project), options_(options) {
    if (project.base().settings.host) heap_room_.emplace();
  }

  TestResult run(std::size_t index) override;
  /// As run(), but throws if the test's database cannot be set up, where run() makes that an Error.
  TestResult run_or_throw(std::size_t index);
  /// Whether the test that ran last did not start, because its fixture failed.
  bool fixture_failed() const { return fixture_failed_; }
  /// Sets the instruments for the tests that follow.
  void use(Instruments instruments);

 private:
  std::optional<Verdict> run(const load::Test& test, TestResult& result);
  std::optional<Verdict> run_from_nothing(const load::Test& test, TestResult& result);
  std::optional<Verdict> run_in_transaction(const load::Test& test, const Checkpoint& after_fixture,
                                            TestResult& result);
  std::optional<Verdict> run_stages(const load::Test& test, exec::Session& session, const Start& done,
                                    TestResult& result);
  void forget_kept_database(const load::Test& test);
  void keep_database(const load::Test& test, exec::Session& session);

  const load::LoadedProject& project_;
  const RunOptions& options_;
  std::optional<platform::HeapRoom> heap_room_;
  Checkpoints checkpoints_{project_, options_};
  bool fixture_failed_ = false;
  bool setup_changed_schema_ = false;  ///< In the test that ran last.
  std::unique_ptr<Sandbox> sandbox_;
  Start sandbox_start_;
  std::optional<Keeper> keeper_;
  std::string kept_;  ///< What to say of the running test's kept database.
};

}  // namespace sqlrun::sqlite
