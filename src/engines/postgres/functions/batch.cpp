#include "engines/postgres/functions/batch.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/names.hpp"

namespace sqlrun::postgres {
namespace {

// It raises assert_failure, which a test's own WHEN OTHERS does not catch as it would a plain RAISE.
constexpr std::string_view create_assert = R"(
CREATE FUNCTION test.assert(condition boolean, message text DEFAULT NULL) RETURNS void AS $assert$
BEGIN
  IF condition IS NOT TRUE THEN
    RAISE assert_failure USING MESSAGE =
      coalesce(message, 'Assertion failed') || CASE WHEN condition IS NULL THEN ' (the condition is NULL)' ELSE '' END;
  END IF;
END $assert$ LANGUAGE plpgsql)";

constexpr std::string_view set_search_path = R"(
SELECT pg_catalog.set_config('search_path', pg_catalog.concat_ws(', ', 'test',
         nullif(pg_catalog.current_setting('search_path'), ''),
         CASE WHEN 'public' <> ALL (pg_catalog.current_schemas(false)) THEN 'public' END), true))";

constexpr std::string_view set_assert_aside = R"(DO $$DECLARE lax regprocedure; BEGIN
  FOR lax IN SELECT oid FROM pg_proc
              WHERE proname = 'assert' AND pronamespace = 'test'::regnamespace AND proargtypes[0] = 'bool'::regtype LOOP
    EXECUTE format('ALTER ROUTINE %s RENAME TO sqlrun_replaced_assert', lax);
  END LOOP;
END$$)";

constexpr std::string_view open_routines = R"(DO $$DECLARE own regprocedure; BEGIN
  FOR own IN SELECT oid FROM pg_proc WHERE pronamespace = 'test'::regnamespace AND pg_has_role(proowner, 'USAGE') LOOP
    EXECUTE format('GRANT EXECUTE ON ROUTINE %s TO PUBLIC', own);
  END LOOP;
END$$)";

// pgTAP's assertions refuse to run without a plan, which its own runner makes for a test function.
constexpr std::string_view start_pgtap = R"(DO $$BEGIN
  IF pg_catalog.to_regclass('pg_temp.__tcache__') IS NULL AND pg_catalog.to_regprocedure('no_plan()') IS NOT NULL THEN
    PERFORM no_plan();
  END IF;
END$$)";

// A DO block returns nothing, so it leaves pgTAP's counts in a cursor: planned, run and failed.
constexpr std::string_view count_pgtap = R"(DO $$DECLARE counts refcursor := 'sqlrun_counts'; BEGIN
  IF pg_catalog.to_regclass('pg_temp.__tcache__') IS NULL THEN OPEN counts FOR SELECT WHERE false; RETURN; END IF;
  OPEN counts FOR SELECT max(value) FILTER (WHERE label = 'plan'), max(value) FILTER (WHERE label = 'curr_test'),
                         max(value) FILTER (WHERE label = 'failed') FROM pg_temp.__tcache__;
END$$)";

/// A string literal whose quotes and dollar signs are escaped, so nothing in it can end the quoting around
/// it. The server then cannot find a function's body in the batch, and so counts an error's position from
/// that body.
std::string escaped_literal(std::string_view text) {
  std::string literal = "E'";
  for (const char c : text) {
    if (c == '\'' || c == '$' || c == '\\' || c == '\0') {
      literal += fmt::format("\\x{:02x}", static_cast<int>(c));
    } else {
      literal += c;
    }
  }
  return literal + "'";
}

/// Runs a statement through EXECUTE, which refuses transaction commands and client COPY however they are
/// written.
std::string contained(std::string_view statement) {
  return fmt::format("DO $$BEGIN EXECUTE {}; END$$", escaped_literal(statement));
}

/// Other runners commit helpers to schema `test`, so a file's CREATE FUNCTION may have to replace an older
/// copy.
std::string text_to_run(const Statement& statement, const Script& script, const Survey& survey) {
  const Routine* routine = script.routine_in(statement);
  const bool meets_copy = routine != nullptr && !routine->replaces && routine->is_in_test_schema() &&
                          survey.test_routines.contains(kept_name(routine->name));
  std::string text(statement.text);
  return meets_copy ? text.insert(std::string_view("CREATE").size(), " OR REPLACE") : text;
}

/// A query that gives a row if the test's function exists. Its version is slow to read, and so is optional.
std::string find_function(const FunctionTest& test, bool with_version) {
  const std::string id =
      fmt::format("pg_catalog.to_regprocedure({})",
                  escaped_literal(fmt::format("test.{}()", text::quote_name(test.function))));
  return with_version ? "SELECT ctid FROM pg_catalog.pg_proc WHERE oid = " + id
                      : fmt::format("SELECT 1 WHERE {} IS NOT NULL", id);
}

bool defines(const Script& script, std::string_view name) {
  return std::ranges::any_of(script.routines, [&](const Routine& routine) {
    return routine.is_in_test_schema() && kept_name(routine.name) == name;
  });
}

/// Whether the database or a helper has a function of the test's name.
bool has_namesake(const FunctionTest& test, const Survey& survey) {
  const std::string_view name = kept_name(test.function);
  return survey.test_routines.contains(name) ||
         std::any_of(test.scripts.begin(), test.scripts.end() - 1,
                     [&](const ScriptPtr& helper) { return defines(*helper, name); });
}

/// Whether the call of the test's function comes to pgTAP's plan() or no_plan().
bool makes_plan(const FunctionTest& test, const Survey& survey) {
  const Habits& reached = test.reached;
  const auto is_pgtaps = [&](const std::string& schema) {
    return schema.empty() || survey.pgtap_schema.empty() || schema == survey.pgtap_schema;
  };
  return std::ranges::any_of(reached.plan_schemas, is_pgtaps) ||
         have_one_in_common(survey.planners, reached.calls);
}

bool defines_assert(const ScriptPtr& script) { return defines(*script, "assert"); }

void add_step(Batch& batch, Step step, std::string_view sql) {
  batch.sql.append(sql).append(";\n");
  batch.steps.push_back(step);
}

bool must_open_schema(const FunctionTest& test, const Survey& survey) {
  const bool changes_role =
      test.habits.changes_role || test.habits.runs_as_owner || survey.habits.changes_role;
  return changes_role && survey.test_schema_access == Survey::Access::CanBeOpened;
}

void add_opening(Batch& batch, const FunctionTest& test, Turn turn, const Survey& survey, Seconds timeout) {
  const auto add = [&](std::string_view sql) { add_step(batch, {Step::Kind::Prepare}, sql); };
  for (const std::string& statement : opening_statements(turn, survey, timeout)) add(statement);
  add(set_search_path);
  add("SET LOCAL plpgsql.check_asserts = on");
  if (!survey.has_test_schema) add("CREATE SCHEMA test");
  if (!must_open_schema(test, survey)) return;
  // Otherwise a role's call of test.assert would raise the very error that a test of permissions expects.
  add("GRANT USAGE ON SCHEMA test TO PUBLIC");
  add("ALTER DEFAULT PRIVILEGES IN SCHEMA test GRANT EXECUTE ON FUNCTIONS TO PUBLIC");
  if (!survey.test_routines.empty()) add(open_routines);
}

void add_files(Batch& batch, const FunctionTest& test, const Survey& survey) {
  const bool namesake = has_namesake(test, survey);
  const std::string find = find_function(test, namesake);
  for (const ScriptPtr& script : test.scripts) {
    if (namesake && script == test.scripts.back()) add_step(batch, {Step::Kind::FindBefore}, find);
    for (const Statement& statement : script->statements) {
      add_step(batch, {Step::Kind::Load, script.get(), &statement},
               contained(text_to_run(statement, *script, survey)));
    }
  }
  add_step(batch, {Step::Kind::FindAfter}, find);
}

void add_call(Batch& batch, const FunctionTest& test, const Survey& survey) {
  const bool plans = makes_plan(test, survey);
  // This is set again, in case a file reset it.
  add_step(batch, {Step::Kind::Prepare}, "SET LOCAL plpgsql.check_asserts = on");
  if (test.returns_text && !plans) add_step(batch, {Step::Kind::Prepare}, start_pgtap);
  add_step(batch, {Step::Kind::Call},
           fmt::format("SELECT * FROM test.{}()", text::quote_name(test.function)));
  if (test.returns_text || plans || !test.habits.plan_schemas.empty()) {
    add_step(batch, {Step::Kind::Prepare}, count_pgtap);
    add_step(batch, {Step::Kind::CountPgtap}, "FETCH sqlrun_counts");
  }
  add_step(batch, {Step::Kind::CheckConstraints}, "SET CONSTRAINTS ALL IMMEDIATE");
}

}  // namespace

Batch make_batch(const FunctionTest& test, Turn turn, const Survey& survey, Seconds timeout) {
  Batch batch;
  add_opening(batch, test, turn, survey, timeout);
  if (turn != Turn::Shared && !survey.has_assert && std::ranges::none_of(test.scripts, defines_assert)) {
    if (survey.test_routines.contains("assert")) add_step(batch, {Step::Kind::Prepare}, set_assert_aside);
    add_step(batch, {Step::Kind::Prepare}, create_assert);
  }
  add_files(batch, test, survey);
  add_call(batch, test, survey);
  for (const std::string_view statement : undo_statements) add_step(batch, {Step::Kind::Undo}, statement);
  return batch;
}

bool can_share(const FunctionTest& test, const Survey& survey) {
  const bool creates_common_names =
      !survey.has_test_schema || test.scripts.size() > 1 || (test.habits.calls_assert && !survey.has_assert);
  return !creates_common_names && !must_open_schema(test, survey) && can_share(test.habits, survey);
}

}  // namespace sqlrun::postgres
