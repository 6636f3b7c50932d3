// Where sqlrun and pg_prove must differ, or pg_prove has nothing to say: what is refused, found and reported.

#include <filesystem>
#include <string>
#include <vector>

#include "engines/postgres/database.hpp"
#include "engines/postgres/engine.hpp"
#include "sqlrun/project.hpp"
#include "support/paths.hpp"

namespace sqlrun::testing {
namespace {

using ::testing::AllOf;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;

class PgtapScripts : public PostgresTest {
 protected:
  PgtapScripts() {
    query("CREATE EXTENSION pgtap");
    std::filesystem::current_path(folder.path());
  }
  ~PgtapScripts() override { std::filesystem::current_path(previous_); }

  /// `middle` starts on line 2, in a script that passes without it.
  static std::string passing(const std::string& middle = "") {
    return "SELECT plan(1);\n" + middle + "\nSELECT pass(); SELECT * FROM finish();\n";
  }

  TestResult run_script(const std::string& text) {
    folder.write("a.sql", text);
    return run_all().at(0);
  }

  std::vector<std::string> names() const {
    std::vector<std::string> all;
    const auto engine = postgres::make_engine(project);
    for (const run::ListedTest& listed : engine->tests()) all.push_back(listed.test.name);
    return all;
  }

  std::string warnings() const {
    std::string all;
    for (const Diagnostic& warning : postgres::make_engine(project)->warnings())
      all += warning.message + "\n";
    return all;
  }

 private:
  std::filesystem::path previous_ = std::filesystem::current_path();
};

TEST_F(PgtapScripts, CommitNothingHoweverTheyAsk) {
  for (const std::string attempt :
       {"",
        "COMMIT;",
        "BEGIN; END;",
        "commit and chain;",
        "ROLLBACK; ROLLBACK;",
        "SELECT 1 \\; COMMIT;",
        "; /* /* */ */ COMMIT;",
        "SELECT 'COMMIT', 'SELECT 1; END', E'--\\rCOMMIT', ';COMMIT' \\gexec",
        "\\set c 'COM' 'MIT;'\n:c",
        "SET standard_conforming_strings = off \\; SELECT 'a\\'' \\; COMMIT \\; SELECT '\\'';",
        "SELECT E'a'\n'\\''; COMMIT; --';",
        "CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT 1; END \\; END;",
        "SELECT 1) \\; COMMIT;",
        "BEGIN; RELEASE sqlrun_transaction; COMMIT;",
        "BEGIN; PREPARE TRANSACTION 'p';",
        "DO $$BEGIN COMMIT; END$$;",
        "\\set AUTOCOMMIT off\nSELECT 1; COMMIT;",
        "DISCARD ALL;",
        "\\c\n",
        "\\q\n"}) {
    run_script("\\set ON_ERROR_STOP off\n" +
               passing("INSERT INTO note VALUES (1);\n" + attempt + "\nINSERT INTO note VALUES (2);"));
    EXPECT_EQ(query("SELECT (SELECT count(*) FROM note) + (SELECT count(*) FROM pg_prepared_xacts)"), "0")
        << attempt;
  }
}

TEST_F(PgtapScripts, AreErrorsForWhatWouldLeaveTheTransaction) {
  query("CREATE PROCEDURE commits() AS $$BEGIN COMMIT; END$$ LANGUAGE plpgsql");
  const std::string made = (folder.path() / "made").string();
  const std::vector<std::pair<std::string, std::string>> cases{
      {"\\! touch made", "\\! is not run"},
      {"\\set x `touch made`", "backticks"},
      {"\\if `touch made`\n\\endif", "backticks"},
      {"\\pset null `touch made`", "backticks"},
      {"\\o made", "\\o made is not run"},
      {"\\o | touch made", "\\o | is not run"},
      {"SELECT 1 \\g made", "\\g made is not run"},
      {"SELECT 1 \\gx (format=csv) |touch made", "\\gx |touch is not run"},
      {"\\w made", "\\w is not one of the psql commands"},
      {"\\copy note TO made", "COPY to a file"},
      {"\\copy note FROM PROGRAM 'touch made'", "COPY with PROGRAM"},
      {"COPY (SELECT FROM note) TO '" + made + "';", "COPY to a file"},
      {"COPY note TO PROGRAM 'true';", "COPY with PROGRAM"},
      {"\\connect postgres", "\\connect is not run"},
      {"\\watch 1", "\\watch is not one of the psql commands"},
      {"BEGIN; PREPARE TRANSACTION 'p';", "prepared transaction"},
      {"VACUUM;", "VACUUM cannot run inside a transaction block"},
      {"CALL commits();", "sqlrun runs a script inside one transaction"},
      {"\\ir a.sql", "includes itself"},
  };
  for (const auto& [line, message] : cases) {
    const TestResult result = run_script("\\set ON_ERROR_STOP off \\\\ " + passing(line));
    EXPECT_EQ(result.outcome, Outcome::Error) << line;
    EXPECT_THAT(result.message, HasSubstr(message));
    EXPECT_THAT(places(result), ::testing::Contains("a.sql:2")) << line;
    EXPECT_FALSE(std::filesystem::exists(made)) << line;
  }
}

TEST_F(PgtapScripts, ShowEachFailureAtItsLine) {
  folder.write("part.inc", "\nSELECT fail('inside');");
  const TestResult result = run_script(
      "SELECT plan(3);\n\\i part.inc\nSELECT pass('fine');\n-- Why.\nSELECT is(1,\n2);\nSELECT * FROM "
      "finish();");
  EXPECT_EQ(result.outcome, Outcome::Failure);
  EXPECT_EQ(result.message,
            "part.inc:2: not ok 1 - inside\n# Failed test 1: \"inside\"\n"
            "a.sql:5: not ok 3\n# Failed test 3\n#         have: 1\n#         want: 2");
  EXPECT_THAT(places(result), ElementsAre("part.inc:2", "a.sql:2"));
  EXPECT_THAT(result.output, Not(HasSubstr("fine")));
}

TEST_F(PgtapScripts, ShowAnErrorAtItsLineAfterEarlierFailures) {
  const TestResult result = run_script("SELECT plan(2); SELECT fail();\nSELECT 'é', -- Why.\n\n  missing;");
  EXPECT_EQ(result.outcome, Outcome::Error);
  EXPECT_THAT(result.message,
              AllOf(HasSubstr("a.sql:1: not ok 1"), HasSubstr("column \"missing\" does not exist")));
  EXPECT_THAT(places(result), ElementsAre("a.sql:4"));
}

TEST_F(PgtapScripts, AreSkippedOnlyIfTheyPlanNothing) {
  const TestResult skipped = run_script("\\echo 1..0 # SKIP no data");
  EXPECT_EQ(skipped.outcome, Outcome::Skipped);
  EXPECT_EQ(skipped.message, "no data");
  EXPECT_EQ(run_script("SELECT plan(1); SELECT skip('no data', 1);").outcome, Outcome::Success);
}

TEST_F(PgtapScripts, TimeOutAndLeaveTheNextUnharmed) {
  options.timeout = std::chrono::milliseconds(500);
  folder.write("a.sql", passing("SELECT pg_sleep(600);"));
  folder.write("b.sql", passing("SELECT pg_terminate_backend(pg_backend_pid()), pg_sleep(600);"));
  folder.write("c.sql", "\\echo 1..1\n\\echo ok");
  const auto results = run_all();
  EXPECT_THAT(outcomes(results), ElementsAre(Outcome::Error, Outcome::Error, Outcome::Success));
  EXPECT_THAT(results[0].message, HasSubstr("Timed out"));
  EXPECT_THAT(places(results[0]), ElementsAre("a.sql:2"));
  EXPECT_THAT(results[1].message, HasSubstr("Lost the connection"));
}

TEST_F(PgtapScripts, CopyMoreThanASocketHolds) {
  std::string rows;
  for (int n = 0; n < 100000; ++n) rows += std::to_string(n) + "\n";
  const TestResult result =
      run_script("SELECT plan(1);\nCOPY note FROM STDIN;\n" + rows +
                 "\\.\n\\o /dev/null\nCOPY note TO STDOUT;\n\\o\nSELECT is(:ROW_COUNT, 100000);");
  EXPECT_EQ(result.outcome, Outcome::Success) << result.message;
  EXPECT_THAT(run_script(passing("COPY note FROM STDIN;\nx\n" + rows + "\\.")).message,
              HasSubstr("invalid input syntax"));
}

TEST_F(PgtapScripts, RunSideBySide) {
  query("CREATE SEQUENCE arrivals");
  // Each ends only once the other has started.
  const std::string meet = passing(
      "DO $$BEGIN PERFORM nextval('arrivals'); "
      "WHILE pg_sequence_last_value('arrivals') < 2 LOOP PERFORM pg_sleep(0.01); END LOOP; END$$;");
  folder.write("a.sql", meet);
  folder.write("b.sql", meet);
  options.jobs = 2;
  options.timeout = std::chrono::seconds(20);
  EXPECT_THAT(outcomes(run_all()), Each(Outcome::Success));
}

TEST_F(PgtapScripts, ThatWaitForEachOtherRunAgainAloneWithANote) {
  const auto crossing = [](const std::string& first, const std::string& second) {
    return "SELECT plan(1); INSERT INTO note VALUES (" + first + "); SELECT pg_sleep(1);" +
           "SELECT throws_ok('INSERT INTO note VALUES (" + second + ")');";
  };
  folder.write("a.sql", crossing("1", "2"));
  folder.write("b.sql", crossing("2", "1"));
  options.jobs = 2;
  // They would pass if a deadlock stood in for the error that they expect.
  const auto results = run_all();
  EXPECT_THAT(outcomes(results), Each(Outcome::Failure));
  const TestResult& repeated = results[0].warnings.empty() ? results[1] : results[0];
  ASSERT_THAT(repeated.warnings, Not(IsEmpty()));
  EXPECT_THAT(repeated.warnings[0].message, HasSubstr("run again alone"));
}

TEST_F(PgtapScripts, AreToldFromOtherFiles) {
  folder.write("a.pg", passing());
  folder.write("b/by_include.sql", "\\ir start.sql\n\\ir test_part.sql\n\\ir end.sql");
  folder.write("b/start.sql", "BEGIN; SELECT tap.no_plan();");
  folder.write("b/test_part.sql", "SELECT pass();");
  folder.write("b/end.sql", "SELECT * FROM finish();");
  folder.write("c_variant.sql", "\\set x 1\n\\i a.pg");
  folder.write("d.down.sql", passing());
  folder.write("e_by_function.sql",
               "CREATE FUNCTION start() RETURNS text AS 'SELECT plan(1)' LANGUAGE sql; SELECT start();");
  folder.write("test_f_script.sql",
               "BEGIN;" + function_source("test_f_script", "") + "SELECT * FROM runtests();");
  folder.write("test_g_function.pg", "SELECT no_plan();" + function_source("test_g_function", ""));
  EXPECT_THAT(names(), ElementsAre("a.pg", "b/by_include.sql", "c_variant.sql", "d.down.sql",
                                   "e_by_function.sql", "test_f_script.sql", "test_g_function"));
  EXPECT_EQ(warnings(), "");

  folder.write("table.sql",
               "-- SELECT plan(1);\nCREATE TABLE plan(id int); INSERT INTO plan(id) VALUES (1);");
  folder.write("view.sql", "SELECT has_table_privilege('note', 'SELECT');");
  EXPECT_THAT(warnings(), HasSubstr("table.sql, view.sql are not run"));
}

TEST_F(PgtapScripts, AreRunIfTheyAssertThoughNoPlanIsSeen) {
  query("CREATE FUNCTION start() RETURNS text RETURN plan(1)");
  folder.write("a.sql", "SELECT start(); SELECT is(1, 1);");
  folder.write("b.sql", "SELECT start(); SELECT hasnt_table('note');");
  folder.write("c.sql", "SELECT pass();");
  EXPECT_THAT(outcomes(run_all()), ElementsAre(Outcome::Success, Outcome::Failure, Outcome::Failure));

  // Any of them may now be a part of this one.
  folder.write("d.sql", passing("\\ir :part"));
  EXPECT_THAT(names(), ElementsAre("d.sql"));
}

TEST_F(PgtapScripts, MayBeNamedLikeHelpersWhereNoTestFunctionIs) {
  folder.write("help_pages.sql", "SELECT plan(1); SELECT fail();");
  EXPECT_THAT(outcomes(run_all()), ElementsAre(Outcome::Failure));
}

TEST_F(PgtapScripts, ChangeTheirFingerprintWithWhatTheyInclude) {
  const auto fingerprint = [&](const std::string& part) {
    folder.write("part.inc", part);
    return postgres::make_engine(project)->tests().at(0).class_fingerprint;
  };
  folder.write("a.sql", passing("\\ir part.inc"));
  EXPECT_NE(fingerprint("SELECT 1;"), fingerprint("SELECT 2;"));
}

TEST_F(PgtapScripts, GetWhatASetupScriptCommitsAndNothingElse) {
  folder.write("000-setup.sql",
               "CREATE FUNCTION helper() RETURNS int RETURN 1; SET work_mem = '77MB'; \\set left 1\n"
               "BEGIN; INSERT INTO note VALUES (1);" +
                   passing());
  folder.write("010-commits.sql", passing("CREATE FUNCTION unshared() RETURNS int RETURN 1;"));
  folder.write(
      "sub/020-uses.sql",
      "SELECT plan(5); SELECT is(helper(), 1); SELECT is_empty('TABLE note'); SELECT ok(NOT :{?left});"
      "SELECT isnt(current_setting('work_mem'), '77MB'); SELECT hasnt_function('unshared');");
  EXPECT_THAT(outcomes(run_all()), ElementsAre(Outcome::Success, Outcome::Success, Outcome::Success));
  EXPECT_THAT(warnings(), HasSubstr("run again before each"));
  EXPECT_EQ(query("SELECT to_regproc('helper')"), "NULL");

  project.sources = {folder.write("030-named.sql", passing("SELECT helper();"))};
  EXPECT_THAT(outcomes(run_all()), ElementsAre(Outcome::Success));
}

TEST_F(PgtapScripts, GetWhatEarlierOnesCommitIfTheyNameIt) {
  folder.write("a.sql",
               passing("CREATE TABLE shelf AS SELECT 1 AS n; BEGIN; CREATE TABLE undone(); ROLLBACK;"));
  folder.write(
      "b.sql",
      passing("BEGIN; CREATE FUNCTION top() RETURNS int RETURN (SELECT max(n) FROM shelf); COMMIT;"));
  folder.write("c.sql", "SELECT plan(1); SELECT results_eq('SELECT top()', ARRAY[1]);");
  folder.write("d.sql", "SELECT plan(1); SELECT hasnt_table('shelf');");
  folder.write("e.sql", passing("CREATE TABLE shelf(); TABLE shelf;"));
  folder.write("f.sql", passing("TABLE undone;"));
  std::vector<Outcome> expected(5, Outcome::Success);
  expected.push_back(Outcome::Error);
  EXPECT_EQ(outcomes(run_all()), expected);
}

TEST_F(PgtapScripts, GetWhatEarlierOnesCommitIfAnAssertionNamesIt) {
  folder.write("a.sql", passing("CREATE TABLE shelf(n int);"));
  folder.write("b.sql", "SELECT plan(1); SELECT is_empty('SELECT n FROM shelf');");
  folder.write("c.sql", "SELECT plan(1); SELECT has_table('shelf');");
  EXPECT_THAT(outcomes(run_all()), ElementsAre(Outcome::Success, Outcome::Success, Outcome::Success));
}

TEST_F(PgtapScripts, GetAnEarlierOnesObjectAsOthersLeftIt) {
  folder.write("a.sql", passing("CREATE TABLE shelf(n int); CREATE FUNCTION least_n() RETURNS int RETURN 0;"
                                "CREATE VIEW stock AS SELECT count(n) + least_n() AS n FROM shelf;"));
  folder.write("c.sql", "SELECT plan(1); SELECT is(n, 0::bigint) FROM stock;");
  const auto outcome_after = [&](const std::string& change) {
    folder.write("b.sql", passing(change));
    return run_all().at(2).outcome;
  };
  EXPECT_EQ(outcome_after("INSERT INTO shelf VALUES (1);"), Outcome::Failure);
  EXPECT_EQ(outcome_after("BEGIN; DO $$BEGIN INSERT INTO shelf VALUES (1); END$$; COMMIT;"),
            Outcome::Failure);
  EXPECT_EQ(outcome_after("CREATE OR REPLACE FUNCTION least_n() RETURNS int RETURN 1;"), Outcome::Failure);
  EXPECT_EQ(outcome_after("DROP TABLE shelf CASCADE;"), Outcome::Error);
  EXPECT_EQ(outcome_after("BEGIN; DROP TABLE shelf CASCADE; ROLLBACK;"), Outcome::Success);
}

TEST_F(PgtapScripts, GetNothingFromOnesThatPgProveRunsLater) {
  const std::string creates = folder.write("9.sql", passing("CREATE TABLE shelf();"));
  const std::string uses = folder.write("10.sql", passing("TABLE shelf;"));
  EXPECT_THAT(outcomes(run_all()), ElementsAre(Outcome::Success, Outcome::Error));
  project.sources = {creates, uses};
  EXPECT_THAT(outcomes(run_all()), ElementsAre(Outcome::Success, Outcome::Success));
}

TEST_F(PgtapScripts, OfTheExamplePassUntilItsTriggerIsDropped) {
  query(repository_file("examples/postgres/schema.sql"));
  project.sources = {repository_root() / "examples/postgres/pgtap"};
  const Project example(project);
  EXPECT_THAT(outcomes(example.run(example.select(), {.jobs = 1, .strict = true})),
              ElementsAre(Outcome::Success, Outcome::Success));
  query("DROP TRIGGER take_from_shelf ON library.loan");
  EXPECT_THAT(outcomes(run_all()), ElementsAre(Outcome::Success, Outcome::Failure));
}

}  // namespace
}  // namespace sqlrun::testing
