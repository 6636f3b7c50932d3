#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "engines/postgres/code/habits.hpp"
#include "engines/postgres/server/connection.hpp"

namespace sqlrun::postgres {

/// For each sequence, how many values have been drawn from it.
using Draws = std::map<std::string, long double>;

/// What the workers need to know of the database before the first test.
struct Survey {
  /// Whether every role may use schema test and call its functions.
  enum class Access { Open, CanBeOpened, Closed };

  bool has_test_schema = false;
  Access test_schema_access = Access::CanBeOpened;
  /// The names of the functions and procedures committed in schema test.
  std::set<std::string, std::less<>> test_routines;
  /// The database has its own test.assert(condition, message), which fails for both false and NULL.
  bool has_assert = false;
  /// Empty unless pgTAP is installed.
  std::string pgtap_schema;
  /// These hold the functions that do a thing, and those that call them: that call pgTAP's plan() or
  /// no_plan(), that could notice another test, and for each setting, that set it for the session.
  std::set<std::string> planners;
  std::set<std::string> noticers;
  std::map<std::string, std::set<std::string>> session_setters;
  /// The server can notice, in the middle of a statement, that its client is gone.
  bool checks_client = false;
  /// The server lets a wait for a lock last long enough for a worker to see it before it raises an error.
  bool waits_patiently = false;
  /// The habits of the database's own code: functions, views, rules, policies, defaults, checks and triggers.
  Habits habits;
  std::optional<Draws> draws;
};

/// Throws sqlrun::Error.
Survey survey_database(Connection& connection, const Watch& watch);

/// None if the server would not tell.
std::optional<Draws> count_draws(Connection& connection, const Watch& watch);

}  // namespace sqlrun::postgres
