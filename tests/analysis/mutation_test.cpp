#include <gmock/gmock.h>

#include "analysis/mutation/sql_edits.hpp"
#include "support/paths.hpp"
#include "support/program.hpp"

namespace sqlrun::analysis {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

std::vector<std::string> changes_of(std::string_view sql) {
  std::vector<std::string> changes;
  for (const Edit& edit : sql_edits(sql::parse(sql))) changes.push_back(edit.change);
  return changes;
}

TEST(SqlEdits, ChangeOperatorsJoinsAndClauses) {
  EXPECT_THAT(
      changes_of(
          "SELECT DISTINCT a+-1 FROM t LEFT OUTER JOIN u USING (k) WHERE (b > 0 OR c IS NULL) ORDER BY 1"),
      ElementsAre("`DISTINCT` was removed", "`a+-1` became `a- -1`", "`LEFT JOIN u` became `JOIN u`",
                  "`WHERE (b > 0 OR c IS NULL)` was removed", "`b > 0` became `b >= 0`",
                  "`b > 0 OR c IS NULL` became `b > 0 AND c IS NULL`", "`c IS NULL` became `c IS NOT NULL`"));
  EXPECT_THAT(changes_of("UPDATE OR IGNORE t SET a = b = 1, (c, d) = (1, 2)"),
              ElementsAre("`a = b = 1` became `a = b <> 1`"));
}

TEST(SqlEdits, LeaveWhatOnlyLooksLikeAnOperator) {
  EXPECT_THAT(
      changes_of("INSERT OR REPLACE INTO t SELECT *, t.*, count(*), -1, 'a > b', x BETWEEN 1 AND 2 FROM t"),
      IsEmpty());
}

class MutationOfAProject : public ::testing::Test {
 protected:
  testing::Finished mutate(std::string_view schema, std::string_view tests,
                           std::vector<std::string> options = {}) {
    folder.write("schema.sql", schema);
    folder.write("tests/t.sql", tests);
    options.insert(options.begin(), "Mutate");
    return testing::run_sqlrun(folder.path(), options);
  }

  testing::ScratchFolder folder;
};

TEST_F(MutationOfAProject, ListsEveryKindOfSurvivorAtItsLine) {
  const testing::Finished run = mutate(
      "CREATE TABLE a(id INTEGER PRIMARY KEY,\n n NOT NULL DEFAULT 1 CHECK (n > 0));\n"
      "CREATE TABLE b(a_id REFERENCES a\n ON DELETE CASCADE);\nCREATE UNIQUE INDEX one ON b(a_id);\n"
      "CREATE TRIGGER t AFTER INSERT ON b BEGIN\n DELETE FROM a;\n SELECT 1; END;\n"
      "CREATE PROC p(x) BEGIN\n SELECT x * 2; END;",
      "CREATE PROC T.test() BEGIN CALL p(0); SELECT * FROM a; INSERT INTO b VALUES (NULL); END;",
      {"--min-score", "1"});
  EXPECT_EQ(
      run.out,
      "schema.sql:6: trigger t: no test noticed when the trigger was removed\n"
      "schema.sql:7: trigger t: no test noticed when `DELETE FROM a` was removed\n"
      "schema.sql:8: trigger t: no test noticed when `SELECT 1` was removed\n"
      "schema.sql:10: procedure p: no test noticed when `x * 2` became `x / 2`\n"
      "schema.sql:2: table a: no test noticed when `NOT NULL` was removed from n\n"
      "schema.sql:2: table a: no test noticed when `DEFAULT 1` was removed from n\n"
      "schema.sql:2: table a: no test noticed when `CHECK (n > 0)` was removed from n\n"
      "schema.sql:2: table a: no test noticed when `n > 0` became `n >= 0`\n"
      "schema.sql:3: table b: no test noticed when `REFERENCES a ON DELETE CASCADE` was removed from a_id\n"
      "schema.sql:4: table b: no test noticed when `ON DELETE CASCADE` was removed from a_id\n"
      "schema.sql:5: index one: no test noticed when `UNIQUE` was removed\n\n"
      "Killed, by kind\n"
      "  trigger           0 of 3       0%\n"
      "  procedure         0 of 1       0%\n"
      "  check             0 of 2       0%\n"
      "  index             0 of 1       0%\n"
      "  foreign-key       0 of 1       0%\n"
      "  on-delete         0 of 1       0%\n"
      "  not-null          0 of 1       0%\n"
      "  default           0 of 1       0%\n"
      "Mutation Summary: 0.0% of 11 mutants killed: 0 killed, 11 survived; not counted: 0 waived, 1 did not "
      "compile.\n");
  EXPECT_EQ(run.status, 1);
}

TEST_F(MutationOfAProject, ReachesFixturesHelpersAndAppliedConstraints) {
  constexpr std::string_view schema =
      "CREATE TABLE a(n CHECK (n = 5)); [[autotest=(dummy_test)]] CREATE PROC p() BEGIN SELECT n FROM a; "
      "END;";
  for (const auto& [attribute, opening] :
       {std::pair{"", ""},
        {"[[fixture=a]]", ""},
        {"[[empty_database]]", "CALL test_p_create_tables(); CALL test_p_populate_tables();"},
        {"", "CALL FakeTable('a'); CALL ApplyConstraint('a', 'CHECK(n)');"}}) {
    const std::string head = std::string(attribute) + "CREATE PROC T.test() BEGIN " + opening;
    EXPECT_THAT(mutate(schema, head + "EXPECT ERROR INSERT INTO a VALUES (4); END;").out,
                HasSubstr("2 killed, 0 survived"))
        << head;
    // With `n <> 5` neither the seed row nor the fixture's rows could be inserted.
    EXPECT_THAT(mutate(std::string(schema) + "INSERT INTO a VALUES (5);", head + "SELECT * FROM a; END;").out,
                HasSubstr("no test noticed when `n = 5` became `n <> 5`"))
        << head;
  }
}

TEST_F(MutationOfAProject, ACascadeIsReachedFromItsParent) {
  EXPECT_THAT(
      mutate("CREATE TABLE a(id INTEGER PRIMARY KEY); CREATE TABLE b(a_id REFERENCES a ON DELETE CASCADE);"
             "INSERT INTO a VALUES (1); INSERT INTO b VALUES (1);",
             "CREATE PROC T.test() BEGIN DELETE FROM a; END;")
          .out,
      HasSubstr("1 killed, 1 survived"));
}

TEST_F(MutationOfAProject, AMutantThatNeverEndsIsCaught) {
  EXPECT_THAT(mutate("CREATE PROC p(n) BEGIN WHILE n BEGIN SET n := n - 1; END; END;",
                     "[[timeout=0.5]] CREATE PROC T.test() BEGIN CALL p(3); END;")
                  .out,
              HasSubstr("1 killed, 0 survived"));
}

TEST_F(MutationOfAProject, ACommentWaivesItsLineOrOneChange) {
  const testing::Finished run = mutate(
      "CREATE TABLE a(\n -- sqlrun:waive no matter\n l NOT NULL,\n m NOT NULL CHECK (m > 0), -- sqlrun:waive "
      "`>=`\n n NOT NULL);",
      "CREATE PROC T.test() BEGIN EXPECT ERROR INSERT INTO a VALUES (1, -1, 1); END;",
      {"--format", "json", "--html", "m.html"});
  EXPECT_EQ(run.out, R"({
  "killed": 1,
  "survived": [
    {
      "file": "schema.sql",
      "line": 4,
      "object": "table a",
      "change": "`NOT NULL` was removed from m"
    },
    {
      "file": "schema.sql",
      "line": 5,
      "object": "table a",
      "change": "`NOT NULL` was removed from n"
    }
  ]
}
)");
  EXPECT_THAT(folder.read("m.html"), HasSubstr("<code>NOT NULL</code> was removed from n"));
}

TEST_F(MutationOfAProject, TheSuiteMustPassFirst) {
  const testing::Finished run =
      mutate("CREATE TABLE a(n NOT NULL);", "CREATE PROC T.test() BEGIN CALL Fail('red'); END;");
  EXPECT_EQ(run.status, 1);
  EXPECT_EQ(run.out, "");
  EXPECT_THAT(run.err, HasSubstr("the tests must pass first"));
}

TEST_F(MutationOfAProject, WithNoMutantThereIsNoScore) {
  constexpr std::string_view test = "CREATE PROC T.test() BEGIN CALL Assert(1); END;";
  for (const auto& [schema, reason] :
       {std::pair{"CREATE TABLE a(n);", "There is no mutant"},
        {"CREATE TABLE a(n NOT NULL); -- sqlrun:waive", "1 waived"},
        {"CREATE TABLE a(n PRIMARY KEY) WITHOUT ROWID;", "1 did not compile"}}) {
    const testing::Finished run = mutate(schema, test);
    EXPECT_EQ(run.status, 2) << schema;
    EXPECT_EQ(run.out, "");
    EXPECT_THAT(run.err, HasSubstr(reason));
  }
}

TEST_F(MutationOfAProject, AMistakeIsNotCountedEvenIfNoTestRunsIt) {
  EXPECT_THAT(mutate("CREATE TABLE a(id UNIQUE);"
                     "CREATE PROC find(id) BEGIN SELECT id FROM a WHERE id = :id; END;"
                     "CREATE PROC put(n) BEGIN INSERT INTO a VALUES (n) ON CONFLICT (id) DO NOTHING; END;",
                     "CREATE PROC T.test() BEGIN CALL Assert(1); END;")
                  .out,
              HasSubstr("0 killed, 1 survived; not counted: 0 waived, 2 did not compile"));
}

TEST_F(MutationOfAProject, ARebuildKeepsAReservedIndexButNotTheSequenceOfARemovedKey) {
  EXPECT_THAT(
      mutate("CREATE TABLE a(id INTEGER PRIMARY KEY AUTOINCREMENT, n); INSERT INTO a VALUES (5, 1);"
             "CREATE TABLE b(id INTEGER PRIMARY KEY AUTOINCREMENT);"
             "PRAGMA writable_schema = 1; CREATE INDEX sqlite_autoindex_a_2 ON a(n); PRAGMA writable_schema "
             "= 0;",
             "CREATE PROC T.test() BEGIN CALL AssertEquals(5, (SELECT max(seq) FROM sqlite_sequence)); END;")
          .out,
      HasSubstr("1 killed, 1 survived"));
}

TEST_F(MutationOfAProject, AWarningKillsOnlyUnderStrict) {
  constexpr std::string_view schema = "CREATE VIEW v AS SELECT DISTINCT * FROM (VALUES (1), (1));";
  constexpr std::string_view test =
      "CREATE PROC T.test() BEGIN IF (SELECT count(*) FROM v) = 1 THEN CALL Assert(1); END IF; END;";
  EXPECT_THAT(mutate(schema, test).out, HasSubstr("0 killed, 1 survived"));
  EXPECT_THAT(mutate(schema, test, {"--strict"}).out, HasSubstr("1 killed, 0 survived"));
}

TEST(MutationOfTheShop, LeavesNoSurvivor) {
  const testing::Finished run =
      testing::run_sqlrun(testing::repository_root(), {"Mutate", "examples/shop", "--min-score", "100"});
  EXPECT_EQ(run.status, 0) << run.said();
  EXPECT_THAT(run.out, ::testing::ContainsRegex(": [1-9][0-9]+ killed, 0 survived"));
}

}  // namespace
}  // namespace sqlrun::analysis
