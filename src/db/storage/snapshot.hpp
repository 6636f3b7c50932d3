#pragma once

#include <cstddef>
#include <filesystem>
#include <string_view>

#include "db/storage/temporary_file.hpp"

namespace sqlrun::db {

/// Where a database's header says whether it has a write-ahead log, and the bytes that say no. A private copy
/// cannot have one.
inline constexpr std::size_t journal_mode_offset = 18;
inline constexpr std::string_view rollback_journal_mode = "\1\1";

/// One consistent copy of a database file as a reader would see it now, its write-ahead log folded in and
/// its header set to the rollback journal. The original may be in use or read-only, and is not changed.
/// Throws sqlrun::Error that names the cause: missing, not a database, encrypted, corrupt, locked.
TemporaryFile snapshot(const std::filesystem::path& database);

}  // namespace sqlrun::db
