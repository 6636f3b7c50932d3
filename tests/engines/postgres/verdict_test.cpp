#include "engines/postgres/code/context.hpp"
#include "engines/postgres/database.hpp"

namespace sqlrun::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Verdicts = PostgresTest;
using Traces = PostgresTest;

TEST_F(Verdicts, FollowTheSqlstate) {
  const std::vector<std::tuple<std::string, Outcome, std::string>> cases{
      {"PERFORM test.assert(true, 'no');", Outcome::Success, ""},
      {"PERFORM assert(false, '100% off');", Outcome::Failure, "100% off"},
      {"PERFORM test.assert(false);", Outcome::Failure, "Assertion failed"},
      {"PERFORM test.assert(NULL, 'why');", Outcome::Failure, "why (the condition is NULL)"},
      {"PERFORM test.assert(false, 'kept'); EXCEPTION WHEN OTHERS THEN NULL;", Outcome::Failure, "kept"},
      {"RAISE 'no' USING DETAIL = 'd', HINT = 'h';", Outcome::Failure, "no\nDETAIL: d\nHINT: h"},
      {"ASSERT false, 'no';", Outcome::Failure, "no"},
      {"PERFORM 1 / 0;", Outcome::Error, "division by zero (SQLSTATE 22012)"},
      {"RAISE query_canceled;", Outcome::Error, "query_canceled (SQLSTATE 57014)"},
  };
  for (const auto& [body, outcome, message] : cases) {
    const TestResult result = run_function(body);
    EXPECT_EQ(result.outcome, outcome) << body;
    EXPECT_EQ(result.message, message) << body;
  }
}

TEST_F(Verdicts, AssertWorksThoughTheDatabaseOrAFileTurnsItOff) {
  query("ALTER DATABASE " + database + " SET plpgsql.check_asserts = off");
  EXPECT_EQ(run_function("ASSERT false;").outcome, Outcome::Failure);
  EXPECT_EQ(run_file("RESET ALL;" + function_source("test_a_b", "ASSERT false;")).outcome, Outcome::Failure);
}

TEST_F(Verdicts, AHelperMayUseOrDefineAssert) {
  folder.write(
      "help_global.pgsql",
      "CREATE FUNCTION positive(n int) RETURNS void AS $$SELECT test.assert(n > 0, 'no')$$ LANGUAGE sql");
  EXPECT_EQ(run_function("PERFORM positive(0);").message, "no");
  folder.write("help_global.pgsql",
               "CREATE FUNCTION test.assert(c boolean, m varchar(255)) RETURNS void AS "
               "$$BEGIN RAISE 'own: %', m; END$$ LANGUAGE plpgsql");
  EXPECT_EQ(run_function("PERFORM test.assert(true, 'x');").message, "own: x");
}

TEST_F(Verdicts, TheDatabasesAssertServesOnlyIfItRefusesNull) {
  const auto own_assert = [](const std::string& failed) {
    return "FUNCTION test.assert(c boolean, m varchar) RETURNS void AS $$BEGIN IF " + failed +
           " THEN RAISE 'own'; END IF; END$$ LANGUAGE plpgsql";
  };
  const std::string body = "PERFORM test.assert(NULL, 'why'::varchar);";
  query("CREATE SCHEMA test; CREATE " + own_assert("NOT c"));
  options.jobs = 2;
  EXPECT_EQ(run_function(body).message, "why (the condition is NULL)");
  query("CREATE OR REPLACE " + own_assert("c IS NOT TRUE"));
  EXPECT_EQ(run_function(body).message, "own");
}

TEST_F(Verdicts, AReturnedBooleanMustBeTrue) {
  EXPECT_EQ(run_function("RETURN true;", "boolean").outcome, Outcome::Success);
  EXPECT_EQ(run_function("RETURN false;", "boolean").message, "The test function returned false.");
  EXPECT_EQ(run_function("RETURN NULL;", "boolean").message, "The test function returned NULL.");
  EXPECT_EQ(
      run_function("RETURN QUERY VALUES ('a', true), ('b', false);", "TABLE(what text, ok bool)").outcome,
      Outcome::Failure);
  EXPECT_THAT(run_function("", "SETOF boolean").message, HasSubstr("returned no assertion"));
}

TEST_F(Verdicts, ReturnedTextIsReadAsTap) {
  const std::vector<std::pair<std::string, Outcome>> cases{
      {"ok 1 - not ok", Outcome::Success},
      {"ok 1\nnot ok 2", Outcome::Failure},
      {"ok 1\n# not ok 2", Outcome::Success},
      {"    not ok 1 - in a subtest", Outcome::Failure},
      {"not ok 1 - later # TODO soon", Outcome::Success},
      {"not ok 1 - the TODO list", Outcome::Failure},
      {"not ok 1 - a # TODOS", Outcome::Failure},
      {"not ok 1 # SKIP", Outcome::Failure},
      {"ok 1 # SKIP no data", Outcome::Skipped},
      {"ok 1 # skip\nok 2", Outcome::Success},
      {"1..2\nok 1", Outcome::Failure},
      {"1..1\nok 1", Outcome::Success},
      {"Bail out! no data", Outcome::Failure},
  };
  for (const auto& [text, outcome] : cases) {
    EXPECT_EQ(run_function("RETURN '" + text + "';", "text").outcome, outcome) << text;
  }
}

TEST_F(Verdicts, PgtapRunsWithOrWithoutAPlan) {
  query("CREATE EXTENSION pgtap");
  const auto run = [&](const std::string& body) { return run_function(body, "SETOF text"); };
  EXPECT_EQ(run("RETURN NEXT ok(true, 'fine');").output, "ok 1 - fine\n");
  const TestResult failed = run("RETURN NEXT is(1, 2, 'sum'); RETURN NEXT pass();");
  EXPECT_EQ(failed.outcome, Outcome::Failure);
  EXPECT_EQ(failed.message, "not ok 1 - sum\n# Failed test 1: \"sum\"\n#         have: 1\n#         want: 2");
  EXPECT_EQ(run("RETURN NEXT plan(1); RETURN NEXT pass(); RETURN QUERY SELECT finish();").outcome,
            Outcome::Success);
  EXPECT_EQ(run("PERFORM plan(2); RETURN NEXT pass(); RETURN QUERY SELECT finish();").outcome,
            Outcome::Failure);
  EXPECT_EQ(run("PERFORM todo('soon', 1); RETURN NEXT fail();").outcome, Outcome::Success);
  EXPECT_EQ(run("RETURN NEXT skip('no data', 2);").outcome, Outcome::Skipped);
  EXPECT_THAT(run("PERFORM ok(false);").message, HasSubstr("its text was not returned"));
  EXPECT_EQ(run_function("PERFORM no_plan(); PERFORM ok(false);").outcome, Outcome::Failure);
}

TEST_F(Verdicts, AFunctionMustReturnWhatItPlannedAndAtLeastOneAssertion) {
  query("CREATE EXTENSION pgtap");
  const auto message = [&](const std::string& body, const std::string& returns = "SETOF text") {
    return run_function(body, returns).message;
  };
  for (const auto* body :
       {"", "RETURN NEXT is(n, 9) FROM note;", "RETURN NEXT diag('x');", "RETURN NEXT NULL;"}) {
    EXPECT_THAT(message(body), HasSubstr("returned no assertion")) << body;
  }
  EXPECT_THAT(message("RETURN (SELECT is(n, 9) FROM note);", "text"), HasSubstr("returned no assertion"));
  EXPECT_EQ(message("ASSERT true; RETURN 'done';", "text"), "");
  EXPECT_EQ(message("PERFORM plan(2); RETURN NEXT pass();"), "Planned 2 pgTAP test(s) but returned 1.");
  EXPECT_EQ(message("PERFORM plan(1); RETURN NEXT pass(); RETURN NEXT pass();"),
            "Planned 1 pgTAP test(s) but returned 2.");
  EXPECT_EQ(message("PERFORM plan(2); PERFORM pass();", "void"), "Planned 2 pgTAP test(s) but ran 1.");
  EXPECT_EQ(message("PERFORM plan(1); RETURN NEXT pass();"), "");
}

TEST_F(Verdicts, OnlyACallOfPgtapsPlanCountsAsAPlan) {
  query(
      "CREATE EXTENSION pgtap; CREATE TABLE plan(id int); CREATE SCHEMA shop; CREATE FUNCTION shop.plan(int) "
      "RETURNS int RETURN 1;"
      "CREATE FUNCTION start() RETURNS text RETURN plan(1)");
  folder.write("help_a.pgsql", function_source("own_start", "PERFORM plan(1);"));
  for (const std::string body :
       {"-- PERFORM plan(2);\n", "INSERT INTO plan(id) VALUES (1);", "PERFORM shop.plan(1);",
        "RAISE NOTICE 'the plan(s)';", "PERFORM own_start();", "PERFORM start();"}) {
    const TestResult result = run_function(body + "RETURN NEXT pass();", "SETOF text");
    EXPECT_EQ(result.outcome, Outcome::Success) << body << result.message;
  }
}

TEST_F(Verdicts, TheDatabasesSearchPathFollowsSchemaTest) {
  query("CREATE SCHEMA tap; CREATE EXTENSION pgtap SCHEMA tap; ALTER DATABASE " + database +
        " SET search_path = public, tap");
  EXPECT_EQ(
      run_function("RETURN NEXT is(current_schemas(false), '{test,public,tap}');", "SETOF text").outcome,
      Outcome::Success);
  query("ALTER DATABASE " + database + " SET search_path = ''");
  EXPECT_EQ(run_function("ASSERT current_schemas(false) = '{test,public}';").outcome, Outcome::Success);
}

TEST_F(Verdicts, EveryRoleCanAssert) {
  query(
      "GRANT SELECT ON note TO pg_monitor; CREATE FUNCTION log_in() RETURNS text RETURN set_config('role', "
      "'pg_monitor', true)");
  const auto expect_failures = [&](const std::string& when) {
    for (const std::string change :
         {"SET LOCAL ROLE pg_monitor;", "SET SESSION AUTHORIZATION pg_monitor;", "PERFORM log_in();"}) {
      const std::string check =
          "BEGIN PERFORM FROM note; PERFORM test.assert(false, 'could read'); "
          "EXCEPTION WHEN insufficient_privilege THEN NULL; END;";
      EXPECT_EQ(run_function(change + check).message, "could read") << when << ": " << change;
    }
  };
  options.jobs = 2;
  expect_failures("at first");
  query("ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC");
  expect_failures("with no default privilege");
  query(
      "CREATE SCHEMA test; CREATE FUNCTION test.assert(c boolean, m text) RETURNS void AS "
      "$$BEGIN ASSERT c, m; END$$ LANGUAGE plpgsql");
  expect_failures("with a committed assert");
  EXPECT_EQ(query("SELECT has_schema_privilege('public', 'test', 'USAGE')"), "f");
}

TEST_F(Verdicts, EveryRoleCanAssertHoweverItIsTaken) {
  const std::string check =
      "BEGIN PERFORM test.assert(false, 'asserted'); EXCEPTION WHEN insufficient_privilege THEN NULL; END;";
  for (const std::string change :
       {"EXECUTE format('SET %s ROLE pg_monitor', 'LOCAL');",
        "PERFORM set_config(k, 'pg_monitor', true) FROM (VALUES ('role')) v(k);"}) {
    EXPECT_EQ(run_function(change + check).message, "asserted") << change;
  }
  for (const std::string clause :
       {"SET role = pg_monitor", "SET ROLE pg_monitor", "SET role TO pg_monitor"}) {
    EXPECT_EQ(run_function(check, "void " + clause).message, "asserted") << clause;
  }
}

TEST_F(Verdicts, DeferredConstraintsAreCheckedAtTheEnd) {
  query("CREATE TABLE child(n int REFERENCES note DEFERRABLE INITIALLY DEFERRED)");
  EXPECT_EQ(run_function("INSERT INTO child VALUES (1); INSERT INTO note VALUES (1);").outcome,
            Outcome::Success);
  const TestResult broken = run_function("INSERT INTO child VALUES (1);");
  EXPECT_EQ(broken.outcome, Outcome::Error);
  EXPECT_THAT(broken.message, HasSubstr("While checking deferred constraints: insert or update on table"));
}

TEST_F(Verdicts, NoticesAreOutputCutAtOneMegabyte) {
  EXPECT_EQ(run_function("RAISE NOTICE 'é'; RAISE WARNING 'b'; RAISE 'c';").output,
            "NOTICE: é\nWARNING: b\n");
  const TestResult loud =
      run_function("FOR i IN 1..30 LOOP RAISE NOTICE '%', repeat('x', 100000); END LOOP;");
  EXPECT_EQ(loud.outcome, Outcome::Success);
  EXPECT_THAT(loud.output, ::testing::EndsWith("x\n[output cut at 1 MB]\n"));
  EXPECT_LT(loud.output.size(), (1U << 20U) + 100);
}

TEST_F(Traces, FollowTheCallsThroughHelpersAndTheDatabase) {
  query(
      "CREATE SCHEMA shop; CREATE FUNCTION shop.sell() RETURNS void AS $$BEGIN\nRAISE 'sold out'; END$$ "
      "LANGUAGE plpgsql");
  folder.write("help_a.pgsql", "-- A helper.\n\n" + function_source("buy", "\nPERFORM shop.sell();"));
  const TestResult result = run_function("NULL;\n  PERFORM buy();");
  EXPECT_EQ(result.message, "sold out\nCONTEXT: shop.sell() line 2");
  ASSERT_THAT(places(result), ElementsAre("help_a.pgsql:5", "test_a_b.pgsql:3"));
  EXPECT_EQ(result.trace[1].procedure, "test.test_a_b");
  EXPECT_EQ(result.trace[1].source_line, "  PERFORM buy();");
}

TEST_F(Traces, PointAtTheLineAtFault) {
  const std::vector<std::pair<std::string, int>> cases{
      {function_source("test_a_b", "\nPERFORM test.assert(false);"), 3},
      {function_source("test_a_b", "PERFORM n\nFROM note\nWHERE missing = 1;"), 4},
      {function_source("test_a_b", "EXECUTE E'SELECT\\n\\nmissing';\n\n"), 2},
      {"SELECT 1;\n" + function_source("test_a_b", "NULL;\nIF true THN\nEND IF;"), 5},
      {"SELECT 1;\n" + function_source("test_a_b", "NULL;\nSELEC 1;"), 4},
      {"CREATE FUNCTION test_a_b()\nRETURNS void\nLANGUAGE plpgsql AS '\nBEGIN\nRAISE ''x'';\nEND'", 5},
      {"CREATE FUNCTION f() RETURNS int\nAS $$\nSELECT\nmissing$$ LANGUAGE sql", 4},
      {"SELECT 1;\nSELECT 'éééééééééé',\nx,\n1;", 3},
      {"INSERT INTO note VALUES (1);\n-- Again.\nINSERT INTO note\nVALUES (1);", 3},
      {"SELECT 1;\nDO $$BEGIN\nNULL;\nRAISE 'x';\nEND$$", 4},
      {"SELECT 1;\nDO $$BEGIN\nNULL;\nSELEC 1;\nEND$$", 4},
      {"CREATE FUNCTION f()\nRETURNS int\nLANGUAGE sql OOPS\nAS $$\nSELECT 1\n\n$$", 3},
      {"SELECT 1;\n\n/* left open", 3},
  };
  for (const auto& [source, line] : cases) {
    EXPECT_THAT(places(run_file(source)), ElementsAre("test_a_b.pgsql:" + std::to_string(line))) << source;
  }
}

TEST_F(Traces, TellOverloadsApart) {
  const std::string rest = " RETURNS void AS $$BEGIN RAISE 'x'; END$$ LANGUAGE plpgsql;\n";
  folder.write("help_a.pgsql", "CREATE FUNCTION f(a int)" + rest + "CREATE FUNCTION f(a text)" + rest +
                                   "CREATE FUNCTION f()" + rest);
  EXPECT_EQ(places(run_function("PERFORM f(1);")).at(0), "help_a.pgsql:1");
  EXPECT_EQ(places(run_function("PERFORM f('a');")).at(0), "help_a.pgsql:2");
  EXPECT_EQ(places(run_function("PERFORM f();")).at(0), "help_a.pgsql:3");
}

TEST_F(Traces, OfEndlessRecursionAreShort) {
  const TestResult result = run_function("PERFORM test_a_b();");
  EXPECT_THAT(result.message, HasSubstr("stack depth limit exceeded"));
  EXPECT_EQ(result.trace.size(), 50U);
}

TEST(Frames, AreReadInAnyLanguage) {
  for (const auto* line : {"PL/pgSQL-Funktion shop.f(integer) Zeile 12 bei RAISE",
                           "fonction PL/pgSQL shop.f(integer), ligne 12 à RAISE"}) {
    const auto frames = postgres::frames_of(line);
    ASSERT_EQ(frames.size(), 1U);
    EXPECT_EQ(frames[0].schema + "." + frames[0].name + ":" + std::to_string(frames[0].line), "shop.f:12");
  }
}

}  // namespace
}  // namespace sqlrun::testing
