#include "commands/options/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <random>

#include "text/names.hpp"

namespace sqlrun::commands {
namespace {

template <class Number>
Number number_within(std::string_view value, Number least, Number most, const char* expected) {
  Number number{};
  const char* const end = value.data() + value.size();
  const auto [stop, error] = std::from_chars(value.data(), end, number);
  const bool within = number >= least && number <= most;
  if (error != std::errc() || stop != end || !within) throw Error(expected);
  return number;
}

template <class T>
T one_of(std::string_view value, std::initializer_list<std::pair<std::string_view, T>> choices) {
  std::vector<std::string> names;
  for (const auto& [name, choice] : choices) {
    if (text::same_name(name, value)) return choice;
    names.emplace_back(name);
  }
  throw Error("one of " + text::join(names));
}

bool is_on(std::string_view value) { return one_of<bool>(value, {{"true", true}, {"false", false}}); }

const std::string& not_empty(const std::string& value) {
  if (value.empty()) throw Error("a name");
  return value;
}

void set_shard(Settings& settings, const std::string& value) {
  constexpr const char* expected = "I/N with I from 1 to N, such as 2/3";
  constexpr unsigned most_shards = 1'000'000;
  const std::size_t slash = value.find('/');
  if (slash == std::string::npos) throw Error(expected);
  const unsigned shards = number_within(value.substr(slash + 1), 1U, most_shards, expected);
  settings.selection.shard = number_within(value.substr(0, slash), 1U, shards, expected);
  settings.selection.shards = shards;
}

std::uint64_t seed_in(const std::string& value) {
  return number_within<std::uint64_t>(value, 0, std::numeric_limits<std::uint64_t>::max(),
                                      "a whole number as its seed");
}

void set_shuffle(Settings& settings, const std::string& value) {
  constexpr unsigned short_seeds = 1'000'000;
  if (value == "true") {
    settings.run.shuffle_seed = std::random_device()() % short_seeds;
  } else if (value != "false") {
    settings.run.shuffle_seed = seed_in(value);
  }
}

std::chrono::duration<double> seconds_in(const std::string& value) {
  constexpr double longest_seconds = 1e9;
  return std::chrono::duration<double>(number_within(value, std::numeric_limits<double>::min(),
                                                     longest_seconds, "a number of seconds above 0"));
}

void set_max_memory(Settings& settings, const std::string& value) {
  constexpr unsigned megabyte_bits = 20;
  settings.run.max_memory =
      number_within<std::uint64_t>(value, 1, 1'000'000'000, "a whole number of megabytes above 0")
      << megabyte_bits;
}

void set_migration_transaction(Settings& settings, const std::string& value) {
  using enum MigrationTransaction;
  settings.project.migrations.transaction =
      one_of<MigrationTransaction>(value, {{"each", Each}, {"all", All}, {"none", None}});
}

void set_migration_foreign_keys(Settings& settings, const std::string& value) {
  settings.project.migrations.foreign_keys =
      one_of<bool>(value, {{"on", true}, {"off", false}, {"true", true}, {"false", false}});
}

void assign(std::map<std::string, std::string>& values, const std::string& value) {
  const std::size_t equals = value.find('=');
  if (equals == 0 || equals == std::string::npos) throw Error("NAME=VALUE");
  values[value.substr(0, equals)] = value.substr(equals + 1);
}

void set_format(Settings& settings, const std::string& value) {
  using enum Format;
  settings.format = one_of<std::optional<Format>>(
      value, {{"text", Text}, {"junit", JUnit}, {"tap", Tap}, {"json", Json}, {"none", std::nullopt}});
}

void set_log_level(Settings& settings, const std::string& value) {
  using enum Diagnostic::Severity;
  // An error is thrown and never logged, so the last three levels all silence the log.
  settings.log_level = one_of<Diagnostic::Severity>(value, {{"trace", Debug},
                                                            {"debug", Debug},
                                                            {"info", Note},
                                                            {"warn", Warning},
                                                            {"warning", Warning},
                                                            {"error", Error},
                                                            {"critical", Error},
                                                            {"off", Error}});
}

}  // namespace

std::span<const Option> all_options() {
  using enum Option::Kind;
  using Text = const std::string&;
  // clang-format off
  static const std::vector<Option> all = {
      {"source", 's', List, "PATH", SourceOptions, "A .sql file or a folder to load; repeatable",
       [](Settings& s, Text v) { s.project.sources.emplace_back(not_empty(v)); }},
      {"exclude", 0, List, "PATH", SourceOptions, "Pass over these files or folders; * and ** are wildcards; repeatable",
       [](Settings& s, Text v) { s.project.exclude.push_back(not_empty(v)); }},
      {"db", 0, Value, "FILE|URL", DatabaseOption, "Start from this SQLite file, or use a postgresql:// server",
       [](Settings& s, Text v) { s.project.database = not_empty(v); }},
      {"load", 0, List, "EXTENSION", SourceOptions, "Load a SQLite extension; repeatable",
       [](Settings& s, Text v) { s.project.extensions.emplace_back(not_empty(v)); }},
      {"sqlite", 0, Value, "LIBRARY", GeneralOptions, "Run on this libsqlite3, such as the application's own",
       [](Settings& s, Text v) { s.sqlite = not_empty(v); }},
      {"no-foreign-keys", 0, Flag, "", SourceOptions, "Do not enforce foreign keys in tests",
       [](Settings& s, Text v) { s.project.foreign_keys = !is_on(v); }},
      {"values", 0, Value, "KIND", SourceOptions, "Dummy values: plain (default), or lifelike: times, JSON, flags",
       [](Settings& s, Text v) {
         s.project.values = one_of<DummyValues>(v, {{"plain", DummyValues::Plain}, {"lifelike", DummyValues::Lifelike}});
       }},
      {"strict", 0, Flag, "", SourceOptions, "Make an error of each warning, in a test or in the sources: exit 1",
       [](Settings& s, Text v) { s.run.strict = is_on(v); }},
      {"load-timeout", 0, Value, "SECONDS", SourceOptions, "Time limit for each top-level statement (default: 600)",
       [](Settings& s, Text v) { s.project.load_timeout = seconds_in(v); }},

      {"migrator", 0, Value, "TOOL", SourceOptions, "Run migrations as this tool does: goose, sqlx, drizzle, d1, ...",
       [](Settings& s, Text v) { s.project.migrations.migrator = not_empty(v); }},
      {"migration-transaction", 0, Value, "SCOPE", SourceOptions,
       "What a transaction wraps: each (migration), all or none", set_migration_transaction},
      {"migration-foreign-keys", 0, Value, "on|off", SourceOptions,
       "Whether foreign keys are enforced in migrations", set_migration_foreign_keys},
      {"placeholder", 0, List, "NAME=VALUE", SourceOptions, "The value of Flyway's ${NAME}; repeatable",
       [](Settings& s, Text v) { assign(s.project.migrations.placeholders, v); }},

      {"tag", 0, List, "TAG", SelectOptions, "Only the tests with this tag; repeatable",
       [](Settings& s, Text v) { s.selection.tags.push_back(not_empty(v)); }},
      {"exclude-tag", 0, List, "TAG", SelectOptions, "Not the tests with this tag; repeatable",
       [](Settings& s, Text v) { s.selection.excluded_tags.push_back(not_empty(v)); }},
      {"shard", 0, Value, "I/N", SelectOptions, "Only the I-th of N parts, the same on every machine", set_shard},

      {"jobs", 'j', Value, "N", WorkerOptions, "Workers (default: one a core)",
       [](Settings& s, Text v) { s.run.jobs = number_within(v, 1U, 4096U, "a whole number from 1 to 4096"); }},
      {"timeout", 0, Value, "SECONDS", WorkerOptions, "Time limit for each test that sets none (default: 60)",
       [](Settings& s, Text v) { s.run.timeout = seconds_in(v); }},
      {"max-memory", 0, Value, "MB", WorkerOptions, "Limit on the rows that one test holds in memory (default: 1024)", set_max_memory},
      {"isolation", 0, Value, "MODE", WorkerOptions, "transaction (default), or copy: a private copy for every test",
       [](Settings& s, Text v) {
         s.run.isolation = one_of<Isolation>(v, {{"transaction", Isolation::Transaction}, {"copy", Isolation::Copy}});
       }},
      {"fail-fast", 0, Flag, "", RunOnlyOptions, "Start no more tests after a failure or error",
       [](Settings& s, Text v) { s.run.fail_fast = is_on(v); }},
      {"shuffle", 0, Flag, "[=SEED]", RunOnlyOptions, "Run in a random order, and print its seed", set_shuffle},
      {"watch", 0, Flag, "", RunOnlyOptions, "Run again whenever a source changes",
       [](Settings& s, Text v) { s.watch = is_on(v); }},
      {"seed", 0, Value, "N", WorkerOptions, "Have invariants try other random steps",
       [](Settings& s, Text v) { s.run.seed = seed_in(v); }},
      {"update-snapshots", 0, Flag, "", RunOnlyOptions, "Write the files that AssertSnapshot compares with",
       [](Settings& s, Text v) { s.run.update_snapshots = is_on(v); }},
      {"keep", 0, Value, "FOLDER", RunOnlyOptions | HistoryOptions, "Save a database that shows each failure or finding",
       [](Settings& s, Text v) { s.run.keep = not_empty(v); }},

      {"set", 0, List, "NAME=VALUE", PostgresOnlyOptions, "PostgreSQL: a psql variable for the scripts; repeatable",
       [](Settings& s, Text v) { assign(s.project.postgres.variables, v); }},
      {"runtests", 0, Flag, "", PostgresOnlyOptions, "PostgreSQL: run the database's test functions, as pgTAP's runtests()",
       [](Settings& s, Text v) { s.project.postgres.runtests = is_on(v); }},
      {"test-schema", 0, Value, "SCHEMA", PostgresOnlyOptions, "With --runtests: the schema of those functions",
       [](Settings& s, Text v) { s.project.postgres.test_schema = not_empty(v); }},
      {"match", 0, Value, "REGEX", PostgresOnlyOptions, "With --runtests: their names (default: ^test)",
       [](Settings& s, Text v) { s.project.postgres.match = not_empty(v); }},

      {"format", 0, Value, "FORMAT", ReportOptions | JsonOption,
       "Of standard output: text (default), json; for results also junit, tap, none", set_format},
      {"junit", 0, Value, "FILE", ReportOptions, "Also write JUnit XML",
       [](Settings& s, Text v) { s.junit = not_empty(v); }},
      {"html", 0, Value, "FILE", ReportOptions | MutateOptions, "Also write one self-contained web page",
       [](Settings& s, Text v) { s.html = not_empty(v); }},
      {"results", 0, List, "FILE", ReportOptions, "Where TestResult lives (default: .sqlrun/results.db)",
       [](Settings& s, Text v) { s.results.emplace_back(not_empty(v)); }},

      {"coverage", 0, Flag, "", RunOnlyOptions, "List the triggers, views, constraints and code that no test exercised",
       [](Settings& s, Text v) { s.coverage = is_on(v); }},
      {"lcov", 0, Value, "FILE", RunOnlyOptions, "Write coverage as an lcov tracefile",
       [](Settings& s, Text v) { s.lcov = not_empty(v); }},
      {"cobertura", 0, Value, "FILE", RunOnlyOptions, "Write coverage as Cobertura XML",
       [](Settings& s, Text v) { s.cobertura = not_empty(v); }},
      {"only", 0, List, "PATTERN", RunOnlyOptions | MutateOptions, "Coverage and Mutate: only these objects or files; repeatable",
       [](Settings& s, Text v) { s.only.push_back(not_empty(v)); }},
      {"kind", 0, List, "KIND", RunOnlyOptions | MutateOptions, "Coverage and Mutate: only this kind of subject; repeatable",
       [](Settings& s, Text v) { s.kinds.push_back(not_empty(v)); }},

      {"declared", 0, Flag, "", ListOptions, "List: every test as it is written, with no database built",
       [](Settings& s, Text v) { s.declared = is_on(v); }},
      {"out", 0, Value, "FILE", PopulateOptions, "Populate: the new database",
       [](Settings& s, Text v) { s.out = not_empty(v); }},
      {"rows", 0, Value, "N", PopulateOptions, "Populate: rows for each table",
       [](Settings& s, Text v) {
         s.rows = number_within<std::uint64_t>(v, 1, 1'000'000'000, "a whole number from 1 to 1000000000");
       }},
      {"min-score", 0, Value, "PERCENT", MutateOptions, "Mutate: exit 1 if fewer of the breaks are noticed",
       [](Settings& s, Text v) { s.min_score = number_within(v, 0.0, 100.0, "a number from 0 to 100"); }},

      {"accept", 0, List, "NAME:KIND", HistoryOptions, "CheckMigrations: this finding of this migration is meant; repeatable",
       [](Settings& s, Text v) { s.accepted.push_back(not_empty(v)); }},
      {"since", 0, Value, "NAME", HistoryOptions, "CheckMigrations: only the migrations after this one",
       [](Settings& s, Text v) { s.since = not_empty(v); }},
      {"schema", 0, Value, "FILE", HistoryOptions, "CheckMigrations: the schema that the migrations must end in",
       [](Settings& s, Text v) { s.schema = not_empty(v); }},

      {"verbose", 'v', Flag, "", GeneralOptions, "Show every test, and what passing tests printed",
       [](Settings& s, Text v) { if (is_on(v)) s.detail = TextStyle::Detail::Verbose; }},
      {"quiet", 'q', Flag, "", GeneralOptions, "Show only what did not pass, and the closing line",
       [](Settings& s, Text v) { if (is_on(v)) s.detail = TextStyle::Detail::Quiet; }},
      {"color", 0, Value, "WHEN", GeneralOptions, "auto (default; obeys NO_COLOR), always or never",
       [](Settings& s, Text v) {
         s.color = one_of<Color>(v, {{"auto", Color::Auto}, {"always", Color::Always}, {"never", Color::Never}});
       }},
      {"log-level", 0, Value, "LEVEL", GeneralOptions, "trace, debug, info, warning (default), error or off",
       set_log_level},
  };
  // clang-format on
  return all;
}

const Option* find_option(std::string_view name) {
  const auto found = std::ranges::find(all_options(), name, &Option::name);
  return found == all_options().end() ? nullptr : &*found;
}

std::vector<std::string> option_names(std::string_view prefix) {
  std::vector<std::string> names;
  for (const Option& option : all_options()) names.push_back(fmt::format("{}{}", prefix, option.name));
  return names;
}

}  // namespace sqlrun::commands
