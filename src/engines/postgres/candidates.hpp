#pragma once

#include <cstddef>
#include <vector>

#include "engines/postgres/code/script.hpp"
#include "engines/postgres/scripts/outline.hpp"
#include "source/diagnostic.hpp"
#include "sqlrun/options.hpp"

// Reads the sources, and decides what each file is.

namespace sqlrun::postgres {

enum class Role {
  Script,
  Function,  ///< The file of a test function.
  Helper,
  Part,  ///< No test itself, but there for a script's sake.
  Unused,
};

struct Candidate {
  source::FilePtr file;
  Outline outline;
  /// The file read as a test function's or helper's. Null unless it has such a name.
  ScriptPtr definitions;
  /// The place of the source in which it was found.
  std::size_t origin = 0;
  /// It is a source itself, or lies beside one, and was not found in a folder.
  bool is_named = false;
  /// It is read only because it lies beside a source.
  bool is_neighbour = false;
  bool is_included = false;
  /// A script such as 000-setup.sql, which commits what the others need.
  bool is_setup = false;
  Role role = Role::Unused;
};

/// Throws sqlrun::Error for a source that is missing.
std::vector<Candidate> read_candidates(const ProjectOptions& options, const Variables& variables,
                                       source::Diagnostics& diagnostics);

}  // namespace sqlrun::postgres
