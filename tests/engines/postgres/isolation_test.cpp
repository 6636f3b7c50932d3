#include "engines/postgres/database.hpp"

namespace sqlrun::testing {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Rollback = PostgresTest;
using Workers = PostgresTest;

constexpr const char* leftovers_sql =
    "SELECT (SELECT count(*) FROM note) + (SELECT count(*) FROM pg_prepared_xacts) + "
    "(SELECT count(*) FROM pg_namespace WHERE nspname = 'test')";

TEST_F(Rollback, NoFileCanCommit) {
  query("CREATE PROCEDURE commits() AS $$BEGIN COMMIT; END$$ LANGUAGE plpgsql");
  for (const std::string attempt :
       {"COMMIT", "END", "commit and chain", "ROLLBACK", "ABORT", "ROLLBACK AND CHAIN", "BEGIN",
        "SAVEPOINT s", "PREPARE TRANSACTION 'p'", "/* /* */ */ COMMIT", "CALL commits()",
        "DO $$BEGIN COMMIT; END$$", "DO $$BEGIN EXECUTE 'COMMIT'; END$$",
        "'; END$$; COMMIT; DO $$BEGIN PERFORM '",
        R"(SET standard_conforming_strings = off; SELECT 'a\''; COMMIT; SELECT '\'')",
        "SELECT E'a'\n'\\''; COMMIT; SELECT ''", "COPY note FROM STDIN", "COPY note TO STDOUT",
        "COPY note FROM stdin;\n5\n\\.\n"}) {
    const TestResult result = run_file("INSERT INTO note VALUES (1);\n" + attempt +
                                       ";\nINSERT INTO note VALUES (2);\n" + function_source("test_a_b", ""));
    EXPECT_EQ(result.outcome, Outcome::Error) << attempt;
    EXPECT_EQ(query(leftovers_sql), "0") << attempt;
  }
  EXPECT_EQ(run_function("INSERT INTO note VALUES (1); CALL commits();").outcome, Outcome::Error);
  EXPECT_EQ(run_function("INSERT INTO note VALUES (1);").outcome, Outcome::Success);
  EXPECT_EQ(query(leftovers_sql), "0");
}

TEST_F(Rollback, ARefusedStatementIsExplainedAtItsLine) {
  const TestResult result = run_file("SELECT 1;\nCOMMIT;");
  EXPECT_THAT(result.message, HasSubstr("A file cannot begin, commit or roll back"));
  EXPECT_THAT(places(result), ElementsAre("test_a_b.pgsql:2"));
  EXPECT_THAT(run_file("COPY note FROM STDIN;").message, HasSubstr("Write its rows with INSERT"));
  EXPECT_THAT(run_file("\\set ON_ERROR_STOP on\nSELECT 1;").message, HasSubstr("backslash commands"));
}

TEST_F(Rollback, AnExistingTestSchemaIsUsedAndKept) {
  query("CREATE SCHEMA test; CREATE TABLE test.kept AS SELECT 7 AS n");
  EXPECT_EQ(run_function("PERFORM assert((SELECT n = 7 FROM kept)); DROP TABLE kept;").outcome,
            Outcome::Success);
  EXPECT_EQ(query("SELECT n FROM test.kept"), "7");
  EXPECT_EQ(query("SELECT count(*) FROM pg_proc WHERE pronamespace = 'test'::regnamespace"), "0");
}

TEST_F(Rollback, AHelperReplacesItsCommittedCopyForTheTestOnly) {
  query("CREATE SCHEMA test; CREATE FUNCTION test.version() RETURNS int RETURN 1");
  folder.write("help_global.pgsql", "CREATE FUNCTION test.version() RETURNS int RETURN 2");
  EXPECT_EQ(run_function("ASSERT test.version() = 2;").outcome, Outcome::Success);
  EXPECT_EQ(query("SELECT test.version()"), "1");
}

TEST_F(Rollback, SessionStateDoesNotReachTheNextTest) {
  query("CREATE SEQUENCE counter");
  const std::string body = R"(
    ASSERT NOT EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND objid = 7), 'lock';
    BEGIN PERFORM currval('counter'); ASSERT false, 'currval';
    EXCEPTION WHEN object_not_in_prerequisite_state THEN NULL; END;
    ASSERT current_setting('work_mem') <> '77MB', 'setting';
    EXECUTE 'PREPARE p AS SELECT 1';
    CREATE TEMP TABLE scratch(n int);
    SET work_mem = '77MB';
    PERFORM pg_advisory_lock(7), nextval('counter');)";
  write_test("test_a_1", body);
  write_test("test_a_2", body + "RAISE 'planned';");
  write_test("test_a_3", body);
  const auto results = run_all();
  EXPECT_THAT(outcomes(results), ElementsAre(Outcome::Success, Outcome::Failure, Outcome::Success));
  EXPECT_EQ(results.at(1).message, "planned");
}

TEST_F(Rollback, ACachedPlanDoesNotCarryAValueToTheNextTest) {
  query("CREATE FUNCTION day() RETURNS date AS $$BEGIN RETURN date '01/02/2020'; END$$ LANGUAGE plpgsql");
  write_test("test_a_1", "SET LOCAL datestyle = dmy; ASSERT day() = '2020-02-01';");
  write_test("test_a_2", "ASSERT day() = '2020-01-02';");
  EXPECT_THAT(outcomes(run_all()), Each(Outcome::Success));

  query(
      "CREATE FUNCTION notes() RETURNS bigint IMMUTABLE RETURN (SELECT count(*) FROM note);"
      "CREATE FUNCTION seen() RETURNS bigint AS $$BEGIN RETURN notes(); END$$ LANGUAGE plpgsql");
  write_test("test_a_1", "INSERT INTO note VALUES (1); ASSERT seen() = 1;");
  write_test("test_a_2", "ASSERT seen() = 0;");
  EXPECT_THAT(outcomes(run_all()), Each(Outcome::Success));
}

TEST_F(Rollback, ACustomSettingIsNullAgainInTheNextTest) {
  query("CREATE FUNCTION log_in() RETURNS text AS $$SELECT set_config('app.who', 'me', true)$$ LANGUAGE sql");
  const std::string check =
      "ASSERT current_setting('app' || '.who', true) IS NULL; "
      "ASSERT current_setting('app.role', true) IS NULL;";
  write_test("test_a_1", check + "PERFORM log_in();");
  write_test("test_a_2", check + "SET LOCAL app.role = 'x';");
  write_test("test_a_3", check);
  EXPECT_THAT(outcomes(run_all()), Each(Outcome::Success));
}

TEST_F(Rollback, ASettingIsNoticedWhereverTheDatabaseMakesIt) {
  const std::string set = "set_config('app.who', 'me', true)";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"CREATE FUNCTION s.f() RETURNS text RETURN " + set, "PERFORM s.f();"},
      {"CREATE PROCEDURE s.p() BEGIN ATOMIC SELECT " + set + "; END", "CALL s.p();"},
      {"CREATE FUNCTION s.f(x text = " + set + ") RETURNS text RETURN x", "PERFORM s.f();"},
      {"CREATE VIEW s.v AS SELECT " + set, "PERFORM * FROM s.v;"},
      {"CREATE TABLE s.t(x text DEFAULT " + set + ")", "INSERT INTO s.t DEFAULT VALUES;"},
      {"CREATE TABLE s.t(x text CHECK (x = " + set + "))", "INSERT INTO s.t VALUES ('me');"},
      {"CREATE FUNCTION s.f(n text) RETURNS text RETURN set_config('app.' || n, 'me', true)",
       "PERFORM s.f('who');"},
  };
  write_test("test_a_2", "ASSERT current_setting('app' || '.who', true) IS NULL;");
  for (const auto& [definition, use] : cases) {
    query("DROP SCHEMA IF EXISTS s CASCADE; CREATE SCHEMA s; " + definition);
    write_test("test_a_1", use);
    EXPECT_THAT(outcomes(run_all()), Each(Outcome::Success)) << definition;
  }
}

TEST_F(Workers, DoNotGiveAFailedTestASecondChance) {
  query("CREATE SCHEMA test; CREATE SEQUENCE runs");
  write_test("test_a_1", "ASSERT nextval('runs') > 1;");
  write_test("test_a_2", "");
  options.jobs = 2;
  const TestResult result = run_all().at(0);
  EXPECT_EQ(result.outcome, Outcome::Failure);
  EXPECT_THAT(result.warnings.at(0).message, HasSubstr("run again alone"));
}

TEST_F(Workers, RunATestAgainIfAnotherDrewFromItsSequence) {
  query("CREATE SCHEMA test; CREATE SEQUENCE ids");
  const auto await = [](const std::string& id) {
    return "WHILE coalesce(pg_sequence_last_value('ids'), 0) < " + id +
           " LOOP PERFORM pg_sleep(0.01); END LOOP;";
  };
  write_test("test_a_1", "DECLARE first int := nextval('ids'); BEGIN " + await("2") +
                             "ASSERT nextval('ids') = first + 1; END;");
  write_test("test_a_2", await("1") + "PERFORM nextval('ids');");
  options.jobs = 2;
  const TestResult result = run_all().at(0);
  EXPECT_EQ(result.outcome, Outcome::Success);
  EXPECT_EQ(result.warnings.at(0).severity, Diagnostic::Severity::Warning);
  EXPECT_THAT(result.warnings.at(0).message, HasSubstr("passed only when run again alone"));
}

TEST_F(Workers, WaitingForATurnIsNotTheTestsTime) {
  query("ALTER DATABASE " + database + " SET lock_timeout = '50ms'");
  folder.write("help_global.pgsql", "INSERT INTO note VALUES (1)");
  options.jobs = 6;
  options.timeout = std::chrono::seconds(1);
  for (unsigned n = 0; n < options.jobs; ++n) {
    write_test("test_a_" + std::to_string(n),
               "ASSERT clock_timestamp() - now() < '1s'; PERFORM pg_sleep(0.25);");
  }
  EXPECT_THAT(outcomes(run_all()), Each(Outcome::Success));
}

TEST_F(Workers, OverlapWhenTheSchemaIsCommitted) {
  query("CREATE SCHEMA test; CREATE SEQUENCE arrivals");
  // Each ends only once the other has started.
  const std::string meet =
      "PERFORM nextval('arrivals'); "
      "WHILE pg_sequence_last_value('arrivals') < 2 LOOP PERFORM pg_sleep(0.01); END LOOP;";
  write_test("test_a_1", meet);
  write_test("test_a_2", meet);
  options.jobs = 2;
  options.timeout = std::chrono::seconds(20);
  EXPECT_THAT(outcomes(run_all()), Each(Outcome::Success));
}

TEST_F(Workers, NeverMeetInADeadlock) {
  query("CREATE SCHEMA test");
  const auto crossing = [](const std::string& first, const std::string& second) {
    return "INSERT INTO note VALUES (" + first + "); PERFORM pg_sleep(0.2); INSERT INTO note VALUES (" +
           second + ");";
  };
  options.jobs = 2;
  write_test("test_a_1", crossing("1", "2"));
  write_test("test_a_2", crossing("2", "1"));
  EXPECT_THAT(outcomes(run_all()), Each(Outcome::Success));

  // These would pass if a deadlock stood in for the error that they expect.
  const std::string expects_error = "ASSERT false; EXCEPTION WHEN OTHERS THEN NULL;";
  write_test("test_a_1", crossing("1", "2") + expects_error);
  write_test("test_a_2", crossing("2", "1") + expects_error);
  EXPECT_THAT(outcomes(run_all()), Each(Outcome::Failure));
}

TEST_F(Workers, DoNotMeetInAnExtensionsAdvisoryLock) {
  query(
      "CREATE SCHEMA test; CREATE EXTENSION citext;"
      "CREATE FUNCTION try() RETURNS boolean RETURN pg_try_advisory_xact_lock(1); ALTER EXTENSION citext ADD "
      "FUNCTION try;"
      "CREATE FUNCTION tidy() RETURNS boolean RETURN try(); ALTER EXTENSION citext ADD FUNCTION tidy");
  const std::string body = "IF tidy() THEN PERFORM pg_sleep(0.2); RAISE 'locked'; END IF;";
  write_test("test_a_1", body);
  write_test("test_a_2", body);
  options.jobs = 2;
  EXPECT_THAT(outcomes(run_all()), Each(Outcome::Failure));
}

TEST_F(Workers, DoNotHideRowsFromSkipLocked) {
  query("CREATE SCHEMA test; INSERT INTO note VALUES (1)");
  const std::string body =
      "PERFORM FROM note FOR UPDATE SKIP LOCKED; "
      "IF FOUND THEN PERFORM pg_sleep(0.2); RAISE 'found'; END IF;";
  write_test("test_a_1", body);
  write_test("test_a_2", body);
  options.jobs = 2;
  EXPECT_THAT(outcomes(run_all()), Each(Outcome::Failure));
}

}  // namespace
}  // namespace sqlrun::testing
