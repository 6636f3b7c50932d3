#include "commands/guest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <string_view>

#include "commands/options/invocation.hpp"
#include "commands/output_paths.hpp"
#include "sqlrun/error.hpp"

namespace sqlrun::commands {
namespace {

// In sqlrun.toml these options are for the program, and no mistake.
void refuse_what_only_the_program_does(const Words& words, Invocation& invocation) {
  const auto is_given = [&](std::string_view option) {
    return std::ranges::count(words.in_order, find_option(option), &Word::option) > 0;
  };
  const auto refuse = [&](std::string_view what, std::string_view why) {
    invocation.mistakes.push_back(fmt::format("sqlrun() does not take {}: {}", what, why));
  };
  if (!words.folders.empty())
    refuse("-C", "the folder is the application's. Name the sources by their paths, or change folder first.");
  if (is_given("watch")) refuse("--watch", "it would never return. Use the sqlrun program.");
  if (is_given("sqlite"))
    refuse("--sqlite", "it runs on the SQLite of the connection. Leave the option out.");
  const Command* const command = invocation.command;
  if (command == nullptr) return;
  if (command->run == init_command)
    refuse("Init", "it writes only the files that an option names. Run `sqlrun Init` in a shell.");
  const bool writes_database = command->run == install_command || command->run == uninstall_command;
  if (writes_database && is_hosts_file(invocation.settings.project.database, invocation.settings)) {
    refuse(fmt::format("{} on the connection's own file", command->name),
           "it never writes that. Use the sqlrun program.");
  }
}

/// A history is checked from its start, unless --since says where the database stands in it.
bool starts_from_hosts_database(const Invocation& invocation) {
  const Settings& settings = invocation.settings;
  return invocation.command->takes(SourceOptions) && settings.project.database.empty() &&
         (invocation.command->run != check_migrations_command || !settings.since.empty());
}

}  // namespace

ExitStatus carry_out_as_guest(std::span<const std::string> arguments, const Guest& guest, Front& front) {
  const Words words = split_command_line(arguments);
  if (const auto help = help_asked_for(words)) {
    front.out() << *help;
    return ExitStatus::Passed;
  }
  Invocation invocation = interpret(words);
  invocation.settings.project.host = guest.host;
  invocation.settings.results_in_memory = guest.results;
  // A failure here must replace an earlier run's reports, as a mistake does.
  try {
    guest.host->look_around();
    refuse_what_only_the_program_does(words, invocation);
    if (invocation.mistakes.empty() && starts_from_hosts_database(invocation)) guest.host->copy_databases();
  } catch (const Error& error) {
    invocation.mistakes.emplace_back(error.what());
  }
  const ExitStatus status = carry_out(std::move(invocation), front);
  if (const auto failure = guest.host->failed_comparison()) throw Error(*failure);
  return status;
}

}  // namespace sqlrun::commands
