#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>

#include "db/database.hpp"
#include "sqlrun/diagnostic.hpp"

namespace sqlrun::results {

/// An open results file whose TestResult belongs to a new run.
struct Claim {
  std::shared_ptr<db::Database> database;
  /// A random number that names this run. It stays in sqlrun_run until another run claims the file.
  std::int64_t token = 0;
  bool is_users_database = false;
  bool replaced_damaged_file = false;
};

/// Does the work of Store's constructor. Its errors give a reason, and do not name the file.
Claim claim(const std::filesystem::path& file, const DiagnosticListener& listener);
/// The same for a database that is open already. Throws db::SqlError.
Claim claim(std::shared_ptr<db::Database> opened);

/// Empties TestResult, in the caller's transaction.
void clear_rows(db::Database& database);

}  // namespace sqlrun::results
