#include "engines/postgres/server/survey.hpp"

#include <utility>

#include "sqlrun/error.hpp"
#include "text/unicode.hpp"

namespace sqlrun::postgres {
namespace {

constexpr const char* facts_sql = R"(
SELECT to_regnamespace('test') IS NOT NULL,
       current_setting('lock_timeout') = '0' AND current_setting('deadlock_timeout')::interval >= '1s',
       has_schema_privilege('public', to_regnamespace('test'), 'USAGE')
         AND NOT EXISTS (SELECT FROM pg_default_acl WHERE defaclobjtype = 'f' AND defaclnamespace = 0)
         AND NOT EXISTS (SELECT FROM pg_proc WHERE pronamespace = to_regnamespace('test')
                                               AND NOT has_function_privilege('public', oid, 'EXECUTE')),
       (SELECT pg_has_role(nspowner, 'USAGE') OR has_schema_privilege('public', oid, 'USAGE')
          FROM pg_namespace WHERE nspname = 'test'),
       (SELECT min(nspname::text) FROM pg_proc p JOIN pg_namespace n ON n.oid = pronamespace
         WHERE proname = 'pgtap_version');
SELECT proname FROM pg_proc WHERE pronamespace = to_regnamespace('test');)";

// Each row has a function's name, whether it belongs to an extension, and code. Objects below OID 16384 are
// the server's own. Each kind of object is read by itself, which is the quickest to plan.
constexpr const char* code_sql = R"(
SELECT proname, e.objid IS NOT NULL, pg_get_functiondef(p.oid) FROM pg_proc p
  LEFT JOIN pg_depend e ON e.classid = 'pg_proc'::regclass AND e.objid = p.oid AND e.deptype = 'e'
 WHERE p.oid >= 16384 AND NOT EXISTS (SELECT FROM pg_aggregate WHERE aggfnoid = p.oid)
   AND prolang NOT IN (SELECT oid FROM pg_language WHERE lanname IN ('c', 'internal'))
   AND e.refobjid IS DISTINCT FROM coalesce((SELECT oid FROM pg_extension WHERE extname = 'pgtap'), 0);
SELECT '', EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = ev_class AND deptype = 'e'),
       pg_get_ruledef(oid) FROM pg_rewrite WHERE oid >= 16384;
SELECT '', false, concat(pg_get_expr(polqual, polrelid), ' ', pg_get_expr(polwithcheck, polrelid)) FROM pg_policy;
SELECT '', false, pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adbin::text LIKE '%FUNCEXPR%';
SELECT '', false, pg_get_constraintdef(oid) FROM pg_constraint WHERE oid >= 16384 AND conbin::text LIKE '%FUNCEXPR%';
SELECT '', false, typdefault FROM pg_type WHERE oid >= 16384 AND typdefault IS NOT NULL;
SELECT '', false, pg_get_triggerdef(oid) FROM pg_trigger WHERE NOT tgisinternal)";

Reply read_catalog(Connection& connection, const char* sql, const Watch& watch) {
  Reply reply = connection.send(sql, watch);
  if (reply.succeeded()) return reply;
  throw Error("Cannot read PostgreSQL's catalog: " +
              (reply.error ? text::visible(reply.error->message) : "the server did not answer in time"));
}

/// For each function, those that it calls.
using Calls = std::map<std::string, std::set<std::string>>;

void add_code(Survey& survey, Calls& calls, const std::string& function, bool is_of_extension,
              const std::string& code) {
  Habits habits = habits_of(code);
  if (!function.empty()) {
    calls[function].insert(habits.calls.begin(), habits.calls.end());
    if (habits.notices_others) survey.noticers.insert(function);
    const bool plans = habits.plan_schemas.contains("") || habits.plan_schemas.contains(survey.pgtap_schema);
    if (plans) survey.planners.insert(function);
    for (const std::string& setting : habits.session_settings)
      survey.session_setters[setting].insert(function);
  }
  if (is_of_extension) {
    // An extension has much that a test never reaches, so it counts only for the code that calls it.
    habits.calls.clear();
    habits.notices_others = habits.marks_session = false;
  }
  survey.habits.add(habits);
}

/// Adds the functions that call one of `functions`, directly or not.
void add_callers(std::set<std::string>& functions, const Calls& calls) {
  for (std::size_t known = 0; std::exchange(known, functions.size()) != functions.size();) {
    for (const auto& [caller, called] : calls) {
      if (have_one_in_common(called, functions)) functions.insert(caller);
    }
  }
}

void survey_code(Survey& survey, const Reply& reply) {
  Calls calls;
  for (const Cells& rows : reply.results) {
    for (std::size_t at = 0; at + 2 < rows.size(); at += 3) {
      add_code(survey, calls, rows[at].text.value_or(""), rows[at + 1].text == "t",
               rows[at + 2].text.value_or(""));
    }
  }
  add_callers(survey.noticers, calls);
  add_callers(survey.planners, calls);
  for (auto& entry : survey.session_setters) add_callers(entry.second, calls);
  survey.habits.notices_others |= have_one_in_common(survey.noticers, survey.habits.calls);
}

Survey::Access access_of(const Cell& is_open, const Cell& can_be_opened) {
  if (is_open.text == "t") return Survey::Access::Open;
  return can_be_opened.text == "f" ? Survey::Access::Closed : Survey::Access::CanBeOpened;
}

bool assert_refuses(const std::string& condition, Connection& connection, const Watch& watch) {
  const Reply reply = connection.send("BEGIN; SELECT test.assert(" + condition + ", 'probe')", watch);
  connection.send("ROLLBACK", watch);
  constexpr std::string_view cannot_be_called = "42";
  return reply.error && !reply.error->sqlstate.starts_with(cannot_be_called);
}

}  // namespace

Survey survey_database(Connection& connection, const Watch& watch) {
  const Reply reply = read_catalog(connection, facts_sql, watch);
  const Cells& facts = reply.results.at(0);
  Survey survey{.has_test_schema = facts.at(0).text == "t",
                .test_schema_access = access_of(facts.at(2), facts.at(3)),
                .pgtap_schema = facts.at(4).text.value_or(""),
                .waits_patiently = facts.at(1).text == "t"};
  for (const Cell& name : reply.results.at(1)) survey.test_routines.insert(name.text.value_or(""));
  survey_code(survey, read_catalog(connection, code_sql, watch));
  survey.has_assert = survey.test_routines.contains("assert") && assert_refuses("false", connection, watch) &&
                      assert_refuses("NULL::boolean", connection, watch);
  // Servers before version 14 do not know the setting, and those on some systems refuse it.
  survey.checks_client =
      connection.send("SELECT set_config('client_connection_check_interval', '250', true)", watch)
          .succeeded();
  return survey;
}

std::optional<Draws> count_draws(Connection& connection, const Watch& watch) {
  const Reply reply = connection.send(
      "SELECT format('%I.%I', schemaname, sequencename), "
      "coalesce(div(last_value::numeric - start_value, increment_by) + 1, 0) FROM pg_sequences",
      watch);
  if (!reply.succeeded()) return std::nullopt;
  Draws draws;
  const Cells& rows = reply.results.at(0);
  for (std::size_t at = 0; at + 1 < rows.size(); at += 2) {
    draws[rows[at].text.value_or("")] = std::stold(rows[at + 1].text.value_or("0"));
  }
  return draws;
}

}  // namespace sqlrun::postgres
