#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace sqlrun::postgres {

struct Cell {
  enum class Type { Other, Boolean, Text };
  std::optional<std::string> text;
  Type type = Type::Other;
};

/// A statement's result, row after row.
using Cells = std::vector<Cell>;

struct ServerError {
  std::string sqlstate;
  std::string message;
  std::string detail;
  std::string hint;
  /// The calls that were under way, innermost first.
  std::string context;
  /// The statement or function body that did not compile, and the byte of it at fault.
  std::string query;
  std::optional<std::size_t> offset;
  /// The byte at fault in the statement that Connection::execute() sent.
  std::optional<std::size_t> statement_offset;
};

enum class Ending {
  Finished,  ///< With or without an error.
  Lost,      ///< The connection broke.
  TimedOut,
  Stopped,  ///< By RunOptions::stop.
  Blocked,  ///< Given up, because it was waiting for another session.
};

/// The answer to one statement, or to several that were sent together.
struct Reply {
  Ending ending = Ending::Finished;
  /// One for each statement that succeeded, so an error belongs to statement number results.size().
  std::vector<Cells> results;
  std::optional<ServerError> error;
  /// The server's notices, each followed by a line feed.
  std::string output;
  /// Of the last result: its columns' names, the rows that it gave or changed, and what a COPY sent.
  std::vector<std::string> columns;
  std::string row_count;
  std::string copied;

  bool succeeded() const { return ending == Ending::Finished && !error; }
};

}  // namespace sqlrun::postgres
