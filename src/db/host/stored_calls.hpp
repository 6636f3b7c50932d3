#pragma once

#include <optional>
#include <string>

#include "db/host/host_connection.hpp"

namespace sqlrun::db {

/// A table or index of the connection's whose definition calls sqlrun(). SQLite keeps that function from
/// views and triggers, but not from a CHECK, and a database file must not be able to run commands.
std::optional<std::string> object_that_calls_sqlrun(HostConnection& host);

}  // namespace sqlrun::db
