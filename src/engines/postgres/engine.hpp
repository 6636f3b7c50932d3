#pragma once

#include <array>
#include <memory>
#include <string_view>

#include "run/engine.hpp"

namespace sqlrun::postgres {

/// Of the files that are looked at in a folder.
inline constexpr std::array<std::string_view, 5> file_endings{".pgsql", ".sql", ".pg", ".psql", ".pgtap"};

inline bool is_url(std::string_view database) {
  return database.starts_with("postgresql://") || database.starts_with("postgres://");
}

/// Finds the test files of `options.sources`. Throws sqlrun::Error for sources that do not load, for
/// options that only SQLite has, and in a build without libpq.
std::unique_ptr<run::Engine> make_engine(const ProjectOptions& options);

}  // namespace sqlrun::postgres
