#include "engines/postgres/server/turn.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>

#include "text/names.hpp"

namespace sqlrun::postgres {
namespace {

/// The key of the advisory lock by which tests take turns: "sqlrun" in ASCII. Every release must use this
/// key.
constexpr std::int64_t turn_lock = 0x73716C72756E;

std::string_view lock_suffix(Turn turn) { return turn == Turn::Shared ? "_shared" : ""; }

}  // namespace

bool can_share(const Habits& habits, const Survey& survey) {
  return survey.waits_patiently && !habits.notices_others && !survey.habits.notices_others &&
         !have_one_in_common(survey.noticers, habits.calls);
}

std::string await_turn_sql(Turn turn, const Survey& survey) {
  return fmt::format(
      "BEGIN; SET LOCAL statement_timeout = 0; SET LOCAL lock_timeout = 0; {}"
      "SELECT pg_catalog.pg_backend_pid(), pg_catalog.pg_advisory_lock{}({})",
      survey.checks_client ? "SET LOCAL client_connection_check_interval = 250; " : "", lock_suffix(turn),
      turn_lock);
}

std::vector<std::string> opening_statements(Turn turn, const Survey& survey, Seconds timeout,
                                            std::string_view isolation) {
  return {// A new transaction, so that now() is not the time at which the wait began.
          "ROLLBACK", isolation.empty() ? "BEGIN" : fmt::format("BEGIN ISOLATION LEVEL {}", isolation),
          // The lock is taken again for the transaction, because a test can release only its session's locks.
          turn == Turn::Unseen
              ? "SELECT pg_catalog.pg_advisory_unlock_all()"
              : fmt::format("SELECT pg_catalog.pg_advisory_xact_lock{}({})", lock_suffix(turn), turn_lock),
          // Either setting makes the server end the test if sqlrun is killed.
          survey.checks_client ? "SET LOCAL client_connection_check_interval = 250"
                               : fmt::format("SET LOCAL statement_timeout = {:.0f}",
                                             std::min(timeout.count() * 1000 + 1000, 2e9))};
}

std::string undo_sql() {
  return text::join(std::vector<std::string>(undo_statements.begin(), undo_statements.end()), "; ");
}

}  // namespace sqlrun::postgres
