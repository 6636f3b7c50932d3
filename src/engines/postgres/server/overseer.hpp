#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <utility>

#include "engines/postgres/server/connection.hpp"
#include "sqlrun/diagnostic.hpp"

namespace sqlrun::postgres {

/// Looks at the workers' server processes from outside, on one more connection, opened when first needed.
/// Any thread may use it.
class Overseer {
 public:
  explicit Overseer(std::string url) : url_(std::move(url)) {}

  /// Whether the process waits for another's lock. Also true if that cannot be found out.
  bool may_be_blocked(int process, const DiagnosticListener& listener);

  /// Ends the process. This is the last resort, for a test that catches its cancellation and carries on.
  void terminate(int process, const DiagnosticListener& listener);

 private:
  /// Whether the server answered with this value.
  bool answers(const std::string& query, const std::string& value, const DiagnosticListener& listener);

  std::string url_;
  std::mutex mutex_;
  std::optional<Connection> connection_;
};

}  // namespace sqlrun::postgres
