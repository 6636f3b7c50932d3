#pragma once

#include <cstdint>
#include <exception>

#include "db/host/host.hpp"

namespace sqlrun::db {

/// Where the proxies of one connection tell what happened.
struct ProxyRecord {
  std::uint64_t& calls;
  /// For an error that is no run-time error of SQL. It also stops the statement.
  std::exception_ptr& failure;
};

/// Gives a test's connection a proxy for each of the host's functions and collations, and the host's options
/// and limits. The host and what `record` refers to must outlive the connection.
void define_proxies(sqlite3* connection, Host& host, ProxyRecord record);

}  // namespace sqlrun::db
