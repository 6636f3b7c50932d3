#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "engines/postgres/psql/client_copy.hpp"
#include "engines/postgres/psql/files.hpp"
#include "engines/postgres/psql/interpreter.hpp"
#include "sqlrun/error.hpp"
#include "text/names.hpp"

// The Interpreter's backslash commands.

namespace sqlrun::postgres {
namespace {

constexpr std::size_t deepest_include = 100;
constexpr std::string_view nowhere = "/dev/null";

/// These only shape psql's output. The last two stand around what pg_dump writes.
constexpr std::array<std::string_view, 11> ignored_commands{"a", "C",      "f", "H",        "pset",      "t",
                                                            "T", "timing", "x", "restrict", "unrestrict"};

bool changes_nothing(const MetaCommand& command) {
  const std::string encoding = text::fold(command.file_name());
  return std::ranges::count(ignored_commands, command.name) > 0 ||
         (command.name == "encoding" && (encoding == "utf8" || encoding == "utf-8" || encoding == "unicode"));
}

[[noreturn]] void refuse_command(const std::string& name) {
  if (name.starts_with('!'))
    throw Refusal{"\\! is not run: a script cannot start a shell. Run the command before sqlrun."};
  if (name == "c" || name == "connect") {
    throw Refusal{
        fmt::format("\\{} is not run: another connection would be outside the test's transaction. Use SET "
                    "ROLE, or another --db.",
                    name)};
  }
  throw Refusal{fmt::format(
      "\\{} is not one of the psql commands that sqlrun runs. Remove it, or leave this script to pg_prove.",
      name)};
}

[[noreturn]] void refuse_backticks() {
  throw Refusal{
      "A command in backticks is not run: a script cannot start a shell. Pass its value with --set."};
}

/// Whether output sent there is dropped. It goes to standard output if no file is named.
bool leads_nowhere(const MetaCommand& command, const std::string& file) {
  if (file.empty() || file == nowhere) return !file.empty();
  throw Refusal{
      fmt::format("\\{} {} is not run: a script cannot write a file or start a program. Only {} is allowed.",
                  command.name, file, nowhere)};
}

}  // namespace

void Interpreter::obey(const MetaCommand& command) {
  using Action = void (Interpreter::*)(const MetaCommand&);
  static constexpr std::pair<std::string_view, Action> actions[] = {
      {"copy", &Interpreter::copy},
      {"echo", &Interpreter::echo},
      {"g", &Interpreter::go},
      {"gexec", &Interpreter::go_and_execute},
      {"gset", &Interpreter::go_and_set},
      {"gx", &Interpreter::go},
      {"o", &Interpreter::redirect},
      {"out", &Interpreter::redirect},
      {"q", &Interpreter::quit},
      {"qecho", &Interpreter::echo},
      {"quit", &Interpreter::quit},
      {"r", &Interpreter::reset},
      {"reset", &Interpreter::reset},
      {"set", &Interpreter::set},
      {"unset", &Interpreter::unset},
      {"warn", &Interpreter::echo},
  };
  if (Branches::is_branching(command.name)) return branch(command);
  if (current().branches.is_skipping()) return;
  if (command.has_backticks) refuse_backticks();
  if (command.has_open_quote) {
    // psql complains, and goes on without that argument.
    streams_.err(
        fmt::format("{}:{}: ERROR: unterminated quoted string\n", current().file->path(), current().line));
    return obey({command.name, {command.arguments.begin(), command.arguments.end() - 1}});
  }
  if (is_include(command)) return include(command);
  for (const auto& [name, action] : actions) {
    if (name == command.name) return (this->*action)(command);
  }
  if (!changes_nothing(command)) refuse_command(command.name);
}

void Interpreter::branch(const MetaCommand& command) {
  OpenFile& open = current();
  const auto mistake = open.branches.follow(command.name, open.line, [&] {
    if (command.has_backticks) refuse_backticks();
    const std::string condition = command.joined(0, " ");
    const std::optional<bool> value = psql_boolean(condition);
    if (!value) {
      streams_.err(fmt::format("{}:{}: ERROR: '{}' is no boolean, so it counts as false\n", open.file->path(),
                               open.line, condition));
    }
    return value.value_or(false);
  });
  open.scanner.set_skipping(open.branches.is_skipping());
  if (mistake) fail(*mistake);
}

void Interpreter::set(const MetaCommand& command) {
  if (command.arguments.empty()) return;  // It would list the variables.
  if (const auto mistake = variables_.set(command.arguments[0], command.joined(1, ""))) fail(*mistake);
}

void Interpreter::unset(const MetaCommand& command) {
  if (command.arguments.empty()) return fail("\\unset needs a variable's name.");
  variables_.unset(command.arguments[0]);
}

void Interpreter::echo(const MetaCommand& command) {
  const bool ends_line = command.arguments.empty() || command.arguments[0] != "-n";
  const std::string text = command.joined(ends_line ? 0 : 1, " ");
  if (command.name == "warn") return streams_.err(text + "\n");
  if (command.name == "echo" || !drops_rows_) streams_.out(ends_line ? text + "\n" : text);
}

void Interpreter::include(const MetaCommand& command) {
  if (command.file_name().empty()) return fail(fmt::format("\\{} needs a file's name.", command.name));
  if (files_.size() > deepest_include) {
    throw Refusal{
        fmt::format("Files include each other more than {} deep. One of them probably includes itself.",
                    deepest_include)};
  }
  source::FilePtr file;
  try {
    file = read_included(included_path(command, *current().file));
  } catch (const Error& error) {
    return fail(ServerError{
        .message = error.what(),
        .hint =
            "\\i starts from the folder in which sqlrun runs (see -C), and \\ir from that of its own file."});
  }
  run(std::move(file));
}

void Interpreter::go(const MetaCommand& command) {
  // Options of the format may come first, in parentheses.
  auto file = command.arguments.begin();
  if (file != command.arguments.end() && file->starts_with('(')) {
    file = std::ranges::find_if(command.arguments,
                                [](const std::string& option) { return option.ends_with(')'); });
    if (file == command.arguments.end())
      return fail(fmt::format("The options of \\{} lack their ')'.", command.name));
    ++file;
  }
  const bool drops = leads_nowhere(command, file == command.arguments.end() ? "" : *file);
  const Answer answer = send(next_query());
  if (!drops) print(answer);
}

void Interpreter::go_and_set(const MetaCommand& command) {
  Answer answer = send(next_query());
  if (answer.replies.empty() || answer.replies.back().columns.empty()) return print(answer);
  const Reply last = std::move(answer.replies.back());
  answer.replies.pop_back();
  print(answer);
  const Cells& cells = last.results.back();
  if (cells.size() != last.columns.size()) {
    return fail(
        fmt::format("\\gset needs one row, and the query gave {}.", cells.size() / last.columns.size()));
  }
  for (std::size_t at = 0; at < cells.size(); ++at) {
    const std::string name = (command.arguments.empty() ? "" : command.arguments[0]) + last.columns[at];
    if (const auto mistake = variables_.set(name, cells[at].text.value_or(""))) return fail(*mistake);
    if (!cells[at].text) variables_.unset(name);
  }
}

void Interpreter::go_and_execute(const MetaCommand& /*command*/) {
  const Query query = next_query();
  Answer answer = send(query);
  if (answer.replies.empty() || answer.replies.back().columns.empty()) return print(answer);
  const Reply last = std::move(answer.replies.back());
  answer.replies.pop_back();
  print(answer);
  for (const Cell& cell : last.results.back())
    print(send({cell.text.value_or(""), query.first_line, query.first_line}));
}

void Interpreter::copy(const MetaCommand& command) {
  const std::optional<ClientCopy> copy = client_copy_of(command.arguments.at(0));
  if (!copy) return fail("\\copy needs a table or query, FROM or TO, and a file.");
  source::FilePtr rows;
  try {
    if (!copy->file.empty()) rows = read_rows(copy->file);
  } catch (const Error& error) {
    return fail(error.what());
  }
  print(send({copy->statement, current().line, current().line},
             rows ? [&] { return rows->text(); } : CopySource()));
}

void Interpreter::redirect(const MetaCommand& command) {
  drops_rows_ = leads_nowhere(command, command.file_name());
}

void Interpreter::reset(const MetaCommand& /*command*/) { current().scanner.take_query(); }

void Interpreter::quit(const MetaCommand& /*command*/) { current().has_quit = true; }

}  // namespace sqlrun::postgres
