#include "results/claim.hpp"

#include <fmt/format.h>

#include <fstream>
#include <random>

#include "results/file.hpp"
#include "results/history_tables.hpp"
#include "results/placeholders.hpp"
#include "results/rows.hpp"
#include "results/schema.hpp"
#include "source/diagnostic.hpp"

namespace sqlrun::results {
namespace {

namespace fs = std::filesystem;

// The journal is enough to survive a killed process, so sqlrun's own file never waits for the disk. Its rows
// are visited in order, so a small cache of large pages is fastest.
constexpr const char* own_file_pragmas =
    "PRAGMA page_size = 16384; PRAGMA synchronous = OFF; PRAGMA secure_delete = OFF; PRAGMA cache_size = 12";

bool in_own_folder(const fs::path& file) { return file.parent_path().filename() == ".sqlrun"; }

void make_folder_for(const fs::path& file) {
  if (file.has_parent_path()) fs::create_directories(file.parent_path());
  const fs::path ignore = file.parent_path() / ".gitignore";
  if (in_own_folder(file) && !fs::exists(ignore)) std::ofstream(ignore) << "*\n";
}

std::int64_t new_token() {
  std::random_device entropy;
  return std::uniform_int_distribution<std::int64_t>()(entropy);
}

void require_objects(db::Database& database) {
  if (has_objects(database)) return;
  if (database.integer("SELECT count(*) FROM sqlite_master") > 0) {
    throw StorageError(db::code::corrupt, "sqlrun_format is missing");
  }
  database.execute("PRAGMA application_id = " + std::to_string(application_id));
  create_objects(database);
}

Claim start_run(const fs::path& file, FileKind kind) {
  return with_storage_errors([&] {
    if (kind == FileKind::Installed) db::require_no_hot_journal(file);
    auto database = std::make_shared<db::Database>(db::open_to_write(file, db::IfMissing::Create));
    database->execute(kind == FileKind::Installed ? "PRAGMA synchronous = FULL" : own_file_pragmas);
    Claim started = claim(std::move(database));
    started.is_users_database = kind == FileKind::Installed;
    return started;
  });
}

Claim replace_damaged(const fs::path& file, const DiagnosticListener& listener) {
  const fs::path aside = fs::path(file) += ".damaged";
  fs::rename(file, aside);
  source::tell(
      listener, source::Severity::Warning,
      fmt::format("The results file '{}' was damaged. It is now '{}', and a new one takes its place.",
                  file.string(), aside.string()));
  Claim started = start_run(file, FileKind::Absent);
  started.replaced_damaged_file = true;
  return started;
}

// On a full disk the last run's rows cannot be replaced, and would be read as this run's. Cutting the file
// down to its header needs no room, and the next run sets it aside as damaged.
void invalidate_last_run(const fs::path& file) {
  std::error_code ignored;
  fs::remove(fs::path(file) += "-journal", ignored);
  fs::resize_file(file, 100, ignored);
}

}  // namespace

Claim claim(const fs::path& file, const DiagnosticListener& listener) {
  const FileKind kind = kind_of(file);
  if (kind == FileKind::NotDatabase && in_own_folder(file)) return replace_damaged(file, listener);
  if (kind == FileKind::NotDatabase || kind == FileKind::OtherDatabase) {
    throw Error("it is not a results file of sqlrun's, so it is left alone. Name another with --results.");
  }
  make_folder_for(file);
  try {
    return start_run(file, kind);
  } catch (const StorageError& error) {
    if (kind == FileKind::Own && error.is_damage()) return replace_damaged(file, listener);
    if (kind == FileKind::Own && error.is_disk_fault()) invalidate_last_run(file);
    throw;
  }
}

Claim claim(std::shared_ptr<db::Database> opened) {
  db::Database& database = *opened;
  const std::int64_t token = new_token();
  db::Transaction transaction(database, db::Transaction::Mode::Write);
  require_objects(database);
  carry_failures(database);
  clear_rows(database);
  database.execute(fmt::format("DELETE FROM sqlrun_run; INSERT INTO sqlrun_run(token) VALUES ({})", token));
  RowWriter(database).write(run_row_id, unfinished_run());
  transaction.commit();
  return {std::move(opened), token};
}

void clear_rows(db::Database& database) {
  const std::string rosters = stored_detail(database, rosters_id);
  database.execute("DELETE FROM TestResult; DELETE FROM sqlrun_detail");
  if (!rosters.empty()) store_detail(database, rosters_id, rosters);
}

}  // namespace sqlrun::results
