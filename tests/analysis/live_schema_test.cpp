#include <gmock/gmock.h>

#include <string>

#include "support/program.hpp"

namespace sqlrun::analysis {
namespace {

/// Each schema has the thing to be covered on its second line.
class WhoseObject : public ::testing::Test {
 protected:
  bool is_credited(const std::string& schema, const std::string& tests) {
    folder.write("schema.sql", schema);
    folder.write("tests/t.sql", tests);
    const testing::Finished run = testing::run_sqlrun(folder.path(), {"RunAll", "-j1", "--lcov", "c.info"});
    EXPECT_EQ(run.status, 0) << run.said();
    const std::string lcov = folder.read("c.info");
    EXPECT_THAT(lcov, ::testing::HasSubstr("DA:2,"));
    return lcov.find("DA:2,0\n") == std::string::npos;
  }

  /// `use` exercises the thing, after each of the ways to start.
  void expect(const std::string& schema, const std::string& use, const std::vector<std::string>& credited,
              const std::vector<std::string>& not_credited) {
    const auto test = [&](const std::string& start) {
      return "CREATE PROC T.test() BEGIN " + start + use + " END;";
    };
    for (const std::string& start : credited) EXPECT_TRUE(is_credited(schema, test(start))) << start;
    for (const std::string& start : not_credited) EXPECT_FALSE(is_credited(schema, test(start))) << start;
  }

  testing::ScratchFolder folder;
};

TEST_F(WhoseObject, OfATablesConstraint) {
  const std::string copy = "TABLE t(m, n CHECK (n > 0));";
  expect(
      "CREATE TABLE t(m,\nn CHECK (n > 0));", "EXPECT ERROR INSERT INTO t(n) VALUES (0);",
      {"", "CREATE TABLE IF NOT EXISTS t(n CHECK (n > 0));",
       "EXPECT ERROR LIKE '%already exists' CREATE " + copy,
       "SAVEPOINT s; DROP TABLE t; CREATE " + copy + "ROLLBACK TO s; RELEASE s;",
       "CREATE TEMP " + copy + "DROP TABLE temp.t;", "ALTER TABLE t RENAME TO u; ALTER TABLE u RENAME TO t;",
       "ALTER TABLE t ADD k;", "CALL FakeTable('t'); CALL ApplyConstraint('t', 'CHECK(n)');"},
      {"DROP TABLE t; CREATE " + copy, "CALL RemoveObject('t'); CREATE " + copy, "CREATE TEMP " + copy,
       "EXECUTE IMMEDIATE 'drop table T; create table if not exists T(n CHECK (n > 0))';",
       "ALTER TABLE t RENAME TO old; CREATE " + copy,
       "CREATE TABLE u(n CHECK (n > 0)); DROP TABLE t; ALTER TABLE u RENAME TO t;",
       "ALTER TABLE t DROP n; ALTER TABLE t ADD n CHECK (n > 0);",
       "DROP TABLE t; CREATE " + copy + "CALL FakeTable('t'); CALL ApplyConstraint('t', 'CHECK(n)');"});
}

TEST_F(WhoseObject, OfAColumnThatTakesAnothersName) {
  expect("CREATE TABLE t(b NOT NULL,\na NOT NULL);", "EXPECT ERROR INSERT INTO t VALUES (NULL, NULL);", {},
         {"ALTER TABLE t RENAME a TO c; ALTER TABLE t RENAME b TO a;"});
}

TEST_F(WhoseObject, OfAUniqueIndexOrClause) {
  const std::string twice = "EXPECT ERROR INSERT INTO t VALUES (1), (1);";
  expect("CREATE TABLE t(n);\nCREATE UNIQUE INDEX i ON t(n);", twice,
         {"", "CALL FakeTable('t'); CALL ApplyConstraint('t', 'i');"},
         {"DROP INDEX i; CREATE UNIQUE INDEX i ON t(n);", "DROP INDEX i; CREATE UNIQUE INDEX j ON t(n);",
          "DROP TABLE t; CREATE TABLE t(n UNIQUE);"});
  expect("CREATE TABLE t(\nn UNIQUE);", twice, {"CREATE UNIQUE INDEX j ON t(n) WHERE n > 5;"},
         {"CALL FakeTable('t'); CREATE UNIQUE INDEX j ON t(n);"});
  expect("CREATE TABLE t(\nn UNIQUE);", "EXPECT ERROR INSERT INTO t VALUES ('a'), ('A');", {},
         {"CREATE UNIQUE INDEX j ON t(n COLLATE NOCASE);"});
  expect("CREATE TABLE t(\nn UNIQUE);\nCREATE TABLE c(n REFERENCES t(n));", twice, {},
         {"CALL FakeTable('c'); CALL FakeTable('t'); CALL ApplyConstraint('c', 'FOREIGN KEY(n)');"});
}

TEST_F(WhoseObject, OfATrigger) {
  const std::string trigger = "TRIGGER g AFTER INSERT ON t BEGIN SELECT 1; END;";
  expect("CREATE TABLE t(n);\nCREATE " + trigger, "INSERT INTO t VALUES (1);",
         {"", "CALL FakeTable('t'); CALL ApplyTrigger('t', 'g');", "CREATE TABLE g(n);"},
         {"DROP TRIGGER g; CREATE " + trigger, "CALL FakeTable('t'); CREATE " + trigger,
          "DROP TRIGGER g; CREATE TEMP " + trigger});
  expect("CREATE VIEW v AS SELECT 1 AS n;\nCREATE TRIGGER g INSTEAD OF INSERT ON v BEGIN SELECT 1; END;",
         "INSERT INTO v VALUES (1);", {"CALL FakeTable('v'); CALL ApplyTrigger('v', 'g');"}, {});
}

TEST_F(WhoseObject, OfAView) {
  expect("\nCREATE VIEW v AS SELECT 1 AS n;", "SELECT * FROM v;",
         {"", "BEGIN; DROP VIEW v; CREATE TABLE v(n); ROLLBACK;"},
         {"DROP VIEW v; CREATE VIEW v AS SELECT 1 AS n;", "CREATE TEMP VIEW v AS SELECT 1 AS n;",
          "CREATE TEMP TABLE v(n);", "CALL FakeTable('v');"});
}

TEST_F(WhoseObject, ASetupsCopyIsItsOwnInEveryTestAndInNoOtherClass) {
  const std::string schema = "CREATE TABLE t(\nn NOT NULL);";
  const std::string body = "() BEGIN EXPECT ERROR INSERT INTO t VALUES (NULL); END;";
  std::string tests = "CREATE PROC T.setup() BEGIN DROP TABLE t; CREATE TABLE t(\nn NOT NULL); END;";
  for (const char* name : {"a", "b", "c", "d"}) tests += std::string("CREATE PROC T.test_") + name + body;
  EXPECT_FALSE(is_credited(schema, tests));
  EXPECT_TRUE(is_credited(schema, tests + "CREATE PROC U.test" + body));
}

TEST_F(WhoseObject, AFixtureWrittenByHandCountsOnlyWithTheSchemasSql) {
  const std::string schema =
      "CREATE TABLE t(n);\nCREATE TRIGGER g AFTER INSERT ON t BEGIN SELECT 1; SELECT 2; END;";
  const auto tests = [](const std::string& second) {
    return "CREATE PROC test_X_create_tables() BEGIN CREATE TABLE t(n);"
           "CREATE TRIGGER g AFTER INSERT ON t BEGIN SELECT 1; " +
           second +
           " END; END;"
           "CREATE PROC test_X_populate_tables() BEGIN SELECT 1; END;"
           "CREATE PROC X.test() BEGIN INSERT INTO t VALUES (1); END;";
  };
  EXPECT_TRUE(is_credited(schema, tests("select 2;")));
  EXPECT_FALSE(is_credited(schema, tests("SELECT 3;")));
}

}  // namespace
}  // namespace sqlrun::analysis
