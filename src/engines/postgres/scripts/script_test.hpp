#pragma once

#include <string>
#include <vector>

#include "engines/postgres/code/habits.hpp"
#include "engines/postgres/psql/variables.hpp"
#include "engines/postgres/server/attempt.hpp"
#include "engines/postgres/server/session.hpp"
#include "run/engine.hpp"
#include "source/file.hpp"

namespace sqlrun::postgres {

/// A psql script that prints TAP. For one of the database's own test functions, it is sqlrun's, and has no
/// path.
struct ScriptTest {
  run::ListedTest listed;
  source::FilePtr file;
  /// The scripts whose committed work it relies on. They run before it, unheard.
  std::vector<source::FilePtr> setups;
  Variables variables;
  /// The isolation level of its transactions. Empty for the session's.
  std::string isolation;
  Habits habits;
};

bool can_share(const ScriptTest& test, const Survey& survey);

/// Runs it in the turn that the session has just taken, and leaves nothing of it.
Attempt run_in_turn(const ScriptTest& test, Session& session, Turn turn, Seconds timeout);

}  // namespace sqlrun::postgres
