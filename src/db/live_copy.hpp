#pragma once

#include <string>

#include "db/connection.hpp"

namespace sqlrun::db {

/// An image whose main is one of the connection's databases as it sees it now, with what is not yet
/// committed. It has the connection's functions and collations, but no pragmas. Throws sqlrun::Error.
Image live_copy(Connection& connection, const std::string& schema);

}  // namespace sqlrun::db
