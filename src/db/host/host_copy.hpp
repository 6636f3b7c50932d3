#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "db/host/host_connection.hpp"
#include "db/image.hpp"

namespace sqlrun::db {

/// Follows a colon, in a message about a database that the connection cannot read.
inline constexpr std::string_view encryption_advice =
    "it is encrypted, or is no database. A key cannot be passed on to the tests' copies, so call sqlrun() on "
    "a "
    "connection that has the schema in a plain database, such as :memory:.";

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
