#pragma once

#include <functional>
#include <list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engines/postgres/psql/branches.hpp"
#include "engines/postgres/psql/scanner.hpp"
#include "engines/postgres/psql/transactions.hpp"
#include "source/file.hpp"
#include "sqlrun/result.hpp"

namespace sqlrun::postgres {

/// Thrown for the error at which ON_ERROR_STOP ends a script.
struct ScriptError {
  /// One that psql itself finds has no SQLSTATE.
  ServerError error;
};

/// Runs a script as `psql --no-align --tuples-only --quiet --file` would.
class Interpreter {
 public:
  struct Streams {
    /// Standard output: rows and \echo.
    std::function<void(std::string_view)> out;
    /// Standard error: notices, \warn, and the errors that the script goes on after. Whole lines.
    std::function<void(std::string_view)> err;
  };

  Interpreter(Link& link, const Survey& survey, Variables variables, Streams streams);

  /// Throws ScriptError, Refusal or CutShort.
  void run(source::FilePtr file);

  /// Makes ready for another script, which finds only what those so far have committed.
  void start_again();

  /// Where it is, or where it threw: a line, and then the includes that led to it.
  std::vector<CallSite> sites() const;
  const Habits& habits() const { return transactions_.habits(); }

 private:
  struct OpenFile {
    OpenFile(source::FilePtr source, const Variables& variables)
        : file(std::move(source)), scanner(file->text(), variables) {}

    source::FilePtr file;
    Scanner scanner;
    Branches branches;
    /// What \g sends again if no SQL comes before it.
    Query previous;
    int line = 0;
    bool has_quit = false;
  };

  // interpreter.cpp
  Query next_query();
  /// Reports its error too.
  Answer send(const Query& query, const CopySource& rows = {});
  void print(const Answer& answer);
  void fail(ServerError error);
  void fail(std::string message) { fail(ServerError{.message = std::move(message)}); }

  // commands.cpp
  void obey(const MetaCommand& command);
  void branch(const MetaCommand& command);
  void set(const MetaCommand& command);
  void unset(const MetaCommand& command);
  void echo(const MetaCommand& command);
  void include(const MetaCommand& command);
  void go(const MetaCommand& command);
  void go_and_set(const MetaCommand& command);
  void go_and_execute(const MetaCommand& command);
  void copy(const MetaCommand& command);
  void redirect(const MetaCommand& command);
  void reset(const MetaCommand& command);
  void quit(const MetaCommand& command);

  OpenFile& current() { return files_.back(); }

  Link& link_;
  Transactions transactions_;
  Variables starting_variables_;
  Variables variables_;
  Streams streams_;
  std::list<OpenFile> files_;
  /// After \o /dev/null.
  bool drops_rows_ = false;
};

}  // namespace sqlrun::postgres
