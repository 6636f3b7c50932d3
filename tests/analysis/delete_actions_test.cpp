#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "db/row_watch.hpp"
#include "support/program.hpp"

namespace sqlrun::analysis {
namespace {

/// Each schema has the action to be covered alone on its second line.
class OnDeleteCoverage : public ::testing::Test {
 protected:
  void SetUp() override {
    if (!db::can_watch_rows({})) GTEST_SKIP() << "this SQLite has no pre-update hook";
  }

  bool acts(const std::string& schema, const std::string& body, const std::string& option = "-q") {
    folder.write("schema.sql", schema);
    folder.write("tests/t.sql", "CREATE PROC T.test() BEGIN " + body + " END;");
    const testing::Finished run =
        testing::run_sqlrun(folder.path(), {"RunAll", option, "--lcov", "c.info", "--cobertura", "c.xml"});
    EXPECT_EQ(run.status, 0) << run.said();
    EXPECT_THAT(folder.read("c.info"), ::testing::HasSubstr("DA:2,"));
    const bool missed = folder.read("c.info").find("DA:2,0\n") != std::string::npos;
    EXPECT_EQ(folder.read("c.xml").find(R"(number="2" hits="0")") != std::string::npos, missed);
    return !missed;
  }

  static std::string family(const std::string& action) {
    return "CREATE TABLE p(id INTEGER PRIMARY KEY); CREATE TABLE c(k REFERENCES p\nON DELETE " + action +
           "\nON UPDATE CASCADE); INSERT INTO p VALUES (1), (2); INSERT INTO c VALUES (1);";
  }

  testing::ScratchFolder folder;
};

TEST_F(OnDeleteCoverage, AnActionCountsOnlyIfTheDeletedRowHadAChild) {
  for (const std::string action : {"CASCADE", "SET NULL", "SET DEFAULT", "RESTRICT"}) {
    const std::string expecting = action == "RESTRICT" ? "EXPECT ERROR " : "";
    for (const char* deletion : {"DELETE FROM p;", "REPLACE INTO p VALUES (1);"})
      EXPECT_TRUE(acts(family(action), expecting + deletion)) << action << deletion;
    for (const char* body :
         {"DELETE FROM p WHERE id = 2;", "DELETE FROM c; DELETE FROM p;", "UPDATE p SET id = id + 5;",
          "CALL FakeTable('p'); INSERT INTO p VALUES (1); DELETE FROM p;"})
      EXPECT_FALSE(acts(family(action), body)) << action << body;
  }
}

TEST_F(OnDeleteCoverage, ATriggersWorkIsNotTheActions) {
  const auto with_trigger = [](const std::string& timing, const std::string& where) {
    return family("CASCADE") + "CREATE TRIGGER t " + timing + " DELETE ON p BEGIN DELETE FROM c " + where +
           "; END;";
  };
  EXPECT_FALSE(acts(with_trigger("BEFORE", "WHERE k = old.id"), "DELETE FROM p;"));
  EXPECT_FALSE(acts(with_trigger("AFTER", ""), "DELETE FROM p WHERE id = 2;"));
  EXPECT_FALSE(acts(with_trigger("AFTER", "WHERE k = old.id"), "DELETE FROM p;", "--no-foreign-keys"));
  EXPECT_TRUE(acts(with_trigger("AFTER", "WHERE k = old.id"), "DELETE FROM p;"));
}

TEST_F(OnDeleteCoverage, OfTwoKeysToOneParentOnlyTheOneThatActedCounts) {
  for (const std::string action : {"CASCADE", "RESTRICT"}) {
    const std::string schema =
        "CREATE TABLE p(id INTEGER PRIMARY KEY); CREATE TABLE c(a REFERENCES p\nON DELETE " + action +
        "\n, b REFERENCES p ON DELETE " + action +
        "); INSERT INTO p VALUES (1), (2); INSERT INTO c VALUES (1, 2);";
    const std::string deletion =
        (action == "RESTRICT" ? "EXPECT ERROR " : "") + std::string("DELETE FROM p WHERE id = ");
    EXPECT_TRUE(acts(schema, deletion + "1;")) << action;
    EXPECT_FALSE(acts(schema, deletion + "2;")) << action;
  }
}

TEST_F(OnDeleteCoverage, AChildThatATriggerMakesAfterTheDeletionEarnsNothing) {
  const std::string schema = family("SET NULL") +
                             "CREATE TRIGGER t AFTER INSERT ON p BEGIN INSERT INTO c VALUES (new.id); "
                             "UPDATE c SET k = k WHERE k = new.id; END;";
  EXPECT_FALSE(acts(schema, "REPLACE INTO p VALUES (2);"));
  EXPECT_TRUE(acts(schema, "REPLACE INTO p VALUES (1);"));
}

TEST_F(OnDeleteCoverage, ATriggerOfADeletedChildDoesNotEndItsParentsActions) {
  EXPECT_TRUE(
      acts("CREATE TABLE p(k INTEGER PRIMARY KEY, twin REFERENCES p\nON DELETE SET NULL\n, up REFERENCES p "
           "ON DELETE "
           "CASCADE); CREATE TRIGGER t AFTER DELETE ON p BEGIN SELECT 1; END;"
           "INSERT INTO p VALUES (1, NULL, NULL), (2, NULL, 1), (3, 1, NULL);",
           "DELETE FROM p WHERE k = 1;"));
}

TEST_F(OnDeleteCoverage, WhatAFailedStatementUndoesDoesNotCount) {
  for (const std::string failure : {"RAISE(ABORT, 'no')", "json('{')"}) {
    EXPECT_FALSE(
        acts(family("CASCADE") + "CREATE TRIGGER t AFTER DELETE ON p BEGIN SELECT " + failure + "; END;",
             "EXPECT ERROR DELETE FROM p;"));
  }
}

TEST_F(OnDeleteCoverage, ARowWithTwoKeysToOneParentCreditsOnlyWhatSurelyActed) {
  const auto both = [](const std::string& action) {
    return "CREATE TABLE p(id INTEGER PRIMARY KEY); CREATE TABLE c(a REFERENCES p\nON DELETE " + action +
           "\n, b REFERENCES p ON DELETE " + action +
           "); INSERT INTO p VALUES (1); INSERT INTO c VALUES (1, 1);";
  };
  const std::string only_a =
      "CALL FakeTable('c'); CALL ApplyConstraint('c', 'FOREIGN KEY(a)'); INSERT INTO c VALUES (1, 1);";
  EXPECT_TRUE(acts(both("SET NULL"), "DELETE FROM p;"));
  EXPECT_FALSE(acts(both("CASCADE"), "DELETE FROM p;"));
  EXPECT_TRUE(acts(both("CASCADE"), only_a + "DELETE FROM p;"));
  EXPECT_FALSE(acts(both("RESTRICT"), "EXPECT ERROR DELETE FROM p;"));
  EXPECT_TRUE(acts(both("RESTRICT"), only_a + "EXPECT ERROR DELETE FROM p;"));
}

TEST_F(OnDeleteCoverage, ARestrictWhoseChildrenATriggerClearsRefusesNothing) {
  EXPECT_FALSE(acts(family("RESTRICT") +
                        "CREATE TABLE d(k REFERENCES p ON DELETE RESTRICT); INSERT INTO d VALUES (1);"
                        "CREATE TRIGGER t BEFORE DELETE ON p BEGIN DELETE FROM c; END;",
                    "EXPECT ERROR DELETE FROM p;"));
}

TEST_F(OnDeleteCoverage, EveryShapeOfKeyIsFollowed) {
  for (const char* schema :
       {"CREATE TABLE p(x, a, b, PRIMARY KEY (b, a)) WITHOUT ROWID; CREATE TABLE c(a, n PRIMARY KEY, b, "
        "FOREIGN KEY (b, a) REFERENCES p\nON DELETE CASCADE\n) WITHOUT ROWID; INSERT INTO p VALUES (0, 1, "
        "2); INSERT INTO c VALUES (1, 9, 2);",
        "CREATE TABLE p(k TEXT COLLATE NOCASE PRIMARY KEY); CREATE TABLE c(k REFERENCES p\nON DELETE "
        "CASCADE\n); INSERT INTO p VALUES ('a'); INSERT INTO c VALUES ('A');",
        "CREATE TABLE p(k INTEGER PRIMARY KEY); CREATE TABLE c(k TEXT REFERENCES p\nON DELETE CASCADE\n); "
        "INSERT INTO p VALUES (1); INSERT INTO c VALUES ('1');",
        "CREATE TABLE p(v AS (0), k PRIMARY KEY); CREATE TABLE c(v AS (0), s AS (0) STORED, k REFERENCES "
        "p\nON DELETE CASCADE\n, z); INSERT INTO p VALUES (1); INSERT INTO c VALUES (1, 2);",
        "CREATE TABLE p(k INTEGER PRIMARY KEY, up REFERENCES p\nON DELETE CASCADE\n); INSERT INTO p VALUES "
        "(1, NULL), (2, 1);",
        "CREATE TABLE p(k PRIMARY KEY); CREATE TABLE m(k PRIMARY KEY REFERENCES p ON DELETE CASCADE); CREATE "
        "TABLE c(k REFERENCES m\nON DELETE SET NULL\n); INSERT INTO p VALUES (1); INSERT INTO m VALUES (1); "
        "INSERT INTO c VALUES (1);"}) {
    EXPECT_TRUE(acts(schema, "DELETE FROM p;")) << schema;
  }
}

TEST_F(OnDeleteCoverage, AKeyPutBackOnAFakeCountsButATestsCopyDoesNot) {
  const std::string use = "INSERT INTO c VALUES (1); DELETE FROM p;";
  EXPECT_TRUE(
      acts(family("CASCADE"), "CALL FakeTable('c'); CALL ApplyConstraint('c', 'FOREIGN KEY(k)');" + use));
  EXPECT_FALSE(
      acts(family("CASCADE"), "DROP TABLE c; CREATE TABLE c(k REFERENCES p ON DELETE CASCADE);" + use));
}

}  // namespace
}  // namespace sqlrun::analysis
