#include "commands/watcher.hpp"

#include <algorithm>
#include <iterator>
#include <set>
#include <thread>

#include "commands/outputs.hpp"
#include "engines/postgres/engine.hpp"
#include "framework/snapshots/snapshot_paths.hpp"
#include "layout/discovery.hpp"
#include "load/project.hpp"
#include "load/sources.hpp"

namespace sqlrun::commands {
namespace {

// Only parsing finds the files that `.read` and `.import` reach.
std::vector<std::filesystem::path> parsed_files(const ProjectOptions& project) {
  std::vector<std::filesystem::path> files;
  try {
    for (const auto& script : load::read_sources(project)) {
      files.emplace_back(script->file->path());
      for (const auto& step : script->steps) {
        const auto* statement = std::get_if<lang::Statement>(&step);
        if (const auto* import = statement != nullptr ? std::get_if<lang::Import>(&statement->node) : nullptr)
          files.push_back(load::path_named_at(statement->span, import->path));
      }
    }
  } catch (const Error&) {
    files.clear();  // The run reports it.
  }
  return files;
}

}  // namespace

Watcher::Watcher(const Settings& settings) : project_(settings.project) {
  project_.on_diagnostic = {};  // The run gives the same warnings.
  const std::string& database = project_.database;
  if (!postgres::is_url(database)) {
    other_files_ = parsed_files(project_);
    // A database that holds the results changes on every run, so it is not watched.
    std::error_code ignored;
    if (!database.empty() &&
        !std::filesystem::equivalent(results_files(settings).front(), database, ignored)) {
      other_files_.insert(other_files_.end(), {database, database + "-wal"});
    }
  }
  other_files_.insert(other_files_.end(), project_.extensions.begin(), project_.extensions.end());
  other_files_.emplace_back(settings_file);
  before_ = look();
}

void Watcher::wait(const std::atomic<bool>& stop) const {
  constexpr std::chrono::milliseconds interval{150};
  Stamps last = before_;
  while (!stop) {
    std::this_thread::sleep_for(interval);
    Stamps now = look();
    if (now == last && now != before_) return;
    last = std::move(now);
  }
}

std::vector<std::filesystem::path> Watcher::source_files() const {
  std::vector<std::filesystem::path> files;
  try {
    source::Diagnostics left_to_the_run;
    auto roots = project_.sources;
    if (postgres::is_url(project_.database)) {
      // Helpers lie beside a test, and tests may lie in the current folder.
      for (auto& root : roots)
        root = std::filesystem::is_regular_file(root) ? root.parent_path() / "." : root;
      if (roots.empty()) roots.emplace_back(".");
    }
    if (roots.empty()) roots = layout::default_sources(!project_.database.empty());
    layout::Search search{.is_for_sqlite = !postgres::is_url(project_.database),
                          .exclude = project_.exclude,
                          .migrator = project_.migrations.migrator};
    if (!search.is_for_sqlite) {
      search.endings.assign(postgres::file_endings.begin(), postgres::file_endings.end());
      search.may_hold_migrations = false;
    }
    for (layout::FoundFile& found : layout::find_files(roots, left_to_the_run, search)) {
      files.push_back(std::move(found.path));
    }
  } catch (const Error&) {
    files.clear();  // A source is missing, and its return will be a change.
  }
  return files;
}

Watcher::Stamps Watcher::look() const {
  std::vector<std::filesystem::path> files = source_files();
  files.insert(files.end(), other_files_.begin(), other_files_.end());
  std::set<std::filesystem::path> snapshot_folders;
  for (const std::filesystem::path& file : files) snapshot_folders.insert(framework::snapshot_folder(file));
  for (const std::filesystem::path& folder : snapshot_folders)
    std::ranges::move(framework::snapshots_in(folder), std::back_inserter(files));
  Stamps stamps;
  for (const std::filesystem::path& file : files) {
    std::error_code missing;
    const Stamp stamp{std::filesystem::last_write_time(file, missing),
                      std::filesystem::file_size(file, missing)};
    // Reading a database may leave an empty write-ahead log beside it.
    if (!missing && stamp.size > 0) stamps.emplace(file, stamp);
  }
  return stamps;
}

}  // namespace sqlrun::commands
