#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "engines/postgres/psql/control.hpp"
#include "engines/postgres/psql/link.hpp"
#include "engines/postgres/psql/local_settings.hpp"
#include "engines/postgres/server/survey.hpp"

namespace sqlrun::postgres {

/// What the server would have said to one query.
struct Answer {
  /// One for each statement that succeeded.
  std::vector<Reply> replies;
  /// Its statement_offset counts from the start of the query.
  std::optional<ServerError> error;
  std::string notices;
};

/// Runs a script's SQL as a session of its own would, but inside one real transaction. Each of the script's
/// transactions is a savepoint, and so is each statement outside them.
class Transactions {
 public:
  struct Manner {
    bool autocommit = true;
    /// An error undoes its own statement, and leaves the transaction usable.
    bool survives_errors = false;
  };

  Transactions(Link& link, const Survey& survey);

  /// Throws Refusal or CutShort.
  Answer run(const std::string& query, Manner manner, const CopySource& rows);

  /// Leaves only what was committed, as the end of a connection would.
  void end_session();

  /// Those of all the statements so far.
  const Habits& habits() const { return habits_; }

 private:
  enum class State {
    Idle,
    Implicit,  ///< In the transaction that a query outside BEGIN and COMMIT has to itself.
    Block,
    Failed,
  };
  struct Savepoint {
    std::string name;
    LocalSettings::Values settings;
  };

  Reply run_ordinary(Tokens statement, bool is_alone, const CopySource& rows);
  Reply run_control(const Control& control);
  Reply run_ending(const Control& control);
  Reply run_savepoint(const Control& control);
  Reply set_modes(const Control& control);
  void begin(State state);
  Reply commit();
  void roll_back();

  Link& link_;
  LocalSettings settings_;
  Habits habits_;
  std::map<std::string, OnCommit> temporary_tables_;
  State state_ = State::Idle;
  std::vector<Savepoint> savepoints_;
  /// Of the script's transaction. A level can no longer be changed once there has been a query.
  Control modes_;
  bool has_queried_ = false;
  bool may_default_to_read_only_ = false;
};

}  // namespace sqlrun::postgres
