#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "engines/postgres/server/connection.hpp"
#include "engines/postgres/server/overseer.hpp"
#include "engines/postgres/server/survey.hpp"
#include "engines/postgres/server/turn.hpp"
#include "sqlrun/options.hpp"

namespace sqlrun::postgres {

/// What the sessions on one database have in common.
struct Target {
  explicit Target(const std::string& database) : url(database), overseer(database) {}

  std::string url;
  /// The habits of all the tests together.
  Habits habits;
  Overseer overseer;
  /// The first session of a run surveys the database, before any test can hold a lock in it.
  std::mutex surveying;
  std::weak_ptr<const Survey> survey;
};

/// A worker's connection, which each test finds as good as new. It is replaced whenever that is in doubt.
class Session {
 public:
  /// Throws sqlrun::Error if it cannot connect.
  Session(Target& target, const RunOptions& options);

  const Survey& survey() const { return *survey_; }

  /// Waits, for as long as it takes, until a test with these habits may start. Throws sqlrun::Error if the
  /// server is gone or the run is stopped.
  void await_turn(Turn turn, const Habits& habits);
  /// Good from await_turn() until the test is ended.
  Connection& connection() { return connection_.value(); }

  /// Ends the test at its timeout, or when it has waited too long for another that shares the turn.
  Watch watch_test(Turn turn, Seconds timeout);
  /// Whether the last test was seen waiting for a lock.
  bool was_blocked() const { return was_blocked_; }

  /// Ends a test whose last reply is not Finished, and leaves nothing of it running.
  void abandon(Reply& reply);
  /// Rolls back a test that has not done so itself.
  void undo();
  /// Follows the rollback of a test that turned out to have these habits.
  void clean_up(const Habits& habits);

  /// Call it between tests.
  std::optional<Draws> count_draws();

 private:
  void reconnect();
  Watch watch_wait();
  std::optional<std::string> count_known_settings();

  Target& target_;
  const std::atomic<bool>* stop_;
  DiagnosticListener listener_;
  std::optional<Connection> connection_;
  std::shared_ptr<const Survey> survey_;
  bool is_new_ = true;
  bool was_blocked_ = false;
  int process_ = 0;
  bool explained_wait_ = false;
  std::string count_settings_sql_;
  std::optional<std::string> settings_at_start_;
  /// Once set, the remaining tests fail at once with it.
  std::string why_unreachable_;
};

}  // namespace sqlrun::postgres
