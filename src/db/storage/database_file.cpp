#include "db/storage/database_file.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "db/messages.hpp"
#include "db/newer_sqlite.hpp"
#include "db/sqlite.hpp"
#include "db/storage/write_ahead_log.hpp"
#include "sqlrun/error.hpp"
#include "text/names.hpp"
#include "text/unicode.hpp"

namespace sqlrun::db {
namespace {

std::string why_not_a_database(const std::filesystem::path& database) {
  if (text::has_suffix(database.native(), ".sql")) {
    return "is not a SQLite database. To load SQL text, name the file as a source, without --db.";
  }
  // Encryption keeps a file's size, a whole number of pages.
  std::error_code ignored;
  if (std::filesystem::file_size(database, ignored) % 512 != 0) return "is not a SQLite database.";
  return "is encrypted, or is not a SQLite database. To test an encrypted one, export a plain copy of it.";
}

/// SQLite calls a database corrupt if it cannot parse a definition, which a newer release may have written.
std::optional<sql::Feature> newer_syntax_in(const std::filesystem::path& file, std::string_view message) {
  const std::optional<std::string_view> object = malformed_object(message);
  if (!object) return std::nullopt;
  try {
    Database database = open_without_trace(file);
    database.execute("PRAGMA writable_schema = ON");  // Passes over what does not parse.
    const Value name = std::string(*object);
    Statement definition(database, "SELECT sql FROM sqlite_master WHERE name = ?", {&name, 1});
    while (definition.next()) {
      if (auto feature = feature_behind(message, definition.text(0))) return feature;
    }
  } catch (const SqlError&) {
    // Then it is corrupt indeed.
  }
  return std::nullopt;
}

std::string why_unusable(const std::filesystem::path& database, int code, std::string_view detail) {
  if (code == SQLITE_READONLY_ROLLBACK) return std::string(hot_journal_advice);
  switch (code & 0xFF) {
    case SQLITE_NOTADB:
      return why_not_a_database(database);
    case SQLITE_CORRUPT:
      if (const std::optional<sql::Feature> feature = newer_syntax_in(database, detail))
        return fmt::format("was made by a newer SQLite: {}. {}", detail, advice_on(*feature));
      return fmt::format("is corrupt: {}. The sqlite3 shell's .recover may save its rows.", detail);
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
      return fmt::format(
          "is locked: another process has kept it to itself for {} seconds. Try again when that is done.",
          lock_patience / std::chrono::seconds(1));
    case SQLITE_READONLY:
      return "cannot be written: it, or its folder, is read-only.";
    default:
      if (access(database.c_str(), R_OK) != 0) return "cannot be read: permission denied.";
      return fmt::format("cannot be used: {}.", detail);
  }
}

Database open_patiently(const std::string& name, int flags) {
  Database database(name, flags | SQLITE_OPEN_NOMUTEX);
  database.wrapped().setBusyTimeout(static_cast<int>(lock_patience.count()));
  return database;
}

Database open_read_only(const std::filesystem::path& file, std::string_view uri_query) {
  std::string uri = "file://";
  for (const char c : std::filesystem::absolute(file).string()) {
    uri += c == '%' || c == '?' || c == '#' ? fmt::format("%{:02X}", static_cast<int>(c)) : std::string(1, c);
  }
  return open_patiently(uri.append(uri_query), SQLITE_OPEN_READONLY | SQLITE_OPEN_URI);
}

}  // namespace

// It reads through SQLite's descriptor, as closing another would drop this process's locks on the file.
FileHeader read_header(const std::filesystem::path& file) {
  const Database database = open_read_only(file, "");
  sqlite3_file* raw = nullptr;
  sqlite3_file_control(database.handle(), "main", SQLITE_FCNTL_FILE_POINTER, &raw);
  if (raw == nullptr || raw->pMethods == nullptr) return {};
  std::string bytes(100, '\0');
  raw->pMethods->xRead(raw, bytes.data(), static_cast<int>(bytes.size()), 0);
  if (!bytes.starts_with("SQLite format 3")) return {};
  return {.is_database = true, .uses_wal = bytes[18] == 2, .application_id = big_endian(bytes.substr(68, 4))};
}

Database open_to_write(const std::filesystem::path& file, IfMissing if_missing) {
  return open_patiently(std::filesystem::absolute(file),
                        SQLITE_OPEN_READWRITE | (if_missing == IfMissing::Create ? SQLITE_OPEN_CREATE : 0));
}

// A plain read-only connection to a WAL database makes the -wal and -shm files, and cannot remove them.
Database open_without_trace(const std::filesystem::path& file) {
  const auto has = [&](const char* suffix) { return exists(std::filesystem::canonical(file) += suffix); };
  if (!read_header(file).uses_wal || (has("-wal") && has("-shm"))) return open_read_only(file, "");
  if (!has("-wal")) return open_immutable(file);
  Database database = open_read_only(file, "?vfs=unix-none");
  sqlite3_db_config(database.handle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  database.execute("PRAGMA locking_mode = EXCLUSIVE");  // Keeps the log's index in memory.
  return database;
}

Database open_immutable(const std::filesystem::path& file) { return open_read_only(file, "?immutable=1"); }

Database open_in_memory() { return {":memory:", SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX}; }

void require_database_file(const std::filesystem::path& database) {
  std::error_code failure;
  const auto status = std::filesystem::status(database, failure);
  if (std::filesystem::is_regular_file(status)) return;
  std::string why = "is not a file";
  if (failure) why = "cannot be read: " + failure.message();
  if (status.type() == std::filesystem::file_type::not_found) why = "does not exist";
  throw Error(text::visible(fmt::format("the database '{}' {}.", database.string(), why)));
}

void require_no_hot_journal(const std::filesystem::path& file) {
  std::error_code ignored;
  if (!exists(std::filesystem::canonical(file, ignored) += "-journal", ignored)) return;
  // The journal of a live writer, or one that is only kept for reuse, does not stop a reader.
  open_read_only(file, "").execute("PRAGMA schema_version");
}

void refuse_database(const std::filesystem::path& database, int code, std::string_view detail) {
  throw Error(text::visible(
      fmt::format("the database '{}' {}", database.string(), why_unusable(database, code, detail))));
}

}  // namespace sqlrun::db
