#pragma once

#include <string>
#include <utility>

#include "engines/postgres/server/connection.hpp"

namespace sqlrun::postgres {

/// Thrown when a script's time is up, the run is stopped, or the connection is lost.
struct CutShort {
  Reply reply;
};

/// Thrown for what sqlrun will not or cannot do for a script. It ends the script whatever ON_ERROR_STOP says.
struct Refusal {
  std::string message;
};

/// A script's way to the server, inside the transaction that is never committed.
class Link {
 public:
  /// The connection must outlive it.
  Link(Connection& connection, Watch watch) : connection_(connection), watch_(std::move(watch)) {}

  /// One statement of the script's.
  Reply execute(const std::string& statement, const CopySource& rows);
  /// sqlrun's own statements, whose failure is for the script to see.
  Reply attempt(const std::string& sql);
  /// sqlrun's own statements, without which the script cannot go on.
  Reply insist(const std::string& sql);
  /// For work that does not wait for the server.
  void check_watch() const;

  const Connection& connection() const { return connection_; }

 private:
  Connection& connection_;
  Watch watch_;
};

}  // namespace sqlrun::postgres
