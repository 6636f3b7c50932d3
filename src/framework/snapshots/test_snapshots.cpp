#include "framework/snapshots/test_snapshots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <system_error>

#include "framework/snapshots/snapshot_paths.hpp"
#include "platform/file_writing.hpp"
#include "sqlrun/error.hpp"

namespace sqlrun::framework {
namespace {

void write_snapshot(const std::filesystem::path& path, std::string_view text) {
  const std::filesystem::path folder = path.parent_path();
  const auto refusal = [&](std::string_view reason) {
    return Error(fmt::format("Cannot write the snapshot '{}': {}.", path.string(), reason));
  };
  try {
    if (std::filesystem::is_symlink(folder))
      throw refusal("its folder is a link, which could lead anywhere. Make it a real folder");
    std::filesystem::create_directory(folder);
    platform::replace_whole_file(path, text);
  } catch (const std::system_error& error) {
    throw refusal(error.code().message());
  }
}

}  // namespace

bool TestSnapshots::has_a_folder() const { return can_have_snapshots(test_->file); }

TestSnapshots::Taken* TestSnapshots::take(const std::optional<std::string>& name) {
  const db::Value label = name ? db::Value(*name) : db::Value(++unnamed_);
  if (name && std::ranges::any_of(taken_, [&](const Taken& earlier) { return earlier.owner.label == label; }))
    return nullptr;
  const std::filesystem::path source = test_->file;
  SnapshotOwner owner{source.filename(), test_->test_class, test_->name, label};
  std::filesystem::path path = snapshot_folder(source) / snapshot_file_name(owner);
  return &taken_.emplace_back(Taken{std::move(owner), std::move(path), std::nullopt});
}

std::vector<SnapshotFile> TestSnapshots::finish() const {
  std::vector<SnapshotFile> files;
  for (const Taken& snapshot : taken_) {
    if (snapshot.new_text) write_snapshot(snapshot.path, *snapshot.new_text);
    files.push_back({snapshot.path, snapshot.new_text.has_value()});
  }
  return files;
}

}  // namespace sqlrun::framework
