#pragma once

#include "exec/program.hpp"
#include "framework/framework.hpp"
#include "load/project.hpp"

// What every load needs before its first statement runs.

namespace sqlrun::load {

/// An empty database or a copy of `options.database` or the host's, with the scripts' stand-ins. What
/// `Install` stored in that database is taken out of it, and put at the front of `scripts`.
db::Image starting_image(const ProjectOptions& options, Installed stored, Scripts& scripts,
                         source::Diagnostics& diagnostics);

void add_procedures(const framework::Framework& framework, const Scripts& scripts, exec::Program& program,
                    source::Diagnostics& diagnostics);

}  // namespace sqlrun::load
