#pragma once

#include <filesystem>
#include <vector>

#include "db/host/host_connection.hpp"
#include "db/image.hpp"

namespace sqlrun::db {

struct HostCopy {
  std::vector<Image::Database> databases;
  /// Whether main has any table, view, index or trigger.
  bool has_schema = false;
};

/// Copies main, TEMP and the attached databases as the connection sees them, with what it has not committed.
/// Throws sqlrun::Error.
HostCopy copy_databases(HostConnection& host);

/// The files of main and the attached databases. Throws SqlError.
std::vector<std::filesystem::path> files_of(HostConnection& host);

}  // namespace sqlrun::db
