#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <string>
#include <vector>

#include "db/sqlite.hpp"
#include "db/value.hpp"
#include "support/scratch_folder.hpp"

namespace sqlrun::testing {

/// A program's own connection, with build/sqlrun.so loaded into it.
class Application {
 public:
  explicit Application(const std::string& file = ":memory:");

  /// What a call of sqlrun() returned or raised.
  struct Said {
    int code = SQLITE_OK;
    std::string text;
  };

  Said sqlrun(const std::vector<std::string>& words);
  /// RunAll on a file that has this text.
  Said run(const std::string& source, std::vector<std::string> options = {});

  void execute(const std::string& sql) { database_.exec(sql); }
  /// All values of all rows, joined with '|'.
  std::string query(const std::string& sql);
  /// What the body throws is the function's error.
  void define(const std::string& name, int arity, std::function<db::Value(db::Parameters)> body,
              int flags = SQLITE_DETERMINISTIC);
  sqlite3* handle() { return database_.getHandle(); }

  const ScratchFolder folder;

 private:
  SQLite::Database database_;
};

inline void PrintTo(const Application::Said& said, std::ostream* out) {
  *out << said.code << ": " << said.text;
}

MATCHER_P(Returns, text, "") { return arg.code == SQLITE_OK && arg.text.find(text) != std::string::npos; }
MATCHER_P(Raises, text, "") { return arg.code != SQLITE_OK && arg.text.find(text) != std::string::npos; }

}  // namespace sqlrun::testing
