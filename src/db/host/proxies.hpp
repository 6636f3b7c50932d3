#pragma once

#include <exception>

#include "db/host/host.hpp"

namespace sqlrun::db {

/// Gives a test's connection a proxy for each of the host's functions and collations, and the host's options.
/// An error that is no run-time error of SQL is put in `failure`, and stops the statement. The host and
/// `failure` must outlive the connection.
void define_proxies(sqlite3* connection, Host& host, std::exception_ptr& failure);

}  // namespace sqlrun::db
