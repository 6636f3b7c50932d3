#pragma once

#include <memory>
#include <span>
#include <string>

#include "commands/front.hpp"
#include "db/database.hpp"
#include "db/host/host.hpp"

// The commands as they run inside another program, for the loadable extension.

namespace sqlrun::commands {

/// What a command has of its host.
struct Guest {
  std::shared_ptr<db::Host> host;
  /// Where results are kept from one call to the next, unless an option names a file.
  std::shared_ptr<db::Database> results;
};

/// Does what the program does with this command line, on a copy of the host's database. It refuses what would
/// touch the host's process or files. Throws sqlrun::Error where the status would be CouldNotRun.
ExitStatus carry_out_as_guest(std::span<const std::string> arguments, const Guest& guest, Front& front);

}  // namespace sqlrun::commands
