#pragma once

#include <filesystem>

#include "load/project.hpp"

namespace sqlrun::load {

/// Whether the schema is there before the sources load: in the file of --db, or on the host's connection.
bool starts_from_a_database(const ProjectOptions& options);

/// As read_sources(), but keeps what could be parsed and leaves the errors in `diagnostics`. They come in
/// file order, whichever threads `for_each` parses the files on.
Scripts read_sources(const ProjectOptions& options, source::Diagnostics& diagnostics,
                     const ForEach& for_each = {});

/// The file that a `.read` or `.import` means: from the current folder, as in the shell, or else beside the
/// file that has the command.
std::filesystem::path path_named_at(source::Span command, const std::string& path);

/// Whether a file holds tests or test classes. Such files load after the others of their source.
bool defines_tests(const lang::Script& script);

/// Parses installed files, leaving out what `sources` declare anew.
Scripts parse_installed(const std::vector<source::FilePtr>& files, const Scripts& sources,
                        source::Diagnostics& diagnostics);

}  // namespace sqlrun::load
