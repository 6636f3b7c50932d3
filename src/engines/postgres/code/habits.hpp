#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>

#include "engines/postgres/code/statements.hpp"

namespace sqlrun::postgres {

/// What a commit does to a temporary table.
enum class OnCommit { Preserve, DeleteRows, Drop };

/// What some code appears to do, judged by its words alone. Words in function bodies and strings count too,
/// and those in comments do not.
struct Habits {
  /// The functions that it calls, without their schemas.
  std::set<std::string> calls;
  /// The schemas in which it calls plan() or no_plan(); "" if it names none.
  std::set<std::string> plan_schemas;
  bool calls_assert = false;
  /// Has RAISE or ASSERT, or calls test.assert.
  bool raises = false;

  /// May act differently, with no wait and no error, while another test runs: SKIP LOCKED, say.
  bool notices_others = false;
  bool reads_locks = false;
  bool changes_role = false;
  /// SECURITY DEFINER
  bool runs_as_owner = false;
  /// Leaves something in the session that no statement clears: a seed, a library, a language's globals.
  bool marks_session = false;
  /// May leave a value in a cached plan: that of an IMMUTABLE function, of 'today', or of a literal that a
  /// setting decides.
  bool marks_plans = false;

  /// The application's own settings that it names, such as app.user_id.
  std::set<std::string> settings;
  bool reads_unnamed_setting = false;
  bool writes_unnamed_setting = false;
  /// The settings of any kind that it sets until the transaction ends, and those that it sets for the
  /// session.
  std::set<std::string> local_settings;
  std::set<std::string> session_settings;

  std::map<std::string, OnCommit> temporary_tables;

  void add(const Habits& other);
};

bool have_one_in_common(const std::set<std::string>& some, const std::set<std::string>& others);

Habits habits_of(Tokens code);
Habits habits_of(std::string_view code);

}  // namespace sqlrun::postgres
