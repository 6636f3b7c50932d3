#pragma once

#include <variant>
#include <vector>

#include "engines/postgres/functions/suite.hpp"
#include "engines/postgres/scripts/script_test.hpp"
#include "source/diagnostic.hpp"
#include "sqlrun/options.hpp"

namespace sqlrun::postgres {

using Test = std::variant<FunctionTest, ScriptTest>;

/// The tests of the sources, in order. Warns of files that nothing runs. Throws sqlrun::Error.
std::vector<Test> find_tests(const ProjectOptions& options, source::Diagnostics& diagnostics);

}  // namespace sqlrun::postgres
