#pragma once

#include <string>
#include <vector>

#include "engines/postgres/functions/batch.hpp"
#include "engines/postgres/server/reply.hpp"
#include "sqlrun/result.hpp"

namespace sqlrun::postgres {

struct Trace {
  /// In the test's files, innermost first. Never empty.
  std::vector<CallSite> sites;
  /// Calls in the database's own functions, which have no file: "shop.sell() line 3".
  std::vector<std::string> elsewhere;
};

/// Where `error`, raised by `step` of the test's batch, happened.
Trace trace_error(const FunctionTest& test, const Step& step, const ServerError& error);

/// The line on which the test's function is defined.
CallSite definition_site(const FunctionTest& test);

}  // namespace sqlrun::postgres
