#include "engines/postgres/scripts/outline.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "engines/postgres/psql/client_copy.hpp"
#include "engines/postgres/psql/control.hpp"
#include "engines/postgres/psql/files.hpp"
#include "engines/postgres/psql/scanner.hpp"
#include "source/reader.hpp"
#include "sqlrun/error.hpp"

namespace sqlrun::postgres {
namespace {

bool is_plan(std::string_view text) { return text.starts_with("1..") && text.size() > 3 && text[3] != '.'; }

/// As in SELECT '1..' || count(*).
bool selects_plan(Tokens statement) {
  return statement.size() > 1 && statement[0].is("select") && statement[1].kind == Token::Kind::String &&
         statement[1].inside.starts_with("1..");
}

class Outliner {
 public:
  explicit Outliner(Variables variables) : variables_(std::move(variables)) {}

  Outline outline(const source::File& file) && {
    seen_.insert(source::identity_of(file.path()));
    read(file);
    return std::move(outline_);
  }

 private:
  void read(const source::File& file) {
    Scanner scanner(file.text(), variables_);
    for (auto stop = Scanner::Stop::Semicolon; stop != Scanner::Stop::End;) {
      stop = scanner.scan(Backslash::Plain);
      if (stop == Scanner::Stop::Backslash) {
        read_command(scanner.take_command(), scanner, file);
      } else {
        read_sql(scanner.take_query().text, scanner);
      }
    }
  }

  void read_command(const MetaCommand& command, Scanner& scanner, const source::File& file) {
    outline_.needs_psql = true;
    if (is_include(command)) {
      include(included_path(command, file));
    } else if (command.name == "set" && !command.arguments.empty()) {
      variables_.put(command.arguments[0], command.joined(1, ""));
    } else if (command.name == "echo" || command.name == "qecho") {
      outline_.plans |= is_plan(command.joined(0, " "));
    } else if (command.name == "copy") {
      const auto copy = client_copy_of(command.arguments.at(0));
      if (copy && copy->file.empty()) read_sql(copy->statement, scanner);
    } else if (command.name.starts_with('g')) {
      read_sql(scanner.take_query().text, scanner);
    }
  }

  void include(const std::filesystem::path& path) {
    if (!seen_.insert(source::identity_of(path)).second) return;
    try {
      const source::FilePtr file = read_included(path);
      outline_.includes.push_back(file);
      read(*file);
    } catch (const Error&) {
      outline_.has_unknown_include = true;  // The run reports it, if it comes to that line.
    }
  }

  void read_sql(const std::string& sql, Scanner& scanner) {
    const std::vector<Token> tokens = tokenize(sql);
    for (const Tokens statement : statements_of(tokens)) {
      if (copy_end_of(statement) == CopyEnd::FromClient) scanner.take_rows();
      if (const std::optional<Control> control = control_of(statement)) {
        outline_.needs_psql = true;
        if (outline_.isolation.empty()) outline_.isolation = control->isolation;
      }
      read_statement(statement);
    }
  }

  void read_statement(Tokens statement) {
    const Habits habits = habits_of(statement);
    outline_.habits.add(habits);
    const bool runs_tests = habits.calls.contains("runtests");
    const auto is_called = [&](const std::string& name) { return habits.calls.contains(name); };
    const bool plans = runs_tests || !habits.plan_schemas.empty() || selects_plan(statement) ||
                       std::ranges::any_of(planners_, is_called);
    if (const auto routine = routine_of(statement); routine && !routine->name.empty()) {
      if (plans) planners_.insert(routine->name);
      return;
    }
    outline_.plans |= plans;
    outline_.finishes |= runs_tests || (statement[0].is("select") && habits.calls.contains("finish"));
  }

  Variables variables_;
  Outline outline_;
  std::set<std::string> seen_;
  /// The functions defined so far that plan when they are called.
  std::set<std::string> planners_;
};

}  // namespace

Outline outline_of(const source::File& file, Variables variables) {
  return Outliner(std::move(variables)).outline(file);
}

}  // namespace sqlrun::postgres
