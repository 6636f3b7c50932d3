// sqlrun() and sqlrun_results, as a guest in another program.

#include <atomic>
#include <future>
#include <nlohmann/json.hpp>

#include "extension/application.hpp"
#include "support/paths.hpp"
#include "support/program.hpp"

namespace sqlrun::testing {
namespace {

constexpr const char* one_green = "CREATE PROC T.test_green() BEGIN CALL Assert(1); END;\n";
constexpr const char* green_and_red =
    "CREATE PROC T.test_green() BEGIN CALL Assert(1); END;\nCREATE PROC T.test_red() BEGIN CALL Fail('no'); "
    "END;";
constexpr const char* outcomes = "SELECT Id, TestCase, Result FROM sqlrun_results";

TEST(ExtensionCall, ResultsAreThoseOfTheLastCall) {
  Application app;
  EXPECT_EQ(app.query(outcomes), "");
  EXPECT_THAT(app.run(green_and_red), Raises("1 failed"));
  EXPECT_EQ(app.query(outcomes), "1|test_green|Success|2|test_red|Failure");
  EXPECT_THAT(app.sqlrun({"--version"}), Returns(std::string("SQLite ") + sqlite3_libversion()));
  EXPECT_EQ(app.query(outcomes), "");
  EXPECT_EQ(app.query("SELECT count(*) FROM sqlite_master"), "0");
}

TEST(ExtensionCall, ResultsHaveTheRowsOfTestResult) {
  Application app;
  const std::string file = app.folder.path() / "results.db";
  app.run(std::string(green_and_red) + "CREATE PROC T.tset_x() BEGIN CALL Assert(1); END;",
          {"--results", file, "--strict"});
  app.execute("ATTACH '" + file + "' AS stored");
  EXPECT_EQ(app.query("SELECT count(*) FROM sqlrun_results"), "3");
  EXPECT_EQ(app.query("SELECT * FROM sqlrun_results"), app.query("SELECT * FROM TestResult"));
}

TEST(ExtensionCall, OneThatCannotRunLeavesNoGreenResults) {
  Application app;
  const std::string report = app.folder.path() / "report.xml";
  const std::vector<std::vector<std::string>> wrong{{"RunAl"},
                                                    {"RunAll", "--jnuit"},
                                                    {"RunAll", "/no/such/folder"},
                                                    {"RunAll", "-C", "/"},
                                                    {"RunAll", "--watch"},
                                                    {"RunAll", "--sqlite", "x.so"}};
  for (std::vector<std::string> words : wrong) {
    ASSERT_THAT(app.run(one_green, {"--junit", report}), Returns("1 succeeded"));
    words.insert(words.end(), {"--junit", report});
    EXPECT_NE(app.sqlrun(words).code, SQLITE_OK) << words[1];
    EXPECT_EQ(app.query("SELECT Result FROM sqlrun_results"), "Error") << words[1];
    EXPECT_THAT(app.folder.read("report.xml"), ::testing::HasSubstr("<error")) << words[1];
    EXPECT_THAT(app.sqlrun({"Report"}), Returns("1 errored")) << words[1];
  }
  EXPECT_THAT(app.sqlrun({"Init"}), Raises("in a shell"));
  EXPECT_THAT(app.sqlrun({}), Raises("Usage"));
  EXPECT_THAT(
      [&] { app.query("SELECT sqlrun('RunAll', NULL)"); },
      ::testing::ThrowsMessage<SQLite::Exception>(::testing::HasSubstr("Argument 2 of sqlrun() is NULL")));
}

TEST(ExtensionCall, RemembersTheLastRunForThatConnectionOnly) {
  Application app;
  app.run(green_and_red);
  const std::string tests = app.folder.path() / "tests.sql";
  EXPECT_THAT(app.sqlrun({"RunFailed", tests}), Raises("1 test case(s) executed, 0 succeeded"));
  EXPECT_THAT(app.sqlrun({"Report", "--format", "tap"}), Returns("not ok 1"));
  EXPECT_THAT(Application().sqlrun({"Report"}), Raises("no run has been stored"));
}

TEST(ExtensionCall, RemarksJoinTextForAPersonButNotJson) {
  Application app;
  const std::string source = std::string(one_green) + "CREATE PROC T.tset_x() BEGIN CALL Assert(1); END;";
  EXPECT_THAT(app.run(source, {"--shuffle=7"}), ::testing::AllOf(Returns("tset_x"), Returns("seed 7")));
  const auto passed = nlohmann::json::parse(app.run(source, {"--format", "json", "--shuffle"}).text);
  EXPECT_EQ(passed.at("sqlite"), sqlite3_libversion());
  EXPECT_EQ(
      nlohmann::json::parse(app.run(green_and_red, {"--format", "json"}).text).at("summary").at("failed"), 1);
  EXPECT_EQ(nlohmann::json::parse(app.run("oops", {"--format", "json"}).text).at("summary").at("errored"), 1);
}

TEST(ExtensionCall, CoverageSaysThatItCannotSeeDeleteActions) {
  Application app;
  app.execute(
      "CREATE TABLE a(id INTEGER PRIMARY KEY); CREATE TABLE b(a NOT NULL REFERENCES a ON DELETE CASCADE)");
  EXPECT_THAT(app.run(one_green, {"--coverage"}), Returns("pre-update hook"));
}

TEST(ExtensionCall, ObeysAnInterruptAndKeepsTheTransaction) {
  Application app;
  app.execute("CREATE TABLE t(a); BEGIN; INSERT INTO t VALUES (1)");
  app.define("interrupt", 0, [&](db::Parameters) {
    sqlite3_interrupt(app.handle());
    return db::Value();
  });
  const Application::Said said = app.run(
      "CREATE PROC T.test() BEGIN SELECT interrupt() WHERE 1; WHILE 1 BEGIN CONTINUE; END; END;"
      "CREATE PROC T.test_2() BEGIN WHILE 1 BEGIN CONTINUE; END; END;",
      {"-j1", "--timeout", "100000"});
  EXPECT_EQ(said.code, SQLITE_INTERRUPT) << said.text;
  EXPECT_EQ(app.query("SELECT DISTINCT Result FROM sqlrun_results"), "Error");
  EXPECT_EQ(app.query("SELECT count(*) FROM t"), "1");
}

TEST(ExtensionCall, AViewOrTriggerCannotMakeIt) {
  Application app;
  app.execute(
      "CREATE VIEW v AS SELECT sqlrun('--version'); CREATE TABLE t(a);"
      "CREATE TRIGGER g AFTER INSERT ON t BEGIN SELECT sqlrun('--version'); END");
  for (const char* sql : {"SELECT * FROM v", "INSERT INTO t VALUES (1)"})
    EXPECT_THAT([&] { app.execute(sql); },
                ::testing::ThrowsMessage<SQLite::Exception>(::testing::HasSubstr("unsafe")));
}

TEST(ExtensionCall, ACheckCannotMakeIt) {
  Application app;
  app.execute("CREATE TABLE sqlrun(a REFERENCES sqlrun(a))");
  EXPECT_THAT(app.sqlrun({"--version"}), Returns("SQLite"));
  app.execute("CREATE TABLE t(a CHECK ([SQLRUN] /**/ ('--version') NOTNULL))");
  EXPECT_THAT([&] { app.execute("INSERT INTO t VALUES (1)"); },
              ::testing::ThrowsMessage<SQLite::Exception>(::testing::HasSubstr("unsafe")));
}

TEST(ExtensionCall, ATestCannotLimitTheHostsMemory) {
  Application app;
  EXPECT_THAT(app.run("CREATE PROC T.test() BEGIN PRAGMA hard_heap_limit = 900000000; END;"),
              Raises("whole process"));
  EXPECT_EQ(app.query("PRAGMA hard_heap_limit"), "0");
}

TEST(ExtensionCall, ObeysAnInterruptWhileLoading) {
  Application app;
  app.define("interrupt", 0, [&](db::Parameters) {
    sqlite3_interrupt(app.handle());
    return db::Value();
  });
  const std::string endless =
      "WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT count(*) FROM r;";
  EXPECT_EQ(app.run("SELECT interrupt();" + endless, {"--load-timeout", "100000"}).code, SQLITE_INTERRUPT);
}

// The sanitized build finds what these leak.
TEST(ExtensionCall, TwoThreadsMakeAThousandBetweenThem) {
  const auto calls = [](std::int64_t own) {
    Application app;
    app.define("own", 0, [own](db::Parameters) { return own; });
    app.execute("CREATE TABLE t AS SELECT own() AS a");
    const std::string file = app.folder.write(
        "a.sql", "CREATE PROC T.test() BEGIN CALL AssertEquals(own(), (SELECT a FROM t)); END;");
    int right = 0;
    for (int call = 0; call < 500; ++call) {
      const bool is_green = call % 5 != 0;
      right +=
          (app.sqlrun({"RunAll", is_green ? file : "/no/such/file"}).code == SQLITE_OK) == is_green ? 1 : 0;
    }
    return right;
  };
  std::future<int> other = std::async(std::launch::async, calls, 1);
  EXPECT_EQ(calls(2), 500);
  EXPECT_EQ(other.get(), 500);
}

TEST(ExtensionFile, ExportsOnlyItsEntryPointAndNeedsNoLibraryOfOurs) {
  const std::string extension = sqlrun_program().string() + ".so";
  EXPECT_EQ(run_shell("/", "nm -D --defined-only -j '" + extension + "'").out, "sqlite3_sqlrun_init\n");
  for (const std::string& file : {extension, sqlrun_program().string()}) {
    EXPECT_THAT(
        run_shell("/", "readelf -d '" + file + "' | grep NEEDED").out,
        ::testing::AllOf(::testing::HasSubstr("libc.so"),
                         ::testing::Not(::testing::ContainsRegex("sqlite|fmt|spdlog|pugi|yaml|utf8"))));
  }
}

}  // namespace
}  // namespace sqlrun::testing
