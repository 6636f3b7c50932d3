#pragma once

#include "engines/postgres/functions/suite.hpp"
#include "engines/postgres/server/attempt.hpp"
#include "engines/postgres/server/session.hpp"

namespace sqlrun::postgres {

/// Runs it in the turn that the session has just taken, and leaves nothing of it.
Attempt run_in_turn(const FunctionTest& test, Session& session, Turn turn, Seconds timeout);

}  // namespace sqlrun::postgres
