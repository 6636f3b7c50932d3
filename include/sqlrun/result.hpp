#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "sqlrun/diagnostic.hpp"

// Plain values that own all they hold. Their text is the user's own, unescaped, and need not be valid UTF-8.

namespace sqlrun {

struct TestCase {
  std::string test_class;
  std::string name;
  std::string file;
  int line = 0;
  std::vector<std::string> tags;
};

enum class Outcome { Success, Failure, Error, Skipped };

/// One step in the chain of calls that led to a failure.
struct CallSite {
  std::string procedure;
  std::string file;
  int line = 0;
  std::string source_line;
};

/// The rows that a table assertion shows, for reports that can draw a table.
struct TableDiff {
  enum class Side { ExpectedOnly, ActualOnly, Both };
  struct Cell {
    std::string text;
    bool differs = false;  ///< From the same cell of the near match beside this row.
  };
  struct Row {
    Side side = Side::Both;
    std::vector<Cell> cells;
  };
  std::vector<std::string> columns;
  std::vector<Row> rows;
};

/// Something that CheckMigrations found wrong with a migration.
struct Finding {
  std::string kind;    ///< "loses-rows", "down-fails", ...
  std::string object;  ///< The table, index, trigger or view that it is about.
  /// Error fails the migration's test. An accepted finding is a Note.
  Diagnostic::Severity severity = Diagnostic::Severity::Error;
  std::string file;
  int line = 0;
  std::string message;
  std::string database;  ///< The file that shows it, if one was kept.
};

/// A file that AssertSnapshot compared rows with, or wrote them to.
struct SnapshotFile {
  std::string path;
  bool written = false;
};

struct TestResult {
  TestCase test;
  Outcome outcome = Outcome::Error;
  /// Why it did not pass, or why it was skipped. Holds `diff` too, drawn as text in lines that start with '|'
  /// or '+'.
  std::string message;
  /// Where it stopped, innermost call first.
  std::vector<CallSite> trace;
  std::optional<TableDiff> diff;
  /// What it printed, each line ended.
  std::string output;
  /// It passed without reaching any assertion.
  bool asserted_nothing = false;
  std::chrono::system_clock::time_point started;
  std::chrono::microseconds duration{0};
  /// Probable slips that it met, and notes. Under RunOptions::strict, a warning makes it an Error.
  std::vector<Diagnostic> warnings;
  /// Set only for a migration's test. `message` and `warnings` say the same to a reader.
  std::optional<std::vector<Finding>> findings;
  /// Those of a test that passed.
  std::vector<SnapshotFile> snapshots;
};

/// Whether this result makes a run red.
inline bool failed(const TestResult& result) {
  return result.outcome == Outcome::Failure || result.outcome == Outcome::Error;
}

}  // namespace sqlrun
