#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "framework/snapshots/snapshot_file.hpp"

// Where snapshots are. Their names are stored in users' repositories, so the way to make one cannot change.

namespace sqlrun::framework {

/// The `__snapshots__` beside a source file.
std::filesystem::path snapshot_folder(const std::filesystem::path& source_file);

/// False for a pipe, and for a name such as /dev/stdin that stands for an open file.
bool can_have_snapshots(const std::filesystem::path& source_file);

/// A short name of lower-case ASCII letters, digits, `_` and `-`, which every file system keeps as it is. Its
/// words are for people. It ends in a hash of the whole owner, which tells apart those with the same words.
std::string snapshot_file_name(const SnapshotOwner& owner);

/// Whether sqlrun would give this name to a snapshot with that heading. A copy, or a file that was renamed by
/// hand, has another.
bool is_named_for(std::string_view file_name, SnapshotOwner heading);

/// The entries that are named as snapshots are, in order. None if the folder cannot be read.
std::vector<std::filesystem::path> snapshots_in(const std::filesystem::path& folder);

}  // namespace sqlrun::framework
