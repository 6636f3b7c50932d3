#include "db/storage/snapshot.hpp"

#include <algorithm>
#include <optional>
#include <string>

#include "db/sqlite.hpp"
#include "db/storage/database_file.hpp"
#include "db/storage/locked_file.hpp"
#include "db/storage/write_ahead_log.hpp"

namespace sqlrun::db {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t database_header_size = 100;
constexpr auto write_ahead_mode = "\2\2"sv;

bool file_is_there(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::exists(path, ignored);
}

TemporaryFile copy_with_log(const LockedFile& file) {
  TemporaryFile copy = file.copy();
  if (copy.size() < database_header_size) return copy;
  fold_write_ahead_log(file.real_path() + "-wal", copy);
  copy.write(journal_mode_offset, rollback_journal_mode);
  return copy;
}

/// Copies a WAL database that nobody has open, without the `-wal` and `-shm` files that SQLite would create
/// to read it. Gives none for any other database.
///
/// An open WAL database has both files, and our lock stops anyone from deleting them. So if one is still
/// missing after the copy, nobody opened the database during it, and the copy is consistent.
std::optional<TemporaryFile> copy_if_closed(const LockedFile& file, const std::string& header) {
  const std::string path = file.real_path();
  const auto may_be_open = [&] { return file_is_there(path + "-wal") && file_is_there(path + "-shm"); };
  const bool has_log = file_is_there(path + "-wal");
  if (may_be_open() || (!has_log && header.substr(journal_mode_offset, 2) != write_ahead_mode)) return {};
  try {
    // Have SQLite check the header and the schema. With a log, the file alone may be half checkpointed, and
    // SQLite would call it corrupt.
    if (!has_log) open_immutable(path).execute("SELECT count(*) FROM sqlite_master");
  } catch (const SqlError&) {
    if (!may_be_open()) throw;
  }
  TemporaryFile copy = copy_with_log(file);
  if (may_be_open()) return {};
  return copy;
}

TemporaryFile copy_consistently(const std::filesystem::path& database) {
  LockedFile file(database);
  std::string header(database_header_size, '\0');
  file.read(0, header);
  std::error_code ignored;
  if (std::filesystem::file_size(file.real_path(), ignored) > 0 &&
      !header.starts_with("SQLite format 3\0"sv)) {
    throw SQLite::Exception(sqlite3_errstr(SQLITE_NOTADB), SQLITE_NOTADB);
  }
  if (std::optional<TemporaryFile> copy = copy_if_closed(file, header)) return std::move(*copy);
  // A checkpoint may write during the copy, but our read transaction keeps those pages in the log too.
  file.begin_reading();
  return copy_with_log(file);
}

}  // namespace

TemporaryFile snapshot(const std::filesystem::path& database) {
  require_database_file(database);
  try {
    return copy_consistently(database);
  } catch (const SQLite::Exception& error) {
    refuse_database(database, std::max(error.getErrorCode(), error.getExtendedErrorCode()), error.what());
  } catch (const SqlError& error) {
    refuse_database(database, error.code(), error.what());
  }
}

}  // namespace sqlrun::db
