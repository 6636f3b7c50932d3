#include "commands/command.hpp"

#include <vector>

namespace sqlrun::commands {

std::span<const Command> all_commands() {
  constexpr unsigned loads = DatabaseOption | SourceOptions;
  constexpr unsigned runs =
      loads | SelectOptions | WorkerOptions | RunOnlyOptions | ReportOptions | PostgresOnlyOptions;
  constexpr unsigned reports = DatabaseOption | ReportOptions;
  using enum Arguments;
  using enum Engines;
  // clang-format off
  static const std::vector<Command> all = {
      {"RunAll", run_all_command, Paths, runs, Any,
       "Run every test", "RunAll schema.sql tests --junit out/TEST-sqlrun.xml"},
      {"Run", run_command, Names, runs, Any,
       "Run classes, tests, wildcards, files or file:line; no name: the last ones again",
       "Run Orders 'Stock.test refund*' tests/prices.sql:42"},
      {"RunFailed", run_failed_command, Paths, runs, Any,
       "Run the tests that did not pass last time", "RunFailed --fail-fast"},
      {"RunNew", run_new_command, Paths, runs, Any,
       "Run the classes that are new, or changed since they last ran", "RunNew --watch"},

      {"Init", init_command, Paths, loads, SqliteOnly,
       "Write sqlrun.toml and a first test", "Init"},
      {"CheckMigrations", check_migrations_command, Paths, loads | WorkerOptions | ReportOptions | HistoryOptions, SqliteOnly,
       "Find the migrations that fail on real rows, or lose rows, indexes or triggers", "CheckMigrations db/migrations --migrator sqlx"},
      {"Check", check_command, Paths, loads, SqliteOnly,
       "List the views, triggers, foreign keys and named queries that are broken", "Check migrations queries"},
      {"Mutate", mutate_command, Paths, loads | SelectOptions | WorkerOptions | JsonOption | MutateOptions, SqliteOnly,
       "Break the schema in small ways, and list the breaks that no test notices", "Mutate --min-score 80"},

      {"List", list_command, Paths, loads | SelectOptions | JsonOption | PostgresOnlyOptions | ListOptions, Any,
       "List the tests, one name a line", "List --tag slow --format json"},
      {"Report", report_command, None, reports, Any,
       "Format the last results again, merging several files",
       "Report --results 1.db --results 2.db --html report.html"},
      {"Populate", populate_command, Paths, loads | PopulateOptions, SqliteOnly,
       "Write a new database: the schema, filled with dummy rows", "Populate --out dev.db --rows 100"},
      {"Generate", generate_command, Names, loads, SqliteOnly,
       "Print the generated helpers of procedures, tables or views", "Generate order_line"},
      {"Install", install_command, Paths, loads, SqliteOnly,
       "Store the tests in a database", "Install --db app.db"},
      {"Uninstall", uninstall_command, None, DatabaseOption, SqliteOnly,
       "Remove all that Install stored", "Uninstall --db app.db"},
      {"DefaultResultFormatter", text_formatter_command, None, reports, Any,
       "Report, as text", "DefaultResultFormatter -v"},
      {"XmlResultFormatter", xml_formatter_command, None, reports, Any,
       "Report, as JUnit XML", "XmlResultFormatter > TEST-sqlrun.xml"},
  };
  // clang-format on
  return all;
}

}  // namespace sqlrun::commands
