#pragma once

#include <string>
#include <vector>

#include "engines/postgres/scripts/script_test.hpp"
#include "sqlrun/options.hpp"

namespace sqlrun::postgres {

/// The functions that pgTAP's runtests() would run. Each is a script that has runtests() run that one alone,
/// so pgTAP itself finds and calls the startup, setup, teardown and shutdown functions. Throws sqlrun::Error.
std::vector<ScriptTest> xunit_tests(const std::string& url, const PostgresOptions& options);

}  // namespace sqlrun::postgres
