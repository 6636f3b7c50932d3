#include <gmock/gmock.h>

#include <string>

#include "runner/small_project.hpp"

namespace sqlrun::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

class Keep : public SmallProject {
 protected:
  Finished run_failing(const std::string& source, const std::string& options = "") const {
    folder_.write("tests/b.sql", source);
    return exits(1, "sqlrun RunAll --keep kept " + options);
  }

  std::string ask(const std::string& query, const std::string& file = "kept/*.db") const {
    return exits(0, "sqlite3 " + file + " \"" + query + "\"").out;
  }

  std::string kept_files() const { return exits(0, "ls kept 2>/dev/null | wc -l").out; }

  static std::string test_of(const std::string& body) {
    return "CREATE PROC B.test() BEGIN " + body + " END;\n";
  }
};

TEST_F(Keep, TheDatabaseIsAsItStoodAtTheFailure) {
  const std::string cleanup = "CREATE PROC B.cleanup() BEGIN DELETE FROM item; END;";
  for (const std::string opening : {"", "BEGIN;"}) {
    for (const std::string isolation : {"transaction", "copy"}) {
      const Finished finished =
          run_failing(test_of(opening + "INSERT INTO item VALUES ('new'); CALL Fail('x');") + cleanup,
                      "--junit r.xml --isolation " + isolation);
      const std::string file = exits(0, "printf %s kept/*").out;
      EXPECT_THAT(finished.out, HasSubstr("kept in " + file + "\n"));
      EXPECT_THAT(folder_.read("r.xml"), HasSubstr(file));
      EXPECT_EQ(ask("PRAGMA integrity_check; SELECT name FROM item"), "ok\ntea\nnew\n");
    }
  }
}

TEST_F(Keep, TempTablesAndViewsBecomeOrdinaryOnes) {
  const Finished finished =
      run_failing(test_of("CREATE TEMP TABLE expected(a INTEGER, b); INSERT INTO expected VALUES (1, '2'); "
                          "CREATE TEMP VIEW v AS SELECT a FROM expected;"
                          "CREATE TEMP TABLE item(name); INSERT INTO item VALUES ('hides'); THROW 'x';"));
  EXPECT_THAT(finished.out, HasSubstr("temp.item is called temp_item"));
  EXPECT_EQ(ask("SELECT a, quote(b) FROM expected; SELECT * FROM v, item, temp_item"),
            "1|'2'\n1|tea|hides\n");
}

TEST_F(Keep, AnAttachedDatabaseHasAFileOfItsOwn) {
  const Finished finished =
      run_failing(test_of("ATTACH ':memory:' AS [../x]; BEGIN; CREATE TABLE [../x].t(a); INSERT INTO t "
                          "VALUES (5); CALL Fail('x');"));
  EXPECT_THAT(finished.out, HasSubstr(exits(0, "ls kept/*.x.db").out));
  EXPECT_EQ(ask("SELECT a FROM t", "kept/*.x.db"), "5\n");
}

TEST_F(Keep, AFullTextIndexHasItsUncommittedWords) {
  run_failing("CREATE VIRTUAL TABLE f USING fts5(a);" +
              test_of("BEGIN; INSERT INTO f VALUES ('word'); CALL Fail('x');"));
  EXPECT_EQ(ask("SELECT a FROM f('word')"), "word\n");
}

TEST_F(Keep, EveryWayOfFailingKeepsOne) {
  const std::string add = "INSERT INTO item VALUES ('new');";
  for (const std::string& source :
       {"CREATE PROC B.setup() BEGIN " + add + "THROW 'x'; END;" + test_of("CALL Assert(1);"),
        "CREATE PROC B.cleanup() BEGIN " + add + "THROW 'x'; END;" + test_of("CALL Assert(1);"),
        "CREATE PROC test_B_create_tables() BEGIN CREATE TABLE item(name); END;"
        "CREATE PROC test_B_populate_tables() BEGIN " +
            add + "THROW 'x'; END;" + test_of("CALL Assert(1);"),
        "[[timeout=0.2]]" +
            test_of(add + "INSERT INTO item WITH RECURSIVE r AS (SELECT 1 UNION ALL SELECT * FROM r) "
                          "SELECT count(*) FROM r;"),
        test_of(add)}) {
    SCOPED_TRACE(source);
    EXPECT_THAT(run_failing(source, "--strict").out, HasSubstr("kept in kept/b-test-"));
    EXPECT_EQ(ask("SELECT count(*) FROM item WHERE name = 'new'"), "1\n");
  }
}

TEST_F(Keep, AnInvariantKeepsWhatItsShrunkStepsLeave) {
  run_failing("[[invariant=item]]" + test_of("CALL Assert((SELECT count(*) FROM item) < 4);"));
  EXPECT_EQ(ask("SELECT count(*), count(name) FROM item"), "4|1\n");
}

TEST_F(Keep, NamesStayInTheFolderAndApart) {
  std::string source;
  for (const std::string& name : std::vector<std::string>{"../../x", "/x", " x", "\xC3\xA9", "\xC3\xA8",
                                                          std::string(400, 'a'), std::string(401, 'a')})
    source += "CREATE PROC [..].[test" + name + "]() BEGIN CALL Fail('x'); END;\n";
  run_failing(source, "--jobs 4");
  EXPECT_EQ(kept_files(), "7\n");
  EXPECT_EQ(exits(0, "find . -name '*.db' -not -path './kept/*' -not -path './.sqlrun/*'").out, "");
}

TEST_F(Keep, ATestThatNowPassesLosesItsFiles) {
  run_failing(test_of("ATTACH ':memory:' AS x; CALL Fail('x');"));
  EXPECT_EQ(kept_files(), "2\n");
  exits(0, "sqlrun Run Items --keep kept");
  EXPECT_EQ(kept_files(), "2\n");
  folder_.write("tests/b.sql", test_of("CALL Assert(1);"));
  EXPECT_THAT(exits(0, "sqlrun RunAll --keep kept").out, Not(HasSubstr("kept")));
  EXPECT_EQ(kept_files(), "0\n");
}

TEST_F(Keep, AFileOfTheUsersIsLeftAlone) {
  run_failing(test_of("CALL Fail('x');"));
  const std::string file = exits(0, "printf %s kept/*").out;
  exits(0, "rm kept/* && sqlite3 " + file + " 'CREATE TABLE mine(a)'");
  const std::string before = folder_.read(file);
  for (int run = 0; run < 2; ++run)
    EXPECT_THAT(run_failing(test_of("CALL Fail('x');")).out, HasSubstr(".2.db"));
  folder_.write("tests/b.sql", test_of("CALL Assert(1);"));
  exits(0, "sqlrun RunAll --keep kept");
  EXPECT_EQ(kept_files(), "1\n");
  EXPECT_EQ(folder_.read(file), before);
}

TEST_F(Keep, AKeptFileThatARunStartsFromIsLeftAlone) {
  run_failing(test_of("CALL AssertEmptyTable('item');"));
  const std::string file = exits(0, "printf %s kept/*").out;
  const std::string before = folder_.read(file);
  exits(1, "sqlrun RunAll tests --keep kept --db " + file);
  EXPECT_EQ(folder_.read(file), before);
  EXPECT_EQ(kept_files(), "2\n");
}

TEST_F(Keep, AFolderThatCannotBeMadeIsSaid) {
  folder_.write("kept", "a file");
  EXPECT_THAT(run_failing(test_of("CALL Fail('x');")).out, HasSubstr("could not be kept in kept: "));
  EXPECT_EQ(folder_.read("kept"), "a file");
}

TEST_F(Keep, MutateKeepsNone) {
  folder_.write("sqlrun.toml", "keep = 'kept'\n");
  folder_.write("schema.sql", std::string(schema) + "CREATE TABLE t(a NOT NULL);");
  folder_.write("tests/b.sql", test_of("EXPECT ERROR INSERT INTO t VALUES (NULL);"));
  exits(0, "sqlrun Mutate --min-score 100");
  EXPECT_FALSE(has("kept"));
}

}  // namespace
}  // namespace sqlrun::testing
