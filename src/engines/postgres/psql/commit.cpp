#include "engines/postgres/psql/commit.hpp"

#include <fmt/format.h>

#include <vector>

#include "engines/postgres/psql/variables.hpp"
#include "text/names.hpp"

namespace sqlrun::postgres {
namespace {

constexpr const char* pending_sql =
    "SELECT 1 FROM pg_catalog.pg_constraint WHERE condeferrable LIMIT 1;"
    "SELECT name FROM pg_catalog.pg_cursor() WHERE NOT is_holdable AND name <> ''";

// SET CONSTRAINTS ALL would also decide the mode of constraints that the script has yet to create, so they
// are named. A name stands for all that have it in its schema. The last column says whether it can be used.
constexpr const char* deferrable_sql = R"(
SELECT pg_catalog.format('%s.%I', connamespace::pg_catalog.regnamespace, conname), pg_catalog.bool_or(condeferred),
       pg_catalog.bool_and(condeferrable) AND pg_catalog.has_schema_privilege(connamespace, 'USAGE')
  FROM pg_catalog.pg_constraint WHERE NOT pg_catalog.pg_is_other_temp_schema(connamespace)
 GROUP BY connamespace, conname HAVING pg_catalog.bool_or(condeferrable))";

constexpr const char* check_the_rest =
    "SAVEPOINT sqlrun_check; SET CONSTRAINTS ALL IMMEDIATE; ROLLBACK TO sqlrun_check; RELEASE sqlrun_check;";

std::string fire_constraints_sql(const Cells& rows) {
  std::vector<std::string> all;
  std::vector<std::string> deferred;
  for (std::size_t at = 0; at + 2 < rows.size(); at += 3) {
    if (rows[at + 2].text != "t") continue;
    all.push_back(rows[at].text.value_or(""));
    if (rows[at + 1].text == "t") deferred.push_back(all.back());
  }
  std::string sql;
  if (!all.empty()) sql += fmt::format("SET CONSTRAINTS {} IMMEDIATE;", text::join(all));
  if (all.size() * 3 < rows.size()) sql += check_the_rest;
  if (!deferred.empty()) sql += fmt::format("SET CONSTRAINTS {} DEFERRED;", text::join(deferred));
  return sql;
}

}  // namespace

Reply settle_transaction(Link& link) {
  const Reply pending = link.insist(pending_sql);
  std::string sql =
      pending.results.at(0).empty() ? "" : fire_constraints_sql(link.insist(deferrable_sql).results.at(0));
  for (const Cell& cursor : pending.results.at(1))
    sql += "CLOSE " + text::quote_name(cursor.text.value_or("")) + ";";
  return sql.empty() ? Reply{} : link.attempt(sql);
}

void settle_temporary_tables(Link& link, const std::map<std::string, OnCommit>& tables) {
  std::vector<std::string> candidates;
  for (const auto& [table, action] : tables) {
    if (action == OnCommit::Preserve) continue;
    const std::string name = "pg_temp." + text::quote_name(table);
    const std::string command =
        action == OnCommit::Drop ? "DROP TABLE IF EXISTS " + name + " CASCADE;" : "DELETE FROM " + name + ";";
    candidates.push_back(fmt::format("({}, {})", quoted_literal(name), quoted_literal(command)));
  }
  if (candidates.empty()) return;
  const Reply due = link.insist(
      fmt::format("SELECT column2 FROM (VALUES {}) AS t WHERE pg_catalog.to_regclass(column1) IS NOT NULL",
                  text::join(candidates)));
  for (const Cell& command : due.results.at(0)) link.insist(command.text.value_or(""));
}

}  // namespace sqlrun::postgres
