#include <gmock/gmock.h>

#include "support/program.hpp"

namespace sqlrun::analysis {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class CoverageOfAProject : public ::testing::Test {
 protected:
  /// What the summary lists as never exercised.
  std::string misses(std::string_view schema, std::string_view tests) {
    folder.write("schema.sql", schema);
    folder.write("tests/t.sql", tests);
    const testing::Finished run = testing::run_sqlrun(
        folder.path(),
        {"RunAll", "--coverage", "--lcov", "c.info", "--cobertura", "c.xml", "--html", "c.html"});
    EXPECT_EQ(run.status, 0) << run.said();
    constexpr std::string_view heading = "Never exercised\n";
    const std::size_t start = run.out.find(heading);
    return start == std::string::npos ? "" : run.out.substr(start + heading.size());
  }

  testing::ScratchFolder folder;
};

TEST_F(CoverageOfAProject, ATriggerCountsOnlyIfItsWhenHeld) {
  EXPECT_EQ(
      misses("CREATE TABLE a(n); CREATE TABLE log(n);\n"
             "CREATE TRIGGER big AFTER INSERT ON a WHEN new.n > 9 BEGIN INSERT INTO log VALUES (1); END;\n"
             "CREATE TRIGGER small AFTER INSERT ON a WHEN new.n < 9 BEGIN\n INSERT INTO log -- why\n VALUES "
             "(2); END;\n"
             "CREATE TRIGGER later AFTER DELETE ON a BEGIN SELECT 1; END;",
             "CREATE PROC wipe() BEGIN DELETE FROM a; END;"
             "CREATE PROC T.test() BEGIN CALL wipe(); CREATE TABLE b(n); INSERT INTO a VALUES (1); CALL "
             "wipe(); END;"),
      "  schema.sql:2: trigger big never fired\n");
}

TEST_F(CoverageOfAProject, AViewCountsThroughOtherViewsButNotWhenFakedOrOnlyNamed) {
  EXPECT_EQ(misses("CREATE VIEW a AS SELECT 1 AS n;\nCREATE VIEW b AS SELECT * FROM a;\n"
                   "CREATE VIEW c AS SELECT 1 AS n;\nCREATE VIEW d AS SELECT 1 AS n;",
                   "CREATE PROC T.test() BEGIN CALL FakeTable('c'); SELECT count(*) AS d FROM b, c; END;"),
            "  schema.sql:3: view c was never read\n  schema.sql:4: view d was never read\n");
}

TEST_F(CoverageOfAProject, AViewOfTheTestsOwnEarnsNothingForItsNamesake) {
  EXPECT_EQ(
      misses("CREATE VIEW a AS SELECT 1;\nCREATE VIEW b AS SELECT 1;\nCREATE VIEW c AS SELECT 1;",
             "CREATE PROC T.setup() BEGIN CALL RemoveObject('a'); CREATE VIEW a AS SELECT 2; END;"
             "CREATE PROC T.test_1() BEGIN CREATE TEMP VIEW b AS SELECT 2; SELECT * FROM a, b; END;"
             "CREATE PROC T.test_2() BEGIN DROP VIEW c; create view c as select 1; SELECT * FROM a, c; END;"),
      "  schema.sql:1: view a was never read\n  schema.sql:2: view b was never read\n"
      "  schema.sql:3: view c was never read\n");
}

TEST_F(CoverageOfAProject, AConstraintIsPlacedWhereAMigrationLastDefinedIt) {
  EXPECT_EQ(misses("CREATE TABLE a(n CHECK (n > 0));\n"
                   "CREATE TABLE b(gone NOT NULL);\n"
                   "CREATE TABLE b_new(old,\n n CHECK (n > 0),\n UNIQUE (n));\n"
                   "DROP TABLE b; ALTER TABLE b_new RENAME TO b; ALTER TABLE b DROP COLUMN old;\n"
                   "ALTER TABLE b ADD m DEFAULT 1\n NOT NULL CHECK (\"m\" > 0);\n"
                   "ALTER TABLE b RENAME m TO k; CREATE UNIQUE INDEX one ON b(abs(k));",
                   "CREATE PROC T.test() BEGIN EXPECT ERROR INSERT INTO a VALUES (0); EXPECT ERROR INSERT "
                   "INTO b VALUES (1, 0);"
                   "EXPECT ERROR INSERT INTO b VALUES (1, 1), (2, 1); END;"),
            "  schema.sql:4: table b: CHECK (n > 0) never refused a row\n"
            "  schema.sql:5: table b: UNIQUE (n) never refused a row\n"
            "  schema.sql:8: table b: k NOT NULL never refused a row\n");
}

TEST_F(CoverageOfAProject, FixturesAndHelpersAreNoHits) {
  EXPECT_EQ(misses("CREATE TABLE a(n);\nCREATE TRIGGER t AFTER INSERT ON a BEGIN SELECT 1; END;\n"
                   "[[autotest=(dummy_test)]] CREATE PROC p() BEGIN SELECT * FROM a; END;",
                   "CREATE PROC T.test() BEGIN CALL test_p_populate_tables(); END; CREATE PROC p.test() "
                   "BEGIN CALL p(); END;"),
            "  schema.sql:2: trigger t never fired\n");
}

TEST_F(CoverageOfAProject, OfConstraintsWithOneMessageOnlyTheOneThatRefusedCounts) {
  struct Case {
    const char* schema;  // A suspect on each of its first two lines.
    const char* refused_by_first;
    const char* refused_by_second;
  };
  const Case cases[] = {
      {"CREATE TABLE p(q CHECK (q > 0));\nCREATE TABLE log(q CHECK (q > 0));\n"
       "CREATE TRIGGER t BEFORE INSERT ON p BEGIN INSERT INTO log VALUES (5 - new.q); END;",
       "EXPECT ERROR INSERT INTO p VALUES (-1);", "LET n := 9; EXPECT ERROR INSERT INTO p VALUES (n);"},
      {"CREATE TABLE p(q CONSTRAINT c CHECK (q > 0));\nCREATE TABLE log(q CONSTRAINT c CHECK (q < 5));\n"
       "CREATE TRIGGER t AFTER INSERT ON p BEGIN INSERT INTO log VALUES (new.q); END;",
       "EXPECT ERROR INSERT INTO p VALUES (1), (-1);",
       "EXPECT ERROR INSERT OR ROLLBACK INTO p VALUES (1), (9);"},
      {"CREATE TABLE p(q CONSTRAINT c CHECK (q > 0)\n CHECK (q < 5));",
       "EXPECT ERROR INSERT INTO p VALUES (0);", "EXPECT ERROR INSERT INTO p VALUES (5);"},
      {"CREATE TABLE p(k PRIMARY KEY, n, CHECK (k > n));\n"
       "CREATE TABLE c(k REFERENCES p ON UPDATE CASCADE, n, CHECK (k > n));\n"
       "INSERT INTO p VALUES (9, 1); INSERT INTO c VALUES (9, 5);",
       "EXPECT ERROR UPDATE p SET k = 0;", "EXPECT ERROR UPDATE p SET k = 3;"},
      {"CREATE TABLE p(a, b); CREATE UNIQUE INDEX low ON p(a) WHERE b < 0;\nCREATE UNIQUE INDEX high ON p(a) "
       "WHERE b > 0;",
       "EXPECT ERROR INSERT INTO p VALUES (1, -1), (1, -2);",
       "EXPECT ERROR INSERT INTO p VALUES (1, 1), (1, 2);"},
      {"CREATE TABLE p(q NOT NULL);\nCREATE TEMP TABLE p(q NOT NULL);",
       "EXPECT ERROR INSERT INTO main.p VALUES (NULL);", "EXPECT ERROR INSERT INTO p VALUES (NULL);"}};
  for (const Case& one : cases) {
    for (const auto& [body, missed] : {std::pair{one.refused_by_first, "2"}, {one.refused_by_second, "1"}}) {
      EXPECT_THAT(misses(one.schema, std::string("CREATE PROC T.test() BEGIN ") + body + " END;"),
                  ::testing::MatchesRegex(std::string("  schema.sql:") + missed + ":[^\n]*\n"))
          << one.schema << "\n"
          << body;
    }
  }
}

TEST_F(CoverageOfAProject, ARefusedRowOfDummyValuesCounts) {
  EXPECT_EQ(misses("CREATE TABLE p(id INTEGER PRIMARY KEY, name UNIQUE, n INTEGER DEFAULT 1);",
                   "CREATE PROC T.test() BEGIN INSERT INTO p(name) VALUES ('a') @dummy_seed(1);"
                   "EXPECT ERROR LIKE '%p.name' INSERT INTO p(name) VALUES ('a') @dummy_seed(2); END;"),
            "");
}

TEST_F(CoverageOfAProject, ATestsOwnCheckIsNotTheSchemas) {
  EXPECT_EQ(misses("CREATE TABLE p(q CHECK (q > 0));",
                   "CREATE PROC T.test() BEGIN CREATE TEMP TABLE mine(q CHECK (q > 0));"
                   "CREATE TEMP TRIGGER t AFTER INSERT ON p BEGIN INSERT INTO mine VALUES (0); END;"
                   "EXPECT ERROR LIKE '%q > 0' INSERT INTO p VALUES (1); EXPECT ERROR LIKE '%q > 0' INSERT "
                   "INTO p VALUES (2);"
                   "CALL AssertEmptyTable('p'); END;"),
            "  schema.sql:1: table p: CHECK (q > 0) never refused a row\n");
}

TEST_F(CoverageOfAProject, InTheTracefileALineHasHitsExactlyIfABranchOnItIsTaken) {
  misses(
      "CREATE PROC p(n) BEGIN\nIF n THEN SELECT 1; END IF;\nIF NOT n THEN\nSELECT 2; ELSE IF n THEN\nSELECT "
      "3; END IF; END;",
      "CREATE PROC T.test() BEGIN CALL p(0); END;");
  EXPECT_THAT(folder.read("c.info"),
              HasSubstr("BRDA:2,0,0,-\nBRDA:2,0,1,-\nBRDA:3,0,0,1\nBRDA:4,0,0,-\nBRDA:4,0,1,-\nBRF:5\nBRH:1\n"
                        "DA:2,0\nDA:3,1\nDA:4,0\nDA:5,0\n"));
}

TEST_F(CoverageOfAProject, EveryFormatHoldsTheLinesAndBranches) {
  EXPECT_EQ(misses("CREATE PROC sign(n)\nBEGIN\n  IF n < 0 THEN\n    SELECT '<b>';\n  END IF;\nEND;\n",
                   "CREATE PROC T.test() BEGIN CALL sign(1); BEGIN; COMMIT; END;"),
            "  schema.sql:3: procedure sign: never found n < 0 true\n  schema.sql:4: procedure sign: never "
            "ran SELECT '<b>'\n");
  // The test ran twice, the second time on a private copy, and counts once.
  EXPECT_THAT(
      folder.read("c.info"),
      HasSubstr("schema.sql\nBRDA:3,0,0,0\nBRDA:3,0,1,1\nBRF:2\nBRH:1\nDA:3,1\nDA:4,0\nLF:2\nLH:1\n"));
  EXPECT_THAT(
      folder.read("c.xml"),
      AllOf(HasSubstr(R"(filename="schema.sql" line-rate="0.5000")"),
            HasSubstr(R"x(<line number="3" hits="1" branch="true" condition-coverage="50% (1/2)" />)x")));
  EXPECT_THAT(folder.read("c.html"), AllOf(HasSubstr("&#39;&lt;b&gt;&#39;"), Not(HasSubstr("'<b>'"))));
  const testing::Finished read =
      testing::run_shell(folder.path(), "genhtml --branch-coverage -o html c.info && xmllint --noout c.xml");
  EXPECT_EQ(read.status, 0) << read.said();
  EXPECT_THAT(read.out, HasSubstr("50.0% (1 of 2 lines)"));
}

}  // namespace
}  // namespace sqlrun::analysis
