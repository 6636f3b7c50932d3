#include "engines/postgres/server/errors.hpp"

#include <fmt/format.h>

#include <string_view>

namespace sqlrun::postgres {

Outcome outcome_of(const ServerError& error) {
  constexpr std::string_view raise_exception = "P0001";
  constexpr std::string_view assert_failure = "P0004";
  return error.sqlstate == raise_exception || error.sqlstate == assert_failure ? Outcome::Failure
                                                                               : Outcome::Error;
}

std::string message_of(const ServerError& error) {
  std::string message = error.message;
  if (outcome_of(error) == Outcome::Error && !error.sqlstate.empty())
    message += fmt::format(" (SQLSTATE {})", error.sqlstate);
  if (!error.detail.empty()) message += "\nDETAIL: " + error.detail;
  if (!error.hint.empty()) message += "\nHINT: " + error.hint;
  return message;
}

bool blames_others(const ServerError& error) {
  constexpr std::string_view transaction_rollback = "40";
  constexpr std::string_view insufficient_resources = "53";
  constexpr std::string_view lock_not_available = "55P03";
  return error.sqlstate.starts_with(transaction_rollback) ||
         error.sqlstate.starts_with(insufficient_resources) || error.sqlstate == lock_not_available;
}

std::string why_cut_short(const Reply& reply, Seconds timeout) {
  if (reply.ending == Ending::TimedOut) {
    return fmt::format("Timed out after {:g} s. Allow more with --timeout.", timeout.count());
  }
  if (reply.ending != Ending::Lost) return "The run was interrupted before this test finished.";
  return "Lost the connection to PostgreSQL: " + (reply.error ? reply.error->message : "");
}

}  // namespace sqlrun::postgres
