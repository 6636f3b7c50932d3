#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "db/value.hpp"

struct sqlite3;

namespace sqlrun::db {

class Host;
class PrivateFile;

/// A function that sqlrun supplies: a stand-in for the application's, or a fake.
struct FunctionDefinition {
  struct Expression {
    std::vector<std::string> parameters;
    std::string sql;
    bool aggregates = false;  ///< It is evaluated once over all the rows of a group.
  };
  /// Passes its arguments on to another function.
  struct Forward {
    std::string name;
  };
  std::string name;
  int arity = -1;  ///< -1: any.
  std::variant<Expression, Forward, Value> body;
};

struct CollationDefinition {
  std::string name;
  std::string like;  ///< "binary", "nocase" or "rtrim".
};

using Moment = std::chrono::sys_time<std::chrono::milliseconds>;

/// What a connection has besides its databases.
struct Settings {
  std::vector<std::filesystem::path> extensions;
  std::function<void(sqlite3*)> on_connection;
  std::shared_ptr<Host> host;  ///< If there is one, its functions and collations are this connection's too.
  std::vector<FunctionDefinition> functions;
  std::vector<CollationDefinition> collations;
  std::vector<std::string>
      modules;  ///< Those whose virtual tables are ordinary ones, unless they are loaded.
  std::vector<std::string> pragmas;  ///< Whole statements.
  bool foreign_keys = false;
  std::optional<Moment> frozen_time;
};

/// All that a connection starts from. Its files never change, so copies are cheap and any thread may open
/// one.
struct Image {
  struct Database {
    std::string schema;                       ///< "main", "temp" or the name that it is attached as.
    std::string path;                         ///< What it was attached from; may be empty.
    std::shared_ptr<const PrivateFile> file;  ///< None: empty.
  };
  std::vector<Database> databases;  ///< None: an empty main.
  Settings settings;

  /// The same settings and schema names, with nothing in them.
  Image emptied() const;
};

}  // namespace sqlrun::db
