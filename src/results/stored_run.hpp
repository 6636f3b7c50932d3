#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include "results/rows.hpp"
#include "results/store.hpp"

namespace sqlrun::results {

/// The last run of a results file.
struct StoredRun {
  std::filesystem::path file;
  std::int64_t token = 0;  ///< The same in copies of the file, and in no other.
  std::optional<Shard> shard;
  std::int64_t suite = 0;  ///< The same for all shards of one project.
  std::vector<StoredResult> rows;
  std::vector<Diagnostic> warnings;  ///< And notes, of the run as a whole.
  std::string sqlite;                ///< As in RunDetail.
};

struct MergedRuns {
  std::vector<TestResult> results;
  std::vector<Diagnostic> warnings;  ///< Each once, though every shard has them.
  std::string sqlite;                ///< Each version that any of them ran on.
};

/// These throw sqlrun::Error.
StoredRun read_run(const std::filesystem::path& file);
StoredRun read_run(db::Database& memory);

/// merge_results(), which also warns `listener` if the only file holds one shard of several.
MergedRuns merge(std::span<const std::filesystem::path> files, const DiagnosticListener& listener);
/// The run that is kept in memory, as if it were the only file.
MergedRuns merge(db::Database& memory, const DiagnosticListener& listener);

}  // namespace sqlrun::results
