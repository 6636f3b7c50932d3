#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "results/placeholders.hpp"
#include "results/stored_run.hpp"
#include "run/warnings.hpp"
#include "source/diagnostic.hpp"
#include "sqlrun/report.hpp"
#include "text/names.hpp"

namespace sqlrun {
namespace {

using results::StoredResult;
using results::StoredRun;

/// The shards of one project that are meant to make a whole, or one run that is no shard.
struct Whole {
  std::int64_t suite = 0;
  std::size_t shard_count = 0;
  std::map<std::size_t, std::filesystem::path> shard_files;
  std::vector<StoredResult> rows;
};

class Merger {
 public:
  void add(StoredRun run) {
    const auto [first, is_first] = files_by_token_.emplace(run.token, run.file);
    if (!is_first) return note_repeat("the same run", first->second, run.file);
    Whole& whole = whole_for(run);
    if (run.shard) {
      const auto [other, is_only] = whole.shard_files.emplace(run.shard->index, run.file);
      // Its rows still count: they may hold a failure that the other copy lacks.
      if (!is_only) note_repeat(shard_name(run.shard->index, whole), other->second, run.file);
    }
    if (!run.sqlite.empty()) versions_.insert(run.sqlite);
    run::add_new_warnings(warnings_, run.warnings);
    for (StoredResult& row : run.rows) {
      if (row.id >= 0) {
        whole.rows.push_back(std::move(row));
      } else if (warnings_told_.insert(row.result.message).second) {
        faults_.push_back(std::move(row.result));  // Every shard has the same errored case for a warning.
      }
    }
  }

  results::MergedRuns merged() && {
    std::vector<TestResult> merged;
    for (Whole& whole : wholes_) {
      std::ranges::stable_sort(whole.rows, {}, &StoredResult::id);
      for (StoredResult& row : whole.rows) merged.push_back(std::move(row.result));
      note_missing_shards(whole);
    }
    std::ranges::move(faults_, std::back_inserter(merged));
    return {std::move(merged), std::move(warnings_), text::join({versions_.begin(), versions_.end()})};
  }

 private:
  static std::string shard_name(std::size_t index, const Whole& whole) {
    return fmt::format("shard {}/{}", index, whole.shard_count);
  }

  Whole& whole_for(const StoredRun& run) {
    if (!run.shard) return wholes_.emplace_back();
    for (Whole& whole : wholes_) {
      if (whole.suite == run.suite && whole.shard_count == run.shard->count) return whole;
    }
    return wholes_.emplace_back(Whole{.suite = run.suite, .shard_count = run.shard->count});
  }

  void note_repeat(const std::string& what, const std::filesystem::path& first,
                   const std::filesystem::path& second) {
    const std::string fault = first == second ? fmt::format("'{}' is given twice.", first.string())
                                              : fmt::format("'{}' and '{}' both hold {}. Give only one.",
                                                            first.string(), second.string(), what);
    faults_.push_back(results::run_error("merge " + second.string(), fault));
  }

  void note_missing_shards(const Whole& whole) {
    constexpr std::size_t most_named = 100;
    const std::size_t last = std::min(whole.shard_count, whole.shard_files.size() + most_named);
    for (std::size_t index = 1; index <= last; ++index) {
      if (whole.shard_files.contains(index)) continue;
      const std::string name = shard_name(index, whole);
      faults_.push_back(results::run_error(
          name,
          fmt::format("The results of {} are missing: no file given holds it for the same tests as '{}'.",
                      name, whole.shard_files.begin()->second.string())));
    }
  }

  std::vector<Whole> wholes_;
  std::map<std::int64_t, std::filesystem::path> files_by_token_;
  std::vector<TestResult> faults_;
  std::vector<Diagnostic> warnings_;
  std::set<std::string> warnings_told_;
  std::set<std::string> versions_;
};

results::MergedRuns alone(StoredRun run, const DiagnosticListener& listener) {
  if (run.shard && run.shard->count > 1) {
    source::tell(
        listener, source::Severity::Warning,
        fmt::format("'{}' holds only shard {}/{}. To report the whole run, give --results for each shard.",
                    run.file.string(), run.shard->index, run.shard->count));
    run.shard.reset();  // One file was asked for, so the other shards do not count as missing.
  }
  Merger merger;
  merger.add(std::move(run));
  return std::move(merger).merged();
}

}  // namespace

results::MergedRuns results::merge(std::span<const std::filesystem::path> files,
                                   const DiagnosticListener& listener) {
  if (files.empty()) throw Error("There is no results file to read.");
  if (files.size() == 1) return alone(read_run(files.front()), listener);
  Merger merger;
  for (const std::filesystem::path& file : files) merger.add(read_run(file));
  return std::move(merger).merged();
}

results::MergedRuns results::merge(db::Database& memory, const DiagnosticListener& listener) {
  return alone(read_run(memory), listener);
}

std::vector<TestResult> read_results(const std::filesystem::path& file) { return merge_results({&file, 1}); }

std::vector<TestResult> merge_results(std::span<const std::filesystem::path> files) {
  return results::merge(files, {}).results;
}

}  // namespace sqlrun
