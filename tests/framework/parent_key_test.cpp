#include <gmock/gmock.h>

#include <string>

#include "support/sql_project.hpp"

namespace sqlrun::framework {
namespace {

TEST(ParentKey, AssertForeignKeyPassesExactlyWhereSqliteCanCheckTheKey) {
  const char* parents[] = {
      "TABLE p(a, b)",
      "TABLE p(a INTEGER PRIMARY KEY, b)",
      "TABLE p(a TEXT PRIMARY KEY, b) WITHOUT ROWID",
      "TABLE p(a UNIQUE, b PRIMARY KEY)",
      "TABLE p(a, b, PRIMARY KEY(b, a))",
      "TABLE p(a UNIQUE, b, PRIMARY KEY(a, b))",
      "TABLE p(a TEXT, b, PRIMARY KEY(a COLLATE NOCASE))",
      "TABLE p(a COLLATE NOCASE UNIQUE, b)",
      "TABLE p(a, b); CREATE INDEX i ON p(a)",
      "TABLE p(a, b); CREATE UNIQUE INDEX i ON p(a DESC)",
      "TABLE p(a, b); CREATE UNIQUE INDEX i ON p(a) WHERE b",
      "TABLE p(a, b); CREATE UNIQUE INDEX i ON p(a COLLATE NOCASE)",
      "TABLE p(a, b); CREATE UNIQUE INDEX i ON p(lower(a))",
      "TEMP TABLE p(a PRIMARY KEY, b)",
      "VIEW p AS SELECT 1 AS a, 2 AS b",
      "VIRTUAL TABLE p USING fts5(a, b)",
  };
  const std::pair<std::string, std::string> keys[] = {
      {"x", "p"}, {"x", "p(A)"}, {"x", "p(rowid)"}, {"x, y", "p"}, {"x, y", "p(a, b)"}};
  int sound = 0;
  for (const std::string parent : parents) {
    for (const auto& [columns, target] : keys) {
      const std::string schema = "CREATE " + parent + "; CREATE TABLE c(x, y, FOREIGN KEY(" + columns +
                                 ") REFERENCES " + target + ");";
      const std::vector<TestResult> results = testing::run_source(
          schema + "CREATE PROC T.test_write() BEGIN INSERT INTO c DEFAULT VALUES; END;" +
          "CREATE PROC T.test_key() BEGIN CALL AssertForeignKey('c', '" + columns + "', 'p'); END;");
      const bool works = results.at(0).outcome == Outcome::Success;
      sound += works ? 1 : 0;
      EXPECT_EQ(results.at(1).outcome, works ? Outcome::Success : Outcome::Failure)
          << schema << results.at(1).message;
    }
  }
  EXPECT_GT(sound, 10);
}

TEST(ParentKey, TheFailureSaysWhatTheParentLacks) {
  EXPECT_THAT(testing::run_body("CALL AssertForeignKey('c', 'x', 'p');",
                                "CREATE TABLE p(a); CREATE TABLE c(x REFERENCES p(a));")
                  .message,
              ::testing::HasSubstr("(x) REFERENCES p (which has no unique key (a)) ON DELETE NO ACTION"));
}

}  // namespace
}  // namespace sqlrun::framework
