#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "engines/postgres/code/habits.hpp"
#include "engines/postgres/psql/link.hpp"
#include "engines/postgres/server/survey.hpp"

namespace sqlrun::postgres {

/// Ends what SET LOCAL and set_config(..., true) did, when a script commits. The server does not tell which
/// of its settings are local, so those are followed that the script's code or the database's ever sets
/// locally.
class LocalSettings {
 public:
  /// What each of them is to be once the transaction has ended.
  using Values = std::map<std::string, std::optional<std::string>>;

  LocalSettings(Link& link, const Survey& survey);

  void begin();
  void before_statement(Tokens statement, const Habits& habits);
  /// Call it if the statement succeeded.
  void after_statement(Tokens statement);
  void commit();

  /// For a savepoint, and a rollback to it.
  const Values& values() const { return values_; }
  void roll_back_to(const Values& values) { values_ = values; }

 private:
  std::set<std::string> set_for_session(const Habits& habits) const;
  Values read(const std::set<std::string>& names);

  Link& link_;
  std::set<std::string> followed_;
  std::map<std::string, std::set<std::string>> session_setters_;
  Values values_;
  /// Those that the running statement may set for the session, as they were before it.
  Values in_doubt_;
};

}  // namespace sqlrun::postgres
