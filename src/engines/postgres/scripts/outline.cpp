#include "engines/postgres/scripts/outline.hpp"

#include <algorithm>
#include <array>
#include <initializer_list>
#include <optional>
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

bool asserts_presence(const std::string& name) {
  const bool is_the_servers = name.ends_with("_privilege") || name == "col_description";
  return !is_the_servers && (name.starts_with("has_") || name.starts_with("col_") || name.ends_with("_are"));
}

bool is_assertion(const std::string& name) {
  constexpr std::array<std::string_view, 10> names{"ok",      "is",    "isnt",     "pass",        "fail",
                                                   "matches", "alike", "is_empty", "throws_like", "do_tap"};
  return std::ranges::count(names, name) > 0 || asserts_presence(name) || name.starts_with("hasnt_") ||
         name.starts_with("isnt_") || name.ends_with("_ok") || name.ends_with("_eq");
}

bool starts_with_one_of(Tokens code, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words, [&](std::string_view word) { return word_at(code, 0, word); });
}

/// Adds the words of `code`, and of the SQL in its strings. Other strings count only if `strings_are_names`.
void add_words(Tokens code, bool strings_are_names, std::set<std::string>& words) {
  for (const Token& token : code) {
    if (token.kind == Token::Kind::Word || token.kind == Token::Kind::QuotedName) words.insert(token.name());
    if (token.kind != Token::Kind::String) continue;
    const std::string text = token.value();
    const std::vector<Token> inner = tokenize(text);
    const bool is_sql =
        starts_with_one_of(inner, {"select", "with", "table", "values", "insert", "update", "delete", "merge",
                                   "truncate", "call", "alter", "drop", "begin", "declare"});
    if (!is_sql && !strings_are_names) continue;
    for (const Token& word : inner) {
      if (word.kind == Token::Kind::Word || word.kind == Token::Kind::QuotedName) words.insert(word.name());
    }
  }
}

/// What a function does when a query calls it is not seen.
bool may_change_objects(Tokens statement) {
  // Many suites start each script with CREATE EXTENSION IF NOT EXISTS.
  if (statement[0].is("create")) return !word_at(statement, 2, "if");
  return starts_with_one_of(
      statement, {"alter", "drop", "insert", "update", "delete", "merge", "with", "truncate", "copy", "grant",
                  "revoke", "comment", "refresh", "call", "do"});
}

/// The object of a CREATE or DROP. Empty for a temporary one, and for a kind that scripts do not refer to by
/// name.
std::string object_of(Tokens statement) {
  constexpr std::array<std::string_view, 11> kinds{"function", "procedure", "aggregate", "table",
                                                   "view",     "sequence",  "type",      "domain",
                                                   "schema",   "extension", "role"};
  constexpr std::array<std::string_view, 4> adjectives{"or", "replace", "materialized", "unlogged"};
  const auto is_among = [&](std::size_t at, const auto& words) {
    return std::ranges::any_of(words, [&](std::string_view word) { return word_at(statement, at, word); });
  };
  std::size_t at = 1;
  while (is_among(at, adjectives)) ++at;
  if (!is_among(at++, kinds)) return "";
  if (word_at(statement, at, "if")) at += statement[0].is("create") ? 3 : 2;
  if (word_at(statement, at, "pg_temp")) return "";
  if (word_at(statement, at + 1, ".")) at += 2;
  return at < statement.size() ? statement[at].name() : "";
}

class Outliner {
 public:
  explicit Outliner(Variables variables) : variables_(std::move(variables)) {}

  Outline outline(const source::File& file) && {
    own_identity_ = source::identity_of(file.path());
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
    const std::string identity = source::identity_of(path);
    outline_.includes_itself |= identity == own_identity_;
    if (identity == own_identity_ || !seen_.insert(identity).second) return;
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
      if (const std::optional<Control> control = control_of(statement)) read_control(*control);
      read_effects(statement);
      read_statement(statement);
    }
  }

  void read_control(const Control& control) {
    outline_.needs_psql = true;
    if (outline_.isolation.empty()) outline_.isolation = control.isolation;
    if (control.kind == Control::Kind::Begin && !pending_) pending_ = outline_.committed;
    if (control.kind != Control::Kind::Commit && control.kind != Control::Kind::Rollback) return;
    if (control.kind == Control::Kind::Commit && pending_) outline_.committed = std::move(*pending_);
    pending_.reset();
    if (control.chains) pending_ = outline_.committed;
  }

  void read_effects(Tokens statement) {
    Effects& effects = pending_ ? *pending_ : outline_.committed;
    if (may_change_objects(statement)) add_words(statement, false, effects.changed);
    const bool creates = statement[0].is("create");
    const std::string object = creates || statement[0].is("drop") ? object_of(statement) : "";
    if (object.empty()) return;
    if (creates) {
      outline_.created.insert(object);
      effects.objects.insert(object);
    } else {
      effects.objects.erase(object);
    }
  }

  void read_statement(Tokens statement) {
    const Habits habits = habits_of(statement);
    outline_.habits.add(habits);
    outline_.named.insert(habits.calls.begin(), habits.calls.end());
    add_words(statement, std::ranges::any_of(habits.calls, asserts_presence), outline_.named);
    const bool runs_tests = habits.calls.contains("runtests");
    const auto is_called = [&](const std::string& name) { return habits.calls.contains(name); };
    const bool plans = runs_tests || !habits.plan_schemas.empty() || selects_plan(statement) ||
                       std::ranges::any_of(planners_, is_called);
    if (const auto routine = routine_of(statement); routine && !routine->name.empty()) {
      if (plans) planners_.insert(routine->name);
      return;
    }
    outline_.plans |= plans;
    outline_.asserts |= statement[0].is("select") && std::ranges::any_of(habits.calls, is_assertion);
    outline_.finishes |= runs_tests || (statement[0].is("select") && habits.calls.contains("finish"));
  }

  Variables variables_;
  Outline outline_;
  std::string own_identity_;
  std::set<std::string> seen_;
  /// What would be committed if the open transaction were. None outside a transaction.
  std::optional<Effects> pending_;
  /// The functions defined so far that plan when they are called.
  std::set<std::string> planners_;
};

}  // namespace

Outline outline_of(const source::File& file, Variables variables) {
  return Outliner(std::move(variables)).outline(file);
}

}  // namespace sqlrun::postgres
