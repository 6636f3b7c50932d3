#pragma once

#include <filesystem>
#include <string>

#include "engines/postgres/psql/meta_command.hpp"
#include "source/file.hpp"

// The files that a script reads with \i, \ir and \copy.

namespace sqlrun::postgres {

bool is_include(const MetaCommand& command);

/// The file of an include: \ir starts from the folder of the file that has it, and \i from the current one.
std::filesystem::path included_path(const MetaCommand& command, const source::File& from);

/// Each throws sqlrun::Error for a file that cannot be read, or that could keep a reader waiting, as a pipe
/// can.
source::FilePtr read_included(const std::filesystem::path& path);
source::FilePtr read_rows(const std::string& name);

}  // namespace sqlrun::postgres
