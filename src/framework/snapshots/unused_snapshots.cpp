#include "framework/snapshots/unused_snapshots.hpp"

#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "framework/snapshots/snapshot_paths.hpp"
#include "source/reader.hpp"
#include "text/names.hpp"

namespace sqlrun::framework {
namespace {

/// The same for all the cases of a test.
std::string key_of_procedure(const std::string& test_class, std::string_view test) {
  const std::size_t mark = test.rfind(" #");
  const bool is_case = mark != std::string_view::npos &&
                       test.find_first_not_of("0123456789", mark + 2) == std::string_view::npos;
  return text::bracket_name(test_class).append(is_case ? test.substr(0, mark) : test);
}

/// The same for every path to one entry of a folder, even if that entry is a link.
std::string key_of_entry(const std::filesystem::path& path) {
  return source::identity_of(path.parent_path() / ".") + '/' + path.filename().string();
}

/// The names of the folder's entries that were not loaded. Letter case means nothing in a snapshot's owner.
/// None if it cannot be read.
std::optional<text::NameSet> names_not_loaded(const std::filesystem::path& folder,
                                              const std::set<std::string>& loaded) {
  text::NameSet names;
  std::error_code unreadable;
  for (std::filesystem::directory_iterator entry(folder / ".", unreadable), end; !unreadable && entry != end;
       entry.increment(unreadable)) {
    if (!loaded.contains(key_of_entry(entry->path()))) names.insert(entry->path().filename().string());
  }
  return unreadable ? std::nullopt : std::optional(std::move(names));
}

}  // namespace

std::vector<std::filesystem::path> unused_snapshots(std::span<const std::filesystem::path> sources,
                                                    std::span<const TestResult> results) {
  namespace fs = std::filesystem;
  std::set<std::string> used;
  text::NameSet unfinished;
  for (const TestResult& result : results) {
    for (const SnapshotFile& snapshot : result.snapshots) used.insert(key_of_entry(snapshot.path));
    if (result.outcome != Outcome::Success)
      unfinished.insert(key_of_procedure(result.test.test_class, result.test.name));
  }
  std::set<std::string> loaded;
  std::map<std::string, fs::path> folders;
  for (const fs::path& file : sources) {
    loaded.insert(key_of_entry(file));
    folders.emplace(key_of_entry(snapshot_folder(file)), snapshot_folder(file));
  }

  std::vector<fs::path> unused;
  std::error_code ignored;
  for (const auto& [key, folder] : folders) {
    if (!fs::is_directory(fs::symlink_status(folder, ignored))) continue;
    const std::optional<text::NameSet> not_loaded = names_not_loaded(folder.parent_path(), loaded);
    if (!not_loaded) continue;
    for (const fs::path& path : snapshots_in(folder)) {
      if (used.contains(key_of_entry(path))) continue;
      const std::optional<SnapshotSummary> summary = summary_of_snapshot(path);
      if (!summary || !is_named_for(path.filename().string(), summary->owner)) continue;
      const SnapshotOwner& owner = summary->owner;
      if (!unfinished.contains(key_of_procedure(owner.test_class, owner.test)) &&
          !not_loaded->contains(owner.file_name))
        unused.push_back(path);
    }
  }
  return unused;
}

}  // namespace sqlrun::framework
