#include "commands/options/invocation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "commands/options/help.hpp"
#include "commands/options/settings_file.hpp"
#include "commands/options/wrong_use.hpp"
#include "commands/output_paths.hpp"
#include "commands/strict.hpp"
#include "db/library.hpp"
#include "engines/postgres/engine.hpp"
#include "source/fault.hpp"
#include "source/reader.hpp"
#include "text/names.hpp"

namespace sqlrun::commands {
namespace {

bool can_print(const Command& command, const std::optional<Format>& format) {
  return command.takes(ReportOptions) || format == Format::Text || format == Format::Json;
}

// The options on the command line. A PATH argument counts as a --source.
std::vector<Word> given_options(const Command& command, const Words& words, Invocation& invocation) {
  std::vector<Word> given;
  bool past_command = false;
  for (const Word& word : words.in_order) {
    if (word.option != nullptr && command.takes(word.option->groups)) {
      given.push_back(word);
    } else if (word.option != nullptr) {
      invocation.mistakes.push_back(
          fmt::format("{0} does not take --{1}. `sqlrun {0} --help` lists its options.", command.name,
                      word.option->name));
    } else if (!past_command) {
      past_command = true;
    } else if (command.arguments == Arguments::Paths) {
      given.push_back({find_option("source"), word.value});
    } else if (command.arguments == Arguments::Names) {
      invocation.settings.selection.names.push_back(word.value);
    } else {
      invocation.mistakes.push_back(fmt::format("{} takes no argument, but got '{}'. For example: sqlrun {}",
                                                command.name, word.value, command.example));
    }
  }
  return given;
}

void apply_all(const std::vector<Word>& words, Invocation& invocation) {
  for (const auto& [option, value] : words) {
    try {
      option->apply(invocation.settings, value);
    } catch (const Error& expected) {
      invocation.mistakes.push_back(
          fmt::format("--{} takes {}, not '{}'.", option->name, expected.what(), value));
    }
  }
}

std::vector<Word> read_settings_file(Invocation& invocation) {
  std::error_code ignored;
  if (!std::filesystem::exists(settings_file, ignored)) return {};
  try {
    source::Diagnostics diagnostics(
        [&](const Diagnostic& warning) { invocation.warnings.push_back(warning); });
    return read_settings(*source::read_file(settings_file, diagnostics), invocation.mistakes);
  } catch (const Error& unreadable) {
    invocation.mistakes.emplace_back(unreadable.what());
    return {};
  }
}

// The file serves every command, so what this one cannot use is no mistake.
void apply_settings_file(const Command& command, const std::vector<Word>& given, Invocation& invocation) {
  std::vector<Word> stored = read_settings_file(invocation);
  std::erase_if(stored, [&](const Word& word) {
    // Report loads nothing, but must know the sources to keep its files off them.
    const bool guards_sources = word.option->name == "source" && command.takes(ReportOptions);
    return !(command.takes(word.option->groups) || guards_sources) ||
           std::ranges::find(given, word.option, &Word::option) != given.end();
  });
  apply_all(stored, invocation);
  if (!can_print(command, invocation.settings.format)) invocation.settings.format = Format::Text;
}

void refuse_what_postgres_lacks(const Command& command, Invocation& invocation) {
  const Settings& settings = invocation.settings;
  const MigrationOptions& migrations = settings.project.migrations;
  const std::initializer_list<std::pair<std::string_view, bool>> uses = {
      {command.name, command.engines == Engines::SqliteOnly},
      {"--load", !settings.project.extensions.empty()},
      {"--coverage", settings.coverage},
      {"--lcov", !settings.lcov.empty()},
      {"--cobertura", !settings.cobertura.empty()},
      {"--no-foreign-keys", !settings.project.foreign_keys},
      {"--values lifelike", settings.project.values == DummyValues::Lifelike},
      {"--migrator", !migrations.migrator.empty()},
      {"--migration-transaction", migrations.transaction.has_value()},
      {"--migration-foreign-keys", migrations.foreign_keys.has_value()},
      {"--placeholder", !migrations.placeholders.empty()},
      {"--declared", settings.declared},
      {"--keep", !settings.run.keep.empty()},
      {"--update-snapshots", settings.run.update_snapshots},
      {"--isolation copy", settings.run.isolation == Isolation::Copy},
  };
  for (const auto& [name, used] : uses) {
    if (used)
      invocation.mistakes.push_back(fmt::format("{} is for SQLite only, and --db names PostgreSQL.", name));
  }
}

void refuse_idle_postgres_options(Invocation& invocation) {
  const ProjectOptions& project = invocation.settings.project;
  const PostgresOptions& options = project.postgres;
  const auto refuse = [&](std::string_view name, bool used, bool needs_runtests) {
    if (used && !postgres::is_url(project.database)) {
      invocation.mistakes.push_back(
          fmt::format("{} is for PostgreSQL only. Add --db postgresql://...", name));
    } else if (used && needs_runtests && !options.runtests) {
      invocation.mistakes.push_back(
          fmt::format("{} chooses the functions of --runtests. Add --runtests.", name));
    }
  };
  refuse("--set", !options.variables.empty(), false);
  refuse("--runtests", options.runtests, false);
  refuse("--test-schema", !options.test_schema.empty(), true);
  refuse("--match", !options.match.empty(), true);
}

// In sqlrun.toml they are no mistake, since that file also serves the runs that measure nothing.
void refuse_idle_narrowing(const Command& command, const std::vector<Word>& given, Invocation& invocation) {
  if (command.takes(MutateOptions) || invocation.settings.measures_coverage()) return;
  const auto narrows = [](const Word& word) {
    return word.option->name == "only" || word.option->name == "kind";
  };
  const auto word = std::ranges::find_if(given, narrows);
  if (word == given.end()) return;
  invocation.mistakes.push_back(
      fmt::format("--{} narrows coverage and Mutate, and this run has neither. Add --coverage, or choose "
                  "tests with `sqlrun Run NAME` or --tag.",
                  word->option->name));
}

const Command* find_command(std::string_view name) {
  const auto found = std::ranges::find_if(
      all_commands(), [&](const Command& command) { return text::same_name(command.name, name); });
  return found == all_commands().end() ? nullptr : &*found;
}

std::vector<std::string> command_names() {
  std::vector<std::string> names;
  for (const Command& command : all_commands()) names.emplace_back(command.name);
  return names;
}

/// None if there is no word but options.
std::optional<std::string> command_word(const Words& words) {
  const auto first = std::ranges::find(words.in_order, nullptr, &Word::option);
  return first == words.in_order.end() ? std::nullopt : std::optional(first->value);
}

/// None if the words name a command.
std::optional<std::string> mistake_in_command(const Words& words) {
  const std::optional<std::string> word = command_word(words);
  if (!word) return words.mistakes.empty() ? general_help() : text::join(words.mistakes, "\n");
  if (find_command(*word) != nullptr) return std::nullopt;
  const std::string hint = text::did_you_mean(*word, command_names());
  return fmt::format("Unknown command '{}'.{}", *word,
                     hint.empty() ? " The commands are " + text::join(command_names()) + "." : hint);
}

bool is_for_a_program(const Invocation& invocation) {
  if (invocation.command == nullptr) return false;
  CommandFunction* const run = invocation.command->run;
  return run == list_command || run == generate_command || run == xml_formatter_command ||
         (invocation.settings.format != Format::Text && run != text_formatter_command);
}

// A run makes errored cases of its warnings, and Init only starts a project.
bool has_own_strictness(const Command& command) {
  return command.takes(ReportOptions) || command.run == init_command;
}

}  // namespace

std::optional<std::string> help_asked_for(const Words& words) {
  if (!words.help && !words.version) return std::nullopt;
  const bool names_command = command_word(words).has_value();
  if (const auto mistake = names_command ? mistake_in_command(words) : std::nullopt) throw Error(*mistake);
  if (words.version) return version_text();
  const Command* const command = command_meant(words);
  return command != nullptr ? command_help(*command) : general_help();
}

std::filesystem::path sqlite_asked_for(Words words) {
  // Every command takes the option, so any will do.
  std::erase_if(words.in_order, [](const Word& word) { return word.option == nullptr; });
  words.in_order.push_back({nullptr, "List"});
  return interpret(words).settings.sqlite;
}

const Command* command_meant(const Words& words) {
  const std::optional<std::string> word = command_word(words);
  if (!word) return nullptr;
  if (const Command* named = find_command(*word)) return named;
  const std::vector<std::string> nearest = text::nearest_names(*word, command_names(), 1);
  return nearest.empty() ? nullptr : find_command(nearest.front());
}

void give_up_on_folder(const Words& words, const std::string& reason) {
  const std::string told = mistake_in_command(words).value_or(reason);
  withdraw_at_absolute_paths(words, told);
  throw Error(told);
}

Invocation interpret(const Words& words) {
  if (words.in_order.empty() && words.mistakes.empty()) throw Error(general_help());
  Invocation invocation{
      .command = command_meant(words), .reports_named = reports_named(words), .mistakes = words.mistakes};
  // With no command to go by, the settings are read as a run's, only to find the reports that they name.
  const Command& command = invocation.command != nullptr ? *invocation.command : *find_command("RunAll");
  const std::vector<Word> given = given_options(command, words, invocation);
  apply_settings_file(command, given, invocation);
  apply_all(given, invocation);
  refuse_idle_narrowing(command, given, invocation);
  if (!can_print(command, invocation.settings.format)) {
    invocation.mistakes.push_back(fmt::format("{} has only --format text and --format json.", command.name));
  }
  if (postgres::is_url(invocation.settings.project.database)) refuse_what_postgres_lacks(command, invocation);
  refuse_idle_postgres_options(invocation);
  if (invocation.settings.watch && invocation.settings.run.update_snapshots) {
    invocation.mistakes.emplace_back(
        "With --watch, --update-snapshots would accept every change that you save. Update once, in a run of "
        "its "
        "own (with --watch=false if sqlrun.toml turns it on).");
  }
  if (const auto mistake = mistake_in_command(words)) invocation.mistakes = {*mistake};
  return invocation;
}

ExitStatus carry_out(Invocation invocation, Front& front) {
  Settings& settings = invocation.settings;
  settings.project.on_diagnostic = settings.run.on_diagnostic = [&](const Diagnostic& diagnostic) {
    if (diagnostic.severity >= settings.log_level) front.log(diagnostic);
  };
  if (is_for_a_program(invocation)) front.expect_parsing();
  if (!db::allows_threads()) settings.run.jobs = 1;
  std::ranges::for_each(invocation.warnings, settings.run.on_diagnostic);
  if (!invocation.mistakes.empty()) {
    const std::string mistakes = text::join(invocation.mistakes, "\n");
    withdraw_earlier_run(invocation, front, mistakes);
    throw Error(mistakes);
  }
  const Command& command = *invocation.command;
  remove_superseded_reports(invocation.reports_named, settings);
  return source::while_doing(fmt::format("carrying out {}", command.name), [&] {
    return has_own_strictness(command) ? command.run(settings, front)
                                       : run_strictly(command, settings, front);
  });
}

}  // namespace sqlrun::commands
