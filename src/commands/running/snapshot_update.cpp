#include "commands/running/snapshot_update.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <vector>

#include "framework/snapshots/unused_snapshots.hpp"
#include "load/project.hpp"
#include "sqlrun/error.hpp"

namespace sqlrun::commands {
namespace {

bool is_whole_run(const Settings& settings, std::span<const TestResult> results) {
  const Selection& selection = settings.selection;
  const bool was_cut_short = (settings.run.stop != nullptr && *settings.run.stop) ||
                             (settings.run.fail_fast && std::ranges::any_of(results, failed));
  return selection.tags.empty() && selection.excluded_tags.empty() && selection.shards == 1 && !was_cut_short;
}

/// Those with no test too, as they may have had some. Installed files are not among them.
std::vector<std::filesystem::path> files_of_sources(ProjectOptions project) {
  std::vector<std::filesystem::path> files;
  // A pipe cannot be read again.
  const auto is_pipe = [](const std::filesystem::path& source) {
    std::error_code ignored;
    return std::filesystem::is_other(source, ignored);
  };
  if (std::ranges::any_of(project.sources, is_pipe)) return files;
  project.on_diagnostic = {};  // The run has given the same warnings.
  for (const auto& script : load::read_sources(project)) files.emplace_back(script->file->path());
  return files;
}

std::size_t remove_unused_snapshots(const Settings& settings, std::span<const TestResult> results,
                                    Front& front) {
  const std::vector<std::filesystem::path> unused =
      framework::unused_snapshots(files_of_sources(settings.project), results);
  for (const std::filesystem::path& path : unused) {
    std::error_code error;
    std::filesystem::remove(path, error);
    if (error)
      throw Error(fmt::format("Cannot remove the snapshot '{}': {}.", path.string(), error.message()));
    std::filesystem::remove(path.parent_path(), error);  // It stays unless it is empty.
    front.tell("Removed " + path.string());
  }
  return unused.size();
}

}  // namespace

void finish_snapshot_update(const Settings& settings, bool of_all_tests, std::span<const TestResult> results,
                            Front& front) {
  std::size_t written = 0;
  std::size_t unchanged = 0;
  for (const TestResult& result : results) {
    for (const SnapshotFile& snapshot : result.snapshots) {
      ++(snapshot.written ? written : unchanged);
      if (snapshot.written) front.tell("Wrote " + snapshot.path);
    }
  }
  const std::string removal =
      of_all_tests && is_whole_run(settings, results)
          ? fmt::format(", {} removed.", remove_unused_snapshots(settings, results, front))
          : ". Only a whole RunAll removes those that no test uses.";
  front.tell(fmt::format("Snapshots: {} written, {} unchanged{}", written, unchanged, removal));
}

}  // namespace sqlrun::commands
