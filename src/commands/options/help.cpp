#include "commands/options/help.hpp"

#include <fmt/format.h>

#include "commands/options/options.hpp"
#include "db/library.hpp"

namespace sqlrun::commands {
namespace {

std::string help_row(std::string_view left, std::string_view right) {
  return fmt::format("  {:<25}  {}\n", left, right);
}

std::string synopsis(const Command& command) {
  if (command.arguments == Arguments::None) return std::string(command.name);
  return fmt::format("{} [{}...]", command.name, command.arguments == Arguments::Paths ? "PATH" : "NAME");
}

std::string option_row(const Option& option) {
  const std::string letter = option.letter == 0 ? "" : fmt::format("-{}, ", option.letter);
  const char* const gap = option.kind == Option::Kind::Flag ? "" : " ";
  return help_row(fmt::format("{}--{}{}{}", letter, option.name, gap, option.placeholder), option.help);
}

// With no command, lists the options of all commands.
std::string options_of(const Command* command) {
  std::string text = "Options (long ones can also stand in sqlrun.toml):\n";
  for (const Option& option : all_options()) {
    if (command == nullptr || command->takes(option.groups)) text += option_row(option);
  }
  return text + help_row("-C DIR", "Start in this folder") +
         help_row("-h, --help", "Show help; after a command, only its options") +
         help_row("--version", "Show the version");
}

}  // namespace

std::string general_help() {
  std::string text =
      "sqlrun: unit tests for SQLite databases, written in SQL\n\n"
      "Usage: sqlrun COMMAND [ARGUMENT...] [OPTION...]\n\n"
      "Commands (in any letter case):\n";
  for (const Command& command : all_commands()) text += help_row(synopsis(command), command.summary);
  return text + "\n" + options_of(nullptr) + R"(
Examples:
  sqlrun Init && sqlrun CheckMigrations         # first findings, before any test is written
  sqlrun RunAll                                 # schema.sql or migrations/, then tests/
  sqlrun Run 'Orders.test a sale*' --watch      # some tests, again on every change
  sqlrun RunAll --db app.db                     # on a copy of a real database
  sqlrun RunAll --shard 1/4 --junit TEST-1.xml  # a quarter of the suite, in CI
  sqlrun RunAll t --db postgresql:///shop       # a pgTAP suite, in place of pg_prove
  SELECT sqlrun('RunAll', 'tests');             # on your own connection, with sqlrun.so loaded

Exit status: 0 nothing failed; 1 a failure or error; 2 wrong use, a load error, no test found or a
report that could not be written; 130 or 143 on a signal.
)";
}

std::string command_help(const Command& command) {
  return fmt::format("Usage: sqlrun {} [OPTION...]\n\n{}.\n\n{}\nExample:\n  sqlrun {}\n", synopsis(command),
                     command.summary, options_of(&command), command.example);
}

std::string version_text() {
  return fmt::format("sqlrun {} (SQLite {})\n", SQLRUN_VERSION, db::sqlite_version());
}

}  // namespace sqlrun::commands
