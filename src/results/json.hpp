#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "results/history.hpp"
#include "sqlrun/result.hpp"

// Results as JSON, in ASCII on one line. A byte that is not UTF-8 becomes the text `\xFF`.

namespace sqlrun::results {

/// The whole result, for the JSON report.
std::string to_json(const TestResult& result);

/// An array of those that have this severity.
std::string to_json(std::span<const Diagnostic> warnings, Diagnostic::Severity severity);
/// A JSON string.
std::string to_json(std::string_view text);

/// The parts that the TestResult table has no column for, as sqlrun_detail stores them; "" if there are none.
std::string detail_of(const TestResult& result);
/// Puts what detail_of() gave back into a result. Throws StorageError if it cannot be read.
void apply_detail(std::string_view detail, TestResult& result);

/// What is stored about a run as a whole.
struct RunDetail {
  std::vector<Diagnostic> warnings;  ///< And notes.
  /// Whether its rows count for RunFailed.
  bool is_remembered = true;
  /// The version that its tests ran on. Empty for PostgreSQL, and for a run that did not say.
  std::string sqlite;
};

// Each `_from` reads what the function before it gave, and throws StorageError if it cannot.

std::string detail_of(const RunDetail& run);
RunDetail run_detail_from(std::string_view detail);

std::string detail_of(const Rosters& rosters);
Rosters rosters_from(std::string_view detail);

}  // namespace sqlrun::results
