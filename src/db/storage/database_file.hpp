#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "db/database.hpp"

// Database files on disk: opening them without harm, and saying why one cannot be used.

namespace sqlrun::db {

/// How long sqlrun waits for another process to let go of a user's database.
inline constexpr std::chrono::milliseconds lock_patience{10'000};

/// Follows the name of a database whose code is readonly_rollback.
inline constexpr std::string_view hot_journal_advice =
    "was left in the middle of a write by a process that died. Open it once in your application or the "
    "sqlite3 shell, which undoes that write from the -journal file, and try again.";

/// What the first bytes of a file say.
struct FileHeader {
  bool is_database = false;
  bool uses_wal = false;
  std::uint32_t application_id = 0;
};

// These throw SqlError, and what they open waits for locks for `lock_patience`.

FileHeader read_header(const std::filesystem::path& file);

enum class IfMissing { Fail, Create };
/// It is opened read-only if that is all that its permissions allow.
Database open_to_write(const std::filesystem::path& file, IfMissing if_missing);
/// Read-only, and makes no file beside it.
Database open_without_trace(const std::filesystem::path& file);
/// Read-only, taking no lock and ignoring any journal or log.
Database open_immutable(const std::filesystem::path& file);
/// Empty, and in no file.
Database open_in_memory();

/// Throws sqlrun::Error unless the path leads to an ordinary file.
void require_database_file(const std::filesystem::path& database);

/// Throws SqlError, with the code readonly_rollback, if a writer died and left its journal. A connection that
/// may write would undo that write at its next read, and so change both files.
void require_no_hot_journal(const std::filesystem::path& file);

/// Throws sqlrun::Error that says what SQLite's extended result code means for a user's file, and what to
/// do. `detail` is SQLite's message.
[[noreturn]] void refuse_database(const std::filesystem::path& database, int code, std::string_view detail);

}  // namespace sqlrun::db
