#include <gmock/gmock.h>

#include "support/program.hpp"

namespace sqlrun::analysis {
namespace {

using ::testing::AllOf;
using ::testing::EndsWith;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;

class DigestedProject : public ::testing::Test {
 protected:
  DigestedProject() {
    folder.write("schema.sql",
                 "CREATE TABLE \"<i>dle\"(a NOT NULL, b NOT NULL, c UNIQUE);\n"
                 "CREATE TABLE used(a NOT NULL,\n b NOT NULL, c UNIQUE, d NOT NULL);\n"
                 "CREATE PROC p(n) BEGIN IF n > 1 THEN SELECT n + 1; END IF; END;\n"
                 "CREATE VIEW v AS SELECT * FROM \"<i>dle\" WHERE a > 0;\n"
                 "CREATE TRIGGER cold AFTER DELETE ON used WHEN old.a > 0 BEGIN SELECT 1; END;\n"
                 "CREATE TRIGGER warm AFTER INSERT ON used BEGIN SELECT 1; END;");
    folder.write("tests/t.sql",
                 "CREATE PROC T.test() BEGIN INSERT INTO used VALUES (1, 1, 1, 1); SELECT * FROM v;"
                 "EXPECT ERROR UPDATE used SET d = NULL; END;");
  }

  testing::ScratchFolder folder;
};

TEST_F(DigestedProject, CoveragePutsLogicFirstAndFoldsWhatRepeats) {
  EXPECT_THAT(testing::run_sqlrun(folder.path(), {"RunAll", "--coverage", "--html", "c.html"}).out,
              EndsWith("Never exercised\n"
                       "  schema.sql:6: trigger cold never fired\n"
                       "  schema.sql:4: procedure p: no test reaches it (2 statements, 2 branches)\n"
                       "  schema.sql:3: table used: c UNIQUE never refused a row\n"
                       "  schema.sql:2: table used: NOT NULL never refused a row in a, b\n"
                       "  schema.sql:1: table <i>dle: no test reaches it (3 constraints)\n"));
  EXPECT_THAT(folder.read("c.html"),
              AllOf(HasSubstr("<li>table &lt;i&gt;dle: c UNIQUE never refused a row</li>"),
                    Not(HasSubstr("<i>")), HasSubstr(R"(href="#f1-6")"), HasSubstr(R"(id="f1-6")")));
}

TEST_F(DigestedProject, MutationPutsLogicFirstAndFoldsWhatRepeats) {
  EXPECT_THAT(
      testing::run_sqlrun(folder.path(), {"Mutate", "--html", "m.html"}).out,
      StartsWith(
          "schema.sql:7: trigger warm: no test noticed when the trigger was removed\n"
          "schema.sql:6: trigger cold: no test reaches it (2 mutants)\n"
          "schema.sql:5: view v: no test noticed when `WHERE a > 0` was removed\n"
          "schema.sql:5: view v: no test noticed when `a > 0` became `a >= 0`\n"
          "schema.sql:4: procedure p: no test reaches it (2 mutants)\n"
          "schema.sql:3: table used: no test noticed when `UNIQUE` was removed from c\n"
          "schema.sql:2: table used: no test noticed when `NOT NULL` was removed from any one of a, b\n"
          "schema.sql:1: table <i>dle: no test reaches it (3 mutants)\n\n"));
  EXPECT_THAT(folder.read("m.html"), AllOf(HasSubstr("<code>n + 1</code> became"), Not(HasSubstr("<i>"))));
}

TEST_F(DigestedProject, AnInvariantReachesOnlyWhatItsStepsAndItsRuleUse) {
  folder.write("tests/t.sql",
               "[[invariant=used, runs=3]] CREATE PROC T.test() BEGIN "
               "CALL AssertEmptyTable((SELECT * FROM used WHERE d IS NULL)); END;");
  EXPECT_THAT(testing::run_sqlrun(folder.path(), {"Mutate", "--kind", "not-null"}).out,
              AllOf(HasSubstr("table used: no test noticed"), HasSubstr("dle: no test reaches it")));
}

TEST(UnmutatedParts, IncludeCodeInWhichNothingCanBeChanged) {
  const testing::ScratchFolder folder;
  folder.write("schema.sql",
               "CREATE TABLE a(n NOT NULL);\nCREATE VIEW total AS SELECT sum(n) FROM a;\n"
               "CREATE VIEW big AS SELECT * FROM a WHERE n > 9;\n"
               "CREATE PROC purge() BEGIN EXECUTE IMMEDIATE 'DELETE FROM a WHERE n > 9'; END;");
  folder.write("queries.sql", "-- name: Every :many\nSELECT n FROM a;");
  folder.write("t.sql", "CREATE PROC T.test() BEGIN CALL Assert(1); END;");
  EXPECT_THAT(testing::run_sqlrun(folder.path(), {"Mutate", "schema.sql", "queries.sql", "t.sql"}).out,
              HasSubstr("Not mutated\n"
                        "  1 view that has no mutant, at schema.sql:2\n"
                        "  1 named query that has no mutant, at queries.sql:2\n"
                        "  1 procedure that has no mutant, at schema.sql:4\n"
                        "  1 string of EXECUTE IMMEDIATE, at schema.sql:4\n"));
  EXPECT_THAT(testing::run_sqlrun(folder.path(), {"Mutate", "schema.sql", "t.sql", "--kind", "view"}).out,
              AllOf(HasSubstr("1 view that has no mutant"), Not(HasSubstr("procedure"))));
}

TEST(UnmutatedParts, AreNamedAmongWhatWasChosen) {
  const testing::ScratchFolder folder;
  folder.write("migrations/1_a.up.sql",
               "CREATE TABLE a(n NOT NULL COLLATE NOCASE);\nCREATE INDEX i ON a(n);");
  folder.write("migrations/2_b.up.sql", "CREATE TABLE b AS SELECT * FROM a;\nUPDATE a SET n = n + 1;");
  folder.write("tests/t.sql", "INSERT INTO b VALUES (1); CREATE PROC T.test() BEGIN CALL Assert(1); END;");
  EXPECT_THAT(testing::run_sqlrun(folder.path(), {"Mutate"}).out,
              HasSubstr("Not mutated\n"
                        "  2 data changes in migrations, the first at migrations/2_b.up.sql:1\n"
                        "  1 statement of seed data, at tests/t.sql:1\n"
                        "  1 column's collation, at migrations/1_a.up.sql:1\n"
                        "  1 index that is not unique, at migrations/1_a.up.sql:2\n"));
  EXPECT_THAT(testing::run_sqlrun(folder.path(), {"Mutate", "--only", "a", "--format", "json"}).out,
              AllOf(HasSubstr(R"("what": "1 data change in a migration")"), Not(HasSubstr("seed"))));
}

}  // namespace
}  // namespace sqlrun::analysis
