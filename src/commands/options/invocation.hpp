#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "commands/options/words.hpp"

// The way from a command line to an exit status, which every front takes. It calls split_command_line(),
// prints help_asked_for() if there is any, and otherwise calls carry_out(interpret(words), front), all inside
// Front::telling_errors().

namespace sqlrun::commands {

struct Invocation {
  /// For a mistyped command, the one that it looks like. It is null only when there are mistakes.
  const Command* command = nullptr;
  /// Filled in even when there are mistakes, so that an earlier run's reports can be found and replaced.
  Settings settings;
  /// On the command line, whether in force or not.
  std::vector<std::filesystem::path> reports_named;
  std::vector<std::string> mistakes;
  std::vector<Diagnostic> warnings;  ///< About sqlrun.toml.
};

/// The text of --help or --version, if the words ask for it. Throws sqlrun::Error if they do so for an
/// unknown command.
std::optional<std::string> help_asked_for(const Words& words);

/// The library of --sqlite, on the command line or in sqlrun.toml, whether or not the words name a command.
std::filesystem::path sqlite_asked_for(Words words);

/// The command that the first word names, in any letter case, or else looks like. Null if there is none.
const Command* command_meant(const Words& words);

/// For a front that cannot enter the folder of -C. Throws sqlrun::Error with `reason`, or with what is wrong
/// with the command, after replacing the earlier reports that the words still name.
[[noreturn]] void give_up_on_folder(const Words& words, const std::string& reason);

/// Joins the command line with the current folder's sqlrun.toml, and checks both against the command. Throws
/// sqlrun::Error with the help if there are no words.
Invocation interpret(const Words& words);

/// Runs the command. Throws sqlrun::Error for the mistakes, or if the command cannot do its work.
ExitStatus carry_out(Invocation invocation, Front& front);

}  // namespace sqlrun::commands
