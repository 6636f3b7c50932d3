#include "db/host/inventory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "db/sql_error.hpp"
#include "db/sqlite.hpp"
#include "db/storage/database_file.hpp"
#include "text/names.hpp"

namespace sqlrun::db {
namespace {

bool has_row(const Rows& rows, std::span<const Value> wanted) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (std::ranges::equal(rows[i], wanted)) return true;
  }
  return false;
}

int integer_in(const Value& value) { return static_cast<int>(std::get<std::int64_t>(value)); }

enum FunctionColumn { Name, IsBuiltIn, Type, Encoding, Arity, Flags };

/// Whether the statement gives the host another result than `fresh` for any pair of these texts. They are
/// ones that an application's own LIKE or NOCASE treats differently.
bool differs_on_samples(const std::string& statement, HostConnection& host, HostConnection& fresh) {
  constexpr std::pair<const char*, const char*> samples[] = {
      {"a", "A"},    {"a", "B"},  {"_", "a"},    {"_", "A"}, {"a ", "a"},     {" a", "a"}, {"a\t", "a"},
      {"a10", "a9"}, {"b", "aa"}, {"a-b", "ab"}, {"é", "É"}, {"é", "e"},      {"é", "f"},  {"ß", "ss"},
      {"я", "Я"},    {"σ", "Σ"},  {"ı", "I"},    {"%", "a"}, {"é", "e\u0301"}};
  return std::ranges::any_of(samples, [&](const auto& sample) {
    const std::array<Value, 2> texts{sample.first, sample.second};
    return host.scalar(statement, texts) != fresh.scalar(statement, texts);
  });
}

/// case_sensitive_like defines both forms of like() again, as an application would. If the host's are of that
/// kind, this gives the pragma, which is better than a proxy: it lets LIKE use an index.
std::optional<std::string> pragma_behind_like(const std::vector<HostFunction>& added, HostConnection& host,
                                              HostConnection& fresh) {
  if (std::ranges::count(added, "like", &HostFunction::name) != 2) return std::nullopt;
  try {
    const std::string pragma =
        fmt::format("PRAGMA case_sensitive_like = {:d}", is_true(host.scalar("SELECT 'a' NOT LIKE 'A'")));
    fresh.query(pragma);
    if (differs_on_samples("SELECT (?2 LIKE ?1) + 2 * (?2 LIKE ?1 ESCAPE '!')", host, fresh))
      return std::nullopt;
    return pragma;
  } catch (const SqlError&) {
    return std::nullopt;  // SQLite's own would not have raised.
  }
}

/// The full-text modules reserve these names with functions that only raise. One that the application has put
/// in their place is listed just the same.
bool is_reserved_name(std::string_view name) {
  constexpr std::string_view reserved[] = {"bm25",    "highlight", "match",  "matchinfo",
                                           "offsets", "optimize",  "snippet"};
  return std::ranges::count(reserved, name) > 0;
}

std::vector<HostFunction> added_functions(HostConnection& host, HostConnection& fresh) {
  const Rows listed = host.query("PRAGMA function_list");
  if (listed.empty()) throw SqlError(SqlError::Phase::Run, "PRAGMA function_list gave no rows", code::error);
  const Rows sqlites_own = fresh.query("PRAGMA function_list");
  std::vector<HostFunction> functions;
  for (std::size_t i = 0; i < listed.size(); ++i) {
    const std::span<const Value> row = listed[i];
    const std::string name = to_text(row[Name]);
    if (is_true(row[IsBuiltIn])) continue;
    if (name == "sqlrun" || name == "sqlrun_answer" || name == HostConnection::argument_function) continue;
    if (has_row(sqlites_own, row) && !is_reserved_name(name)) continue;
    using Kind = HostFunction::Kind;
    const std::string type = to_text(row[Type]);
    functions.push_back(
        {name, integer_in(row[Arity]),
         type == "s" ? Kind::Scalar : (type == "a" ? Kind::Aggregate : Kind::Window),
         integer_in(row[Flags]) & (SQLITE_DETERMINISTIC | SQLITE_DIRECTONLY | SQLITE_INNOCUOUS)});
  }
  return functions;
}

bool has_collation(HostConnection& connection, const std::string& collation) {
  try {
    connection.scalar(fmt::format("EXPLAIN {}", comparison_in(collation)));
    return true;
  } catch (const SqlError& error) {
    if (code::primary(error.code()) != code::error) throw;
    return false;
  }
}

std::vector<std::string> added_collations(HostConnection& host, HostConnection& fresh) {
  std::vector<std::string> collations;
  const Rows listed = host.query("PRAGMA collation_list");
  for (std::size_t i = 0; i < listed.size(); ++i) {
    const std::string name = to_text(listed[i][1]);
    // The list also has those that the schema names and nothing defines.
    if (!has_collation(host, name)) continue;
    // SQLite does not say whether NOCASE or its kin have been replaced, so they are tried.
    if (!has_collation(fresh, name) || differs_on_samples(comparison_in(name), host, fresh))
      collations.push_back(name);
  }
  return collations;
}

std::vector<std::string> added_modules(HostConnection& host, HostConnection& fresh) {
  std::vector<std::string> modules;
  const Rows sqlites_own = fresh.query("PRAGMA module_list");
  for (const Value& name : host.query("PRAGMA module_list").cells) {
    // SQLite adds a pragma's module when it is first used.
    if (!has_row(sqlites_own, {&name, 1}) && !to_text(name).starts_with("pragma_"))
      modules.push_back(to_text(name));
  }
  return modules;
}

// Not query_only, as tests must write to their copies. Foreign keys have an option of their own.
std::vector<std::string> changed_pragmas(HostConnection& host, HostConnection& fresh) {
  std::vector<std::string> pragmas;
  for (const char* name :
       {"automatic_index", "encoding", "max_page_count", "ignore_check_constraints", "legacy_alter_table",
        "recursive_triggers", "reverse_unordered_selects", "trusted_schema"}) {
    const std::string read = fmt::format("PRAGMA {}", name);
    const Value value = host.scalar(read);
    if (value != fresh.scalar(read)) pragmas.push_back(fmt::format("{} = {}", read, to_literal(value)));
  }
  return pragmas;
}

std::vector<std::pair<int, int>> options_of(const HostConnection& host) {
  std::vector<std::pair<int, int>> options;
  for (const int option : {SQLITE_DBCONFIG_DQS_DDL, SQLITE_DBCONFIG_DQS_DML, SQLITE_DBCONFIG_ENABLE_QPSG,
                           SQLITE_DBCONFIG_ENABLE_TRIGGER, SQLITE_DBCONFIG_ENABLE_VIEW})
    sqlite3_db_config(host.handle(), option, -1, &options.emplace_back(option, 0).second);
  return options;
}

}  // namespace

std::string comparison_in(const std::string& collation) {
  return fmt::format("SELECT CASE WHEN ?1 < ?2 COLLATE {0} THEN -1 ELSE ?1 > ?2 COLLATE {0} END",
                     text::quote_name(collation));
}

Inventory take_inventory(HostConnection& host) {
  const Database empty = open_in_memory();
  HostConnection fresh(empty.handle());
  Inventory inventory{added_functions(host, fresh), added_collations(host, fresh), added_modules(host, fresh),
                      changed_pragmas(host, fresh), options_of(host)};
  for (int limit = 0; limit <= SQLITE_LIMIT_TRIGGER_DEPTH; ++limit)
    inventory.limits.push_back(sqlite3_limit(host.handle(), limit, -1));
  if (auto pragma = pragma_behind_like(inventory.functions, host, fresh)) {
    inventory.pragmas.push_back(std::move(*pragma));
    std::erase_if(inventory.functions, [](const HostFunction& function) { return function.name == "like"; });
  }
  return inventory;
}

}  // namespace sqlrun::db
