#pragma once

#include <span>
#include <string_view>

#include "commands/front.hpp"
#include "commands/settings.hpp"

// The table of commands. A front runs one through carry_out() in options/invocation.hpp.

namespace sqlrun::commands {

/// Options come in groups, and a command takes whole groups.
enum OptionGroup : unsigned {
  GeneralOptions = 0,              ///< -C, -v, -q, --color, --log-level: every command takes them.
  DatabaseOption = 1U << 0,        ///< --db
  SourceOptions = 1U << 1,         ///< --source, --load, and all else that shapes a load
  SelectOptions = 1U << 2,         ///< --tag, --exclude-tag, --shard
  WorkerOptions = 1U << 3,         ///< --jobs, --timeout, --isolation, --max-memory
  RunOnlyOptions = 1U << 4,        ///< --fail-fast, --shuffle, --watch, and those of coverage
  ReportOptions = 1U << 5,         ///< --results, --junit, --html, and --format with all its values
  JsonOption = 1U << 6,            ///< --format text|json
  PopulateOptions = 1U << 7,       ///< --out, --rows
  MutateOptions = 1U << 8,         ///< --min-score, --html
  HistoryOptions = 1U << 9,        ///< --accept, --since, --schema, --keep
  PostgresOnlyOptions = 1U << 10,  ///< --set, --runtests, --test-schema, --match
  ListOptions = 1U << 11,          ///< --declared
};

enum class Arguments { None, Paths, Names };
enum class Engines { Any, SqliteOnly };

/// The listeners in `settings` are set. Where the status would be CouldNotRun, it throws sqlrun::Error.
using CommandFunction = ExitStatus(const Settings& settings, Front& front);

struct Command {
  std::string_view name;
  CommandFunction* run;
  Arguments arguments;
  unsigned option_groups;
  Engines engines;
  std::string_view summary;
  /// What follows "sqlrun " in the command's help.
  std::string_view example;

  bool takes(unsigned groups) const { return groups == GeneralOptions || (option_groups & groups) != 0; }
};

/// In the order of the help.
std::span<const Command> all_commands();

CommandFunction run_all_command, run_command, run_failed_command, run_new_command, list_command;
CommandFunction report_command, text_formatter_command, xml_formatter_command;
CommandFunction generate_command, populate_command, check_command, check_migrations_command, mutate_command;
CommandFunction init_command, install_command, uninstall_command;

}  // namespace sqlrun::commands
