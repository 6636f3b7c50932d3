// The tests start from the connection's database, and leave it alone.

#include "exec/on_exit.hpp"
#include "extension/application.hpp"
#include "support/program.hpp"

namespace sqlrun::testing {
namespace {

std::string test_that(const std::string& body) { return "CREATE PROC T.test() BEGIN " + body + " END;"; }

TEST(HostCopy, HasWhatIsNotCommittedAndLeavesTheTransactionOpen) {
  Application app;
  app.execute("CREATE TABLE t(a); BEGIN; INSERT INTO t VALUES (1), (2)");
  EXPECT_THAT(app.run(test_that("CALL AssertRowCount(2, 't'); BEGIN; DROP TABLE t; COMMIT;")),
              Returns("1 succeeded"));
  EXPECT_THAT(app.run(test_that("CALL AssertRowCount(0, 't');")), Raises("1 failed"));
  EXPECT_EQ(app.query("SELECT count(*), changes(), total_changes(), last_insert_rowid() FROM t"), "2|2|2|2");
  app.execute("ROLLBACK");
  EXPECT_EQ(app.query("SELECT count(*) FROM t"), "0");
}

TEST(HostCopy, HasAFullTextIndexThatIsNotCommitted) {
  Application app;
  app.execute("CREATE VIRTUAL TABLE f USING fts5(a); BEGIN; INSERT INTO f VALUES ('tea')");
  EXPECT_THAT(app.run(test_that("CALL AssertRowCount(1, (SELECT * FROM f('tea')));")),
              Returns("1 succeeded"));
  app.execute("ROLLBACK");
  EXPECT_EQ(app.query("SELECT count(*) FROM f('tea')"), "0");
}

TEST(HostCopy, HasTempAndAttachedDatabasesAndWritesNoFile) {
  const ScratchFolder files;
  Application app(files.path() / "app.db");
  app.execute(
      "PRAGMA journal_mode = WAL; CREATE TABLE t(a); CREATE TEMP VIEW v AS SELECT 7;"
      "ATTACH '" +
      (files.path() / "other.db").string() +
      "' AS other; ATTACH ':memory:' AS scratch;"
      "CREATE TABLE other.o AS SELECT 8 AS a; CREATE TABLE scratch.s AS SELECT 9 AS a");
  const auto bytes = [&] { return files.read("app.db") + files.read("app.db-wal") + files.read("other.db"); };
  const std::string before = bytes();
  EXPECT_THAT(
      app.run(test_that("CALL AssertEquals(24, (SELECT * FROM v) + (SELECT a FROM o) + (SELECT a FROM s));"
                        "BEGIN; INSERT INTO t VALUES (1); DELETE FROM o; COMMIT;")),
      Returns("1 succeeded"));
  EXPECT_EQ(bytes(), before);
}

TEST(HostCopy, IsBuiltByTheSourcesIfItHasNoObjects) {
  const ScratchFolder files;
  Application app(files.path() / "app.db");
  EXPECT_THAT(app.run("CREATE TABLE t(a);" + test_that("CALL AssertEmptyTable('t');")),
              Returns("1 succeeded"));
  EXPECT_EQ(files.read("app.db"), "");
}

TEST(HostCopy, KeepsThePragmasThatChangeWhatSqlDoes) {
  Application app;
  app.execute(
      "CREATE TABLE t(a); PRAGMA recursive_triggers = ON; PRAGMA case_sensitive_like = ON;"
      "PRAGMA foreign_keys = OFF; PRAGMA query_only = ON");
  EXPECT_THAT(app.run(test_that("INSERT INTO t VALUES (1); CALL AssertEquals(0, 'a' LIKE 'A');"
                                "CALL AssertEquals(1, (SELECT * FROM pragma_recursive_triggers));"
                                "CALL AssertEquals(1, (SELECT * FROM pragma_foreign_keys));")),
              Returns("1 succeeded"));
  EXPECT_EQ(app.query("SELECT * FROM pragma_foreign_keys, pragma_query_only"), "0|1");
}

TEST(HostCopy, KeepsTheLimitsAndTheEncoding) {
  Application app;
  app.execute("PRAGMA encoding = 'UTF-16le'");
  sqlite3_limit(app.handle(), SQLITE_LIMIT_LENGTH, 100'000);
  EXPECT_THAT(
      app.run(test_that("EXPECT ERROR SELECT zeroblob(100001); CALL AssertEquals('6100', hex('a'));")),
      Returns("1 succeeded"));
}

TEST(HostCopy, IsNeitherReplacedNorMendedByTheSettingsFile) {
  const ScratchFolder project;
  project.write("sqlrun.toml", "db = 'other.db'\nsource = ['schema.sql', 'seed.sql', 'tests']");
  project.write("schema.sql",
                "CREATE TABLE IF NOT EXISTS t(a); CREATE UNIQUE INDEX IF NOT EXISTS i ON t(a);");
  project.write("seed.sql", "INSERT INTO t VALUES (1);");
  project.write("tests/a.sql",
                test_that("CALL AssertRowCount(1, 't'); EXPECT ERROR INSERT INTO t VALUES (1);"));
  Application(project.path() / "other.db").execute("CREATE TABLE t(a UNIQUE)");
  const exec::OnExit go_back([earlier = std::filesystem::current_path()] { current_path(earlier); });
  current_path(project.path());
  Application app;
  EXPECT_THAT(app.sqlrun({"RunAll"}), Returns("1 succeeded"));
  app.execute("CREATE TABLE t(a)");
  EXPECT_THAT(app.sqlrun({"RunAll"}), ::testing::AllOf(Raises("Expected an error"), Raises("is not run")));
  EXPECT_THAT(app.sqlrun({"RunAll", "schema.sql", "seed.sql", "tests"}), Returns("1 succeeded"));
}

TEST(HostCopy, NoMistakeDropsTheConnectionsLocks) {
  const ScratchFolder files;
  const std::string file = files.path() / "app.db";
  Application app(file);
  app.execute("CREATE TABLE t(a); BEGIN IMMEDIATE");
  const std::string green = app.folder.write("green.sql", test_that("CALL Assert(1);"));
  const std::string reading = app.folder.write("read.sql", ".read " + file);
  const std::vector<std::vector<std::string>> calls{
      {"RunAll", file},
      {"RunAll", reading},
      {"RunAll", green, "--load", file},
      {"RunAll", green, "--junit", file, "--junit", "/dev/null"},
      {"RunAll", green, "--lcov", file}};
  for (const std::vector<std::string>& words : calls) {
    EXPECT_THAT(app.sqlrun(words), Raises("the connection's database")) << words.back();
    EXPECT_NE(run_shell(files.path(), "sqlite3 app.db 'BEGIN IMMEDIATE'").status, 0) << words.back();
  }
}

TEST(HostCopy, KeepLeavesAKeptDatabaseThatTheConnectionHasOpen) {
  const ScratchFolder kept;
  const std::string failing = test_that("CREATE TABLE IF NOT EXISTS t(a); CALL Fail();");
  EXPECT_THAT(Application().run(failing, {"--keep", kept.path()}), Raises("is kept in"));
  const std::filesystem::path file = std::filesystem::directory_iterator(kept.path())->path();
  Application app(file);
  EXPECT_THAT(app.run(test_that("CALL Assert(1);"), {"--keep", kept.path()}), Returns("1 succeeded"));
  EXPECT_TRUE(exists(file));
}

TEST(HostCopy, GivesWayToTheFileOfDb) {
  const ScratchFolder files;
  Application(files.path() / "other.db").execute("CREATE TABLE other(a)");
  Application app;
  app.execute("CREATE TABLE own(a)");
  EXPECT_THAT(app.run(test_that("CALL AssertObjectExists('other'); CALL AssertObjectDoesNotExist('own');"),
                      {"--db", files.path() / "other.db"}),
              Returns("1 succeeded"));
}

TEST(HostCopy, OfAnEncryptedFileIsRefused) {
  const ScratchFolder files;
  Application app(files.write("app.db", std::string(4096, 'k')));
  EXPECT_THAT(app.run(test_that("")), Raises("A key cannot be passed on"));
}

TEST(HostCopy, IsNotWhereCheckMigrationsStarts) {
  Application app;
  app.execute("CREATE TABLE t(a); INSERT INTO t VALUES (NULL)");
  app.folder.write("migrations/1_t.sql", "CREATE TABLE t(a);");
  app.folder.write("migrations/2_b.sql", "ALTER TABLE t ADD b;");
  const std::string migrations = app.folder.path() / "migrations";
  EXPECT_THAT(app.sqlrun({"CheckMigrations", migrations}), Returns("2 succeeded"));
  app.execute("ALTER TABLE t ADD b");
  EXPECT_THAT(app.sqlrun({"CheckMigrations", migrations, "--since", "1_t"}), Raises("duplicate column"));
}

TEST(HostCopy, NoOptionWritesTheConnectionsFile) {
  const ScratchFolder files;
  const std::string file = files.path() / "app.db";
  Application app(file);
  for (const char* option : {"--junit", "--results", "--lcov"})
    EXPECT_THAT(app.run(test_that(""), {option, file}), Raises("the connection's database")) << option;
  EXPECT_THAT(app.sqlrun({"Install", "--db", file, app.folder.path()}), Raises("the connection's own file"));
  EXPECT_EQ(files.read("app.db"), "");
}

}  // namespace
}  // namespace sqlrun::testing
