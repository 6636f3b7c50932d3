#include "commands/guest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <string_view>

#include "commands/options/invocation.hpp"
#include "sqlrun/error.hpp"

namespace sqlrun::commands {
namespace {

bool is_given(const Words& words, std::string_view option) {
  return std::ranges::count(words.in_order, find_option(option), &Word::option) > 0;
}

// In sqlrun.toml these options are for the program, and no mistake.
void refuse_what_only_the_program_does(const Words& words, Invocation& invocation) {
  const auto refuse = [&](std::string_view what, std::string_view why) {
    invocation.mistakes.push_back(fmt::format("sqlrun() does not take {}: {}", what, why));
  };
  if (!words.folders.empty())
    refuse("-C", "the folder is the application's. Name the sources by their paths, or change folder first.");
  if (is_given(words, "watch")) refuse("--watch", "it would never return. Use the sqlrun program.");
  if (is_given(words, "sqlite"))
    refuse("--sqlite", "it runs on the SQLite of the connection. Leave the option out.");
  const Command* const command = invocation.command;
  if (command == nullptr) return;
  if (command->run == init_command)
    refuse("Init", "it writes only the files that an option names. Run `sqlrun Init` in a shell.");
  const bool writes_database = command->run == install_command || command->run == uninstall_command;
  if (writes_database && invocation.settings.project.host->has_open(invocation.settings.project.database)) {
    refuse(fmt::format("{} on the connection's own file", command->name),
           "it never writes that. Use the sqlrun program.");
  }
}

/// Takes them out of the settings too, so that nothing opens them while the mistake is being told.
void refuse_hosts_files(const db::Host& host, Invocation& invocation) {
  std::set<std::filesystem::path> refused;
  const auto is_refused = [&](const std::filesystem::path& file) {
    if (!file.empty() && host.has_open(file)) refused.insert(file);
    return refused.contains(file);
  };
  Settings& settings = invocation.settings;
  for (auto* files : {&settings.project.sources, &settings.project.extensions, &settings.results,
                      &invocation.reports_named})
    std::erase_if(*files, is_refused);
  for (auto* file : {&settings.junit, &settings.html, &settings.lcov, &settings.cobertura, &settings.schema,
                     &settings.out}) {
    if (is_refused(*file)) file->clear();
  }
  for (const std::filesystem::path& file : refused) {
    invocation.mistakes.push_back(fmt::format(
        "'{}' is part of the connection's database, which the tests get without its name. Name another file.",
        file.string()));
  }
}

/// A history is checked from its start, unless --since says where the database stands in it.
bool starts_from_hosts_database(const Words& words, const Invocation& invocation) {
  return invocation.command->takes(SourceOptions) && !is_given(words, "db") &&
         (invocation.command->run != check_migrations_command || !invocation.settings.since.empty());
}

/// sqlrun.toml says where the program gets its schema. It must neither replace the connection's nor add to
/// it.
void prefer_hosts_schema(const Words& words, db::Host& host, Invocation& invocation) {
  const Command& command = *invocation.command;
  if (!host.copy().has_schema || command.run == install_command) return;
  invocation.settings.project.database.clear();
  const bool has_paths =
      command.arguments == Arguments::Paths && std::ranges::count(words.in_order, nullptr, &Word::option) > 1;
  host.replaces_schema_sources =
      !has_paths && !is_given(words, "source") && command.run != check_migrations_command;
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
    refuse_hosts_files(*guest.host, invocation);
    if (invocation.mistakes.empty() && starts_from_hosts_database(words, invocation)) {
      guest.host->copy_databases();
      prefer_hosts_schema(words, *guest.host, invocation);
    }
  } catch (const Error& error) {
    invocation.mistakes.emplace_back(error.what());
  }
  const ExitStatus status = carry_out(std::move(invocation), front);
  if (const auto failure = guest.host->failed_comparison()) throw Error(*failure);
  return status;
}

}  // namespace sqlrun::commands
