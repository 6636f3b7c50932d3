#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

#include "db/value.hpp"

// The text of a snapshot: comments that say whose it is, the columns' names, and a line for each row.

namespace sqlrun::framework {

struct SnapshotOwner {
  std::string file_name;  ///< Of the test's file, which is beside the snapshot's folder.
  std::string test_class;
  std::string test;
  /// The Name as text. Without one, an integer: its place among the test's unnamed snapshots, from 1.
  db::Value label;
};

/// Whether a file would name the two in the same words. It does not hold the number of an unnamed snapshot.
bool same_heading(const SnapshotOwner& a, const SnapshotOwner& b);

std::string snapshot_text(const SnapshotOwner& owner, const db::Rows& rows);

struct Snapshot {
  SnapshotOwner owner;  ///< Its label is NULL unless it has a Name.
  db::Rows rows;
};

/// Reads the same rows whatever the file's line ends and byte-order mark. Throws source::DiagnosedError, with
/// one error at the line that is damaged.
Snapshot read_snapshot(const std::filesystem::path& path);

struct SnapshotSummary {
  SnapshotOwner owner;     ///< Its label is NULL unless it has a Name.
  std::uint64_t hash = 0;  ///< A stable one, of the text.
};

/// None if the file cannot be read, or does not start as a snapshot does.
std::optional<SnapshotSummary> summary_of_snapshot(const std::filesystem::path& path);

}  // namespace sqlrun::framework
