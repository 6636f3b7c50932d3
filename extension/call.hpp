#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "commands/front.hpp"
#include "db/database.hpp"
#include "results/rows.hpp"

namespace sqlrun::extension {

/// What one call of sqlrun() came to.
struct Answer {
  commands::ExitStatus status = commands::ExitStatus::CouldNotRun;
  /// What the program would have printed.
  std::string text;
  /// The rows of sqlrun_results.
  std::vector<results::StoredResult> results;
  /// The host will throw an exception of the application's in place of this answer.
  bool is_hidden = false;
};

/// Runs a command for the host's connection, while the calling thread answers for that connection. `stored`
/// keeps the results from one call to the next.
Answer answer(sqlite3* connection, std::span<const std::string> words, std::shared_ptr<db::Database> stored);

}  // namespace sqlrun::extension
