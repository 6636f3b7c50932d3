#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "source/diagnostic.hpp"

namespace sqlrun::layout {

struct FoundFile {
  std::filesystem::path path;
  /// Which of the given paths led to it. Within one, the loader moves files that define tests last.
  std::size_t origin = 0;
};

/// Where a schema usually lies, in the order of preference.
inline constexpr std::string_view usual_schemas[] = {"schema.sql", "db/schema.sql", "db/structure.sql",
                                                     "migrations", "db/migrations"};

/// The usual places under the current folder that exist. With a database to start from, no schema or
/// migrations.
std::vector<std::filesystem::path> default_sources(bool has_database);
/// Notes which was taken, if those places hold both a schema file and migrations.
void note_default_schema(source::Diagnostics& diagnostics);

struct Search {
  /// Of the files that a folder gives.
  std::vector<std::string_view> endings = {".sql", ".sqm", ".sq", ".sql.sqlite", ".sql.sqlite3"};
  /// Whether a folder gives Room's schemas too, and not the files that are named for another database.
  bool is_for_sqlite = true;
  std::vector<std::string> exclude = {};  ///< See Exclusions.
  std::string migrator = {};              ///< Empty if the user named none.
  /// If not, no file is left out or moved for having a name that means something to a migration tool.
  bool may_hold_migrations = true;
};

/// The files of `paths` in load order, each once, down migrations left out. A path may be a Glob. Throws
/// sqlrun::Error for one that does not exist, matches nothing or cannot be read.
std::vector<FoundFile> find_files(const std::vector<std::filesystem::path>& paths,
                                  source::Diagnostics& diagnostics, const Search& search = {});
/// The same, for a caller that only looks around and has no use for warnings.
inline std::vector<FoundFile> find_files(const std::vector<std::filesystem::path>& paths,
                                         const Search& search = {}) {
  source::Diagnostics dropped;
  return find_files(paths, dropped, search);
}

}  // namespace sqlrun::layout
