#pragma once

#include "engines/postgres/functions/batch.hpp"
#include "engines/postgres/server/reply.hpp"
#include "sqlrun/result.hpp"

namespace sqlrun::postgres {

/// The outcome, message, trace and output that the server's reply to a test's batch amounts to.
TestResult judge(const FunctionTest& test, const Batch& batch, const Reply& reply, Seconds timeout);

}  // namespace sqlrun::postgres
