#include "layout/discovery.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>

#include "layout/down_files.hpp"
#include "layout/files.hpp"
#include "layout/formats.hpp"
#include "layout/glob.hpp"
#include "layout/migration.hpp"
#include "layout/natural_order.hpp"
#include "layout/order.hpp"
#include "layout/passed_over.hpp"
#include "layout/room.hpp"
#include "layout/tools.hpp"
#include "source/reader.hpp"
#include "sqlrun/error.hpp"
#include "text/names.hpp"
#include "text/unicode.hpp"

namespace sqlrun::layout {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse_missing(const fs::path& path) {
  std::vector<std::string> neighbours;
  std::error_code ignored;
  for (const auto& entry :
       fs::directory_iterator(path.has_parent_path() ? path.parent_path() : ".", ignored)) {
    neighbours.push_back(source::shown_path(entry.path()));
  }
  std::erase(neighbours, source::shown_path(path));  // A link to nowhere.
  throw Error(text::visible(fmt::format("the source '{}' does not exist.{}", source::shown_path(path),
                                        text::did_you_mean(source::shown_path(path), neighbours))));
}

bool is_schema_file(const fs::path& file) { return text::same_name(file.filename().native(), "schema.sql"); }

/// A `schema.sql` there is not moved to the front: that of `migrations/002/` must follow `migrations/001/`.
bool is_in_numbered_folder(const fs::path& file, const fs::path& root) {
  return std::ranges::any_of(file.parent_path().lexically_relative(root),
                             [](const fs::path& folder) { return starts_with_number(folder.native()); });
}

/// macOS's resource forks and Emacs's lock files end in `.sql` too, but hold no SQL.
bool is_companion_file(std::string_view name) { return name.starts_with("._") || name.starts_with(".#"); }

void warn_of_doubtful_down(const fs::path& file, source::Diagnostics& diagnostics) {
  diagnostics.warning({.file = source::shown_path(file)},
                      "this is named like a down migration, and is left out",
                      "if it is one, name it under `exclude`; if not, give it another name");
}

/// Lists the files under one folder, or those of them that a glob covers.
class FolderWalk {
 public:
  FolderWalk(const Search& search, const Exclusions& exclusions, source::Diagnostics& diagnostics)
      : endings_(search.endings.begin(), search.endings.end()),
        is_for_sqlite_(search.is_for_sqlite),
        may_hold_migrations_(search.may_hold_migrations),
        exclusions_(exclusions),
        migrator_(text::fold(search.migrator)),
        diagnostics_(diagnostics) {}

  Paths files_of(const fs::path& root) && {
    visit(root);
    return arranged(root);
  }

  Paths files_matching(const fs::path& pattern) && {
    fs::path root;
    for (auto name = pattern.begin(); !Glob::has_wildcard(*name); ++name) root /= *name;
    if (root.empty()) root = ".";
    glob_.emplace(pattern);
    // To spell out an ending is to name such files.
    if (pattern.has_extension() && !Glob::has_wildcard(pattern.extension()))
      endings_.push_back(pattern.extension());
    if (fs::is_directory(root)) visit(root);
    if (!glob_matched_ && newest_room_schemas(versions_).empty()) {
      throw Error(fmt::format("the source '{}' matches no SQL file. Check its folder and its ending.",
                              text::visible(pattern.string())));
    }
    return arranged(root);
  }

 private:
  static Paths sorted_entries_of(const fs::path& folder) {
    // A folder's path ends in a separator, so that a dot in its name is not taken for an ending.
    Paths entries;
    std::error_code ignored;
    for (const auto& entry : fs::directory_iterator(folder)) {
      entries.push_back(entry.is_directory(ignored) ? entry.path() / "" : entry.path());
    }
    std::ranges::sort(entries, naturally_before);
    std::stable_partition(entries.begin(), entries.end(), is_schema_file);
    return entries;
  }

  void visit(const fs::path& folder) {
    if (!visited_.insert(source::identity_of(folder)).second) return;  // Links can form a loop.
    for (const fs::path& entry : sorted_entries_of(folder)) {
      if (entry.has_filename()) {
        add(entry);
      } else if (!entry.parent_path().filename().native().starts_with('.') && !exclusions_.covers(entry) &&
                 (!glob_ || glob_->reaches_into(entry))) {
        visit(entry.parent_path());
      }
    }
  }

  void add(const fs::path& file) {
    const std::string name = file.filename().string();
    const auto ends_in = [&](std::string_view ending) { return text::has_suffix(name, ending); };
    const bool is_sql = std::ranges::any_of(endings_, ends_in);
    const bool is_version = is_for_sqlite_ && has_room_name(file);
    if (is_companion_file(name) || ((is_sql || is_version) && glob_ && !glob_->covers(file))) return;
    glob_matched_ = glob_matched_ || is_sql;
    if (exclusions_.covers(file)) return;
    if (is_version) return versions_.push_back(file);
    if (!is_sql) return others_.push_back(file);
    if (!fs::exists(file)) refuse_missing(file);
    if (!fs::is_regular_file(file)) {
      throw Error(
          fmt::format("the source '{}' is not an ordinary file", text::visible(source::shown_path(file))));
    }
    switch (may_hold_migrations_ ? kind_of_file(file) : FileKind::Ordinary) {
      case FileKind::Ordinary:
        return files_.push_back(file);
      case FileKind::Down:
        return warn_of_lost_procedures(file, diagnostics_);
      case FileKind::MaybeDown:
        return warn_of_doubtful_down(file, diagnostics_);
    }
  }

  /// Beside other SQL, Room's files may be a test's data or describe the same tables again.
  void add_room_schemas() {
    const Paths schemas = newest_room_schemas(versions_);
    if (schemas.empty()) return;
    const bool has_only_tests =
        std::ranges::all_of(files_, [](const fs::path& file) { return has_procedures(text_of(file)); });
    Paths taken;
    for (const fs::path& schema : schemas) {
      if (files_.empty() || (has_only_tests && !lies_among_tests(schema))) {
        taken.push_back(schema);
      } else {
        diagnostics_.add({.severity = source::Severity::Note,
                          .place = {.file = source::shown_path(schema)},
                          .message = "this schema of Room's is left out, as its source has SQL files too",
                          .hint = "name its folder as a source of its own, or under `exclude`"});
      }
    }
    files_.insert(files_.begin(), taken.begin(), taken.end());
  }

  Paths arranged(const fs::path& root) {
    if (!may_hold_migrations_) return std::move(files_);
    if (is_for_sqlite_) leave_out_other_dialects(files_);
    add_room_schemas();
    warn_of_passed_over(others_, files_, diagnostics_);
    std::stable_partition(files_.begin(), files_.end(), [&](const fs::path& file) {
      return is_schema_file(file) && !is_in_numbered_folder(file, root);
    });
    Listing listing{std::move(files_), migrator_, diagnostics_};
    for (const Tool& tool : tools()) {
      if (tool.arrange != nullptr) tool.arrange(listing);
    }
    return std::move(listing.files);
  }

  std::vector<std::string> endings_;
  bool is_for_sqlite_;
  bool may_hold_migrations_;
  const Exclusions& exclusions_;
  std::string migrator_;
  source::Diagnostics& diagnostics_;
  std::optional<Glob> glob_;
  bool glob_matched_ = false;
  std::set<std::string> visited_;
  Paths files_;
  Paths versions_;  ///< Those that are named as Room names its schemas.
  Paths others_;    ///< Those with another ending.
};

Paths files_of_source(const fs::path& path, const Search& search, const Exclusions& exclusions,
                      source::Diagnostics& diagnostics) {
  try {
    if (!fs::exists(path)) {
      if (!Glob::has_wildcard(path)) refuse_missing(path);
      return FolderWalk(search, exclusions, diagnostics).files_matching(path);
    }
    if (exclusions.covers(path)) {
      diagnostics.add({.severity = source::Severity::Note,
                       .message = source::shown_path(path) + " is left out, because `exclude` names it"});
      return {};
    }
    if (fs::is_directory(path)) return FolderWalk(search, exclusions, diagnostics).files_of(path);
  } catch (const fs::filesystem_error& error) {
    const fs::path& culprit = error.path1().empty() ? path : error.path1();
    throw Error(fmt::format("cannot read '{}': {}", text::visible(source::shown_path(culprit)),
                            error.code().message()));
  }
  // A down migration can be named by accident, as when the shell expands `migrations/*.sql`.
  const FileKind kind = search.may_hold_migrations ? kind_of_file(path) : FileKind::Ordinary;
  if (kind == FileKind::Ordinary) return {path};
  if (kind == FileKind::MaybeDown) {
    warn_of_doubtful_down(path, diagnostics);
  } else {
    diagnostics.warning({}, source::shown_path(path) + " is a down migration, and is left out",
                        "name its folder instead of the files in it");
  }
  return {};
}

/// The usual places of a schema that exist, files before folders.
Paths default_schemas() {
  Paths schemas;
  std::error_code ignored;
  for (const fs::path schema : usual_schemas) {
    const bool is_there =
        schema.has_extension() ? fs::exists(schema, ignored) : fs::is_directory(schema, ignored);
    if (is_there) schemas.emplace_back(source::shown_path(schema));
  }
  return schemas;
}

}  // namespace

void note_default_schema(source::Diagnostics& diagnostics) {
  const Paths schemas = default_schemas();
  const auto migrations = std::ranges::find_if(schemas, is_migration_folder);
  if (migrations == schemas.end() || migrations == schemas.begin()) return;
  diagnostics.add({.severity = source::Severity::Note,
                   .message = fmt::format("the schema is {}, not the migrations in {}",
                                          schemas.front().string(), migrations->string()),
                   .hint = "name the one to test under `source` in sqlrun.toml, as `sqlrun Init` does"});
}

std::vector<fs::path> default_sources(bool has_database) {
  Paths sources;
  std::error_code ignored;
  if (const Paths schemas = default_schemas(); !has_database && !schemas.empty())
    sources.push_back(schemas.front());
  for (const char* folder : {"sql", "queries", "tests", "test"}) {
    if (fs::is_directory(folder, ignored)) sources.emplace_back(folder);
  }
  return sources;
}

std::vector<FoundFile> find_files(const std::vector<fs::path>& paths, source::Diagnostics& diagnostics,
                                  const Search& search) {
  const Exclusions exclusions(search.exclude);
  std::vector<FoundFile> found;
  std::set<std::string> seen;
  for (std::size_t origin = 0; origin < paths.size(); ++origin) {
    for (const fs::path& file : files_of_source(paths[origin], search, exclusions, diagnostics)) {
      if (seen.insert(source::identity_of(file)).second) found.push_back({source::shown_path(file), origin});
    }
  }
  return found;
}

}  // namespace sqlrun::layout
