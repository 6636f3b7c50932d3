#pragma once

#include "exec/program.hpp"
#include "load/suite.hpp"

namespace sqlrun::load {

/// Warns of procedures that load, but probably do not do what their writer meant: a test or a setup that
/// never runs, a name that is also sqlrun's or SQLite's, and an attribute that was meant for another test.
void warn_of_slips(const Scripts& scripts, const exec::Program& program, const Suite& suite,
                   source::Diagnostics& diagnostics);

}  // namespace sqlrun::load
