#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "engines/postgres/server/survey.hpp"

// The SQL around a test of any form: waiting for its turn, opening its transaction, and undoing it.

namespace sqlrun::postgres {

/// Whether other tests, of this run or another, may use the database at the same time.
enum class Turn {
  Alone,
  Shared,
  Unseen,  ///< Alone within this run, and holding no lock that the test could find in pg_locks.
};

/// Whether code with these habits cannot tell that others run beside it, except by waiting for them.
bool can_share(const Habits& habits, const Survey& survey);

/// SQL that waits until the test may start. Its last result starts with the server process's id.
std::string await_turn_sql(Turn turn, const Survey& survey);

/// Send these after await_turn_sql(). They open the transaction that is never committed. `isolation` is a
/// level such as "serializable", or empty for the session's.
std::vector<std::string> opening_statements(Turn turn, const Survey& survey, Seconds timeout,
                                            std::string_view isolation = {});

/// These roll back, clear what a rollback leaves in the session, and end the turn.
inline constexpr std::array<std::string_view, 4> undo_statements{
    "ROLLBACK", "DEALLOCATE ALL", "DISCARD SEQUENCES", "SELECT pg_catalog.pg_advisory_unlock_all()"};
std::string undo_sql();

}  // namespace sqlrun::postgres
