#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "db/database.hpp"
#include "sqlrun/result.hpp"

// A result as its rows in TestResult and sqlrun_detail.

namespace sqlrun::results {

/// In TestResult, the row that stands for a run with no results. In sqlrun_detail, the run's RunDetail.
inline constexpr std::int64_t run_row_id = 0;
/// In sqlrun_detail, the Rosters, which outlive a run.
inline constexpr std::int64_t rosters_id = std::numeric_limits<std::int64_t>::min();

/// In TestResult, the row of a project's test.
constexpr std::int64_t row_id(std::size_t test) { return static_cast<std::int64_t>(test) + 1; }

/// "" if there is none.
std::string stored_detail(const db::Database& database, std::int64_t id);
/// Replaces the detail with this id; "" removes it.
void store_detail(const db::Database& database, std::int64_t id, const std::string& detail);

class RowWriter {
 public:
  explicit RowWriter(const db::Database& database);
  /// Replaces any row with this id.
  void write(std::int64_t id, const TestResult& result);

 private:
  db::Statement result_;
  db::Statement detail_;
};

struct StoredResult {
  std::int64_t id = 0;
  TestResult result;
};

/// In order of id.
std::vector<StoredResult> read_rows(const db::Database& database);

}  // namespace sqlrun::results
