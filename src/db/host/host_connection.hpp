#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "db/value.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace sqlrun::db {

/// The arguments of each call of an aggregate for one group.
using ArgumentRows = std::vector<std::vector<Value>>;

/// Runs sqlrun's queries on a connection that it does not own, on the caller's thread only. SQLiteCpp cannot
/// borrow a connection. Every failure throws SqlError.
class HostConnection {
 public:
  /// The function through which aggregate() gives rows to the host's SQL. It is of no use to anything else.
  static constexpr const char* argument_function = "sqlrun_argument";
  /// Defines that function, when the extension is loaded. Returns SQLite's result code.
  static int define_argument_function(sqlite3* connection);

  explicit HostConnection(sqlite3* connection) : connection_(connection) {}

  Rows query(const std::string& sql, Parameters parameters = {});
  /// The first value of the first row; NULL if there is none.
  Value scalar(const std::string& sql, Parameters parameters = {});
  /// The result of the host's aggregate function over these rows.
  Value aggregate(const std::string& function, const ArgumentRows& rows, std::size_t arguments);

  /// Whether sqlite3_interrupt() has been called on it.
  bool is_interrupted() noexcept;
  sqlite3* handle() const { return connection_; }

 private:
  sqlite3_stmt* prepared(const std::string& sql, Parameters parameters);
  Rows rows_of(sqlite3_stmt* statement);
  [[noreturn]] void throw_last_error() const;

  sqlite3* connection_;
  std::map<std::string, std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>> statements_;
};

}  // namespace sqlrun::db
