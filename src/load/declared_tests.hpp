#pragma once

#include <vector>

#include "sqlrun/options.hpp"
#include "sqlrun/result.hpp"

namespace sqlrun::load {

/// The tests as the sources write them: one for all the cases of a test, and without tags. No SQL is run, so
/// it needs none of the application's schema or functions. Throws sqlrun::Error if a source does not parse.
std::vector<TestCase> declared_tests(const ProjectOptions& options);

}  // namespace sqlrun::load
