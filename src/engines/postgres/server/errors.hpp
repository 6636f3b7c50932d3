#pragma once

#include <string>

#include "engines/postgres/server/connection.hpp"
#include "sqlrun/result.hpp"

// What the server's errors mean for a test of any form.

namespace sqlrun::postgres {

/// A Failure for what RAISE EXCEPTION and ASSERT raise, and otherwise an Error.
Outcome outcome_of(const ServerError& error);

/// With its SQLSTATE, detail and hint.
std::string message_of(const ServerError& error);

/// Whether it is of a kind that another session causes, such as a deadlock.
bool blames_others(const ServerError& error);

/// For a reply that is not Finished.
std::string why_cut_short(const Reply& reply, Seconds timeout);

}  // namespace sqlrun::postgres
