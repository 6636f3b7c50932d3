#pragma once

#include <map>
#include <string>
#include <string_view>

// The pragmas that belong to a connection, not to a file or a transaction.

namespace sqlrun::db {

class Connection;

/// By its name in lower case. False for foreign_keys, which has a setting of its own.
bool lasts_as_long_as_the_connection(std::string_view pragma);

/// Throws SqlError if it sets a pragma that holds for every connection of the process.
void refuse_pragma_of_the_process(std::string_view statement);

/// What a connection's pragmas were before some statements set them.
class SavedPragmas {
 public:
  /// Saves foreign_keys and writable_schema at once.
  explicit SavedPragmas(Connection& connection);

  /// Call it before each PRAGMA statement runs.
  void save_before(std::string_view statement);
  /// No transaction may be open.
  void restore();

 private:
  Connection& connection_;
  bool foreign_keys_;
  bool writable_schema_;
  std::map<std::string, std::string> restoring_statements_;  ///< By the pragma's schema and name.
};

}  // namespace sqlrun::db
