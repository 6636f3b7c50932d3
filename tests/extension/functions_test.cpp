// The tests reach the connection's functions and collations.

#include <atomic>
#include <stdexcept>
#include <thread>

#include "extension/application.hpp"

namespace sqlrun::testing {
namespace {

class HostFunctions : public ::testing::Test {
 protected:
  Application::Said body(const std::string& statements, const std::string& top_level = "") {
    return app_.run(top_level + "CREATE PROC T.test() BEGIN " + statements + " END;");
  }

  /// digits(n) writes its arguments one after another, so it shows their order.
  void define_digits(bool as_window_function) {
    const auto step = [](sqlite3_context* context, int /*count*/, sqlite3_value** arguments) {
      int& number = *static_cast<int*>(sqlite3_aggregate_context(context, sizeof(int)));
      number = number * 10 + sqlite3_value_int(arguments[0]);
    };
    void (*const value)(sqlite3_context*) = [](sqlite3_context* context) {
      const int* number = static_cast<int*>(sqlite3_aggregate_context(context, 0));
      sqlite3_result_int(context, number != nullptr ? *number : -1);
    };
    sqlite3_create_window_function(app_.handle(), "digits", 1, SQLITE_UTF8, nullptr, step, value,
                                   as_window_function ? value : nullptr, as_window_function ? +step : nullptr,
                                   nullptr);
  }

  void define_by_length(const char* name) {
    sqlite3_create_collation(app_.handle(), name, SQLITE_UTF8, nullptr,
                             [](void*, int a, const void*, int b, const void*) { return a - b; });
  }

  Application app_;
};

TEST_F(HostFunctions, PassEveryKindOfValueBothWays) {
  app_.define("my \"last\"", -1,
              [](db::Parameters all) { return all.empty() ? db::Value("none") : all.back(); });
  EXPECT_THAT(
      app_.run("[[cases=((NULL), (1), (1.5), (''), (x''), (x'00ff'))]] CREATE PROC T.test(v) BEGIN"
               "  CALL AssertEquals(v, [my \"last\"](0, v)); CALL AssertEquals('none', [my \"last\"]());"
               "  CALL AssertEquals('a' || char(0) || 'b', [my \"last\"]('a' || char(0) || 'b')); END;"),
      Returns("6 succeeded"));
}

TEST_F(HostFunctions, ReplaceBuiltInsAndStandInsAndGiveWayToFakes) {
  app_.define("upper", 1, [](db::Parameters) { return "the host's"; });
  app_.define("own", 0, [](db::Parameters) { return "real"; });
  EXPECT_THAT(body("CALL AssertEquals('the host''s', upper('a')); CALL AssertEquals('real', own());"
                   "CALL FakeFunction('own', Returns => 'fake'); CALL AssertEquals('fake', own());",
                   "CREATE FUNCTION own() AS ('stand-in');"),
              Returns("1 succeeded"));
}

TEST_F(HostFunctions, MayHaveANameThatSqliteAlsoDefines) {
  app_.execute("CREATE VIRTUAL TABLE f USING fts5(a); INSERT INTO f VALUES ('tea')");
  for (const char* name : {"like", "match"})
    app_.define(
        name, 2, [](db::Parameters) { return std::int64_t{7}; }, 0);
  const std::string checks =
      "CALL AssertEquals(7, 'a' LIKE 'b'); CALL AssertEquals(7, 'a' MATCH 'b');"
      "CALL AssertEquals('<tea>', (SELECT highlight(f, 0, '<', '>') FROM f WHERE f MATCH 'tea'));";
  EXPECT_THAT(body(checks), Returns("1 succeeded"));
  app_.define(
      "like", 3, [](db::Parameters) { return std::int64_t{7}; }, 0);
  EXPECT_THAT(body(checks), Returns("1 succeeded"));
}

TEST_F(HostFunctions, KeepTheirFlags) {
  app_.define(
      "varies", 1, [](db::Parameters all) { return all[0]; }, SQLITE_DIRECTONLY);
  app_.execute("CREATE TABLE t(a); CREATE VIEW v AS SELECT varies(1)");
  EXPECT_THAT(body("CREATE INDEX i ON t(varies(a));"), Raises("non-deterministic"));
  EXPECT_THAT(body("SELECT * FROM v;"), Raises("unsafe use"));
}

TEST_F(HostFunctions, AnErrorIsTheTestsError) {
  app_.define("refuse", 0, [](db::Parameters) -> db::Value { throw std::runtime_error("not today"); });
  app_.execute("CREATE TABLE t(a); BEGIN; INSERT INTO t VALUES (1)");
  EXPECT_THAT(body("EXPECT ERROR LIKE 'not today' SELECT refuse();"), Returns("1 succeeded"));
  EXPECT_THAT(body("SELECT refuse();"), Raises("(Error) not today"));
  EXPECT_EQ(app_.query("SELECT count(*) FROM t"), "1");
}

TEST_F(HostFunctions, RunOnTheCallersThreadHoweverManyWorkersThereAre) {
  std::atomic<int> elsewhere = 0;
  app_.define("twice", 1, [&, caller = std::this_thread::get_id()](db::Parameters all) {
    elsewhere += std::this_thread::get_id() != caller ? 1 : 0;
    return 2 * std::get<std::int64_t>(all[0]);
  });
  app_.execute(
      "CREATE TABLE n AS WITH RECURSIVE r(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM r LIMIT 200) "
      "SELECT i FROM r");
  EXPECT_THAT(
      app_.run("[[cases=n]] CREATE PROC T.test(i) BEGIN CALL AssertEquals(i + i, twice(i)); END;", {"-j4"}),
      Returns("200 succeeded"));
  EXPECT_EQ(elsewhere, 0);
}

TEST_F(HostFunctions, ASetupThatCallsOneRunsForEveryTest) {
  std::int64_t calls = 0;
  app_.define(
      "next", 0, [&](db::Parameters) { return ++calls; }, 0);
  EXPECT_THAT(app_.run("CREATE PROC T.setup() BEGIN CREATE TABLE t AS SELECT next() AS n; END;"
                       "[[cases=((1), (2), (3), (4))]] CREATE PROC T.test(i) BEGIN"
                       "  CALL AssertEquals(1, (SELECT count(*) FROM t)); PRINT (SELECT n FROM t); END;",
                       {"-j1"}),
              Returns("4 succeeded"));
  EXPECT_EQ(app_.query("SELECT count(DISTINCT Output) FROM sqlrun_results"), "4");
}

TEST_F(HostFunctions, OneThatKeepsStateIsNotCalledToLookForASecondRow) {
  std::int64_t calls = 0;
  app_.define(
      "next", 0, [&](db::Parameters) { return ++calls; }, 0);
  app_.execute("CREATE TABLE t(a); INSERT INTO t VALUES (1), (2)");
  EXPECT_THAT(body("CALL AssertEquals(1, (SELECT next() FROM t)); CREATE VIEW v AS SELECT next() AS n FROM t;"
                   "CALL AssertEquals(2, (SELECT n FROM v));"),
              Returns("1 succeeded"));
  EXPECT_EQ(calls, 2);
}

TEST_F(HostFunctions, AnAggregateGetsEachGroupsRowsInOrder) {
  define_digits(false);
  app_.execute("CREATE TABLE t(g, n); INSERT INTO t VALUES (1, 3), (1, 1), (1, 2), (2, 9)");
  EXPECT_THAT(body("CALL AssertEqualsTable((VALUES (312), (9)), (SELECT digits(n) FROM t GROUP BY g));"
                   "CALL AssertEquals(-1, (SELECT digits(n) FROM t WHERE 0));"),
              Returns("1 succeeded"));
}

TEST_F(HostFunctions, AWindowFunctionServesOnlyAsAnAggregate) {
  define_digits(true);
  app_.execute("CREATE TABLE t(n); INSERT INTO t VALUES (1), (2)");
  EXPECT_THAT(body("CALL AssertEquals(12, (SELECT digits(n) FROM t));"), Returns("1 succeeded"));
  EXPECT_THAT(body("EXPECT ERROR SELECT digits(n) OVER (ORDER BY n) FROM t;"),
              Raises("frame cannot be passed"));
}

TEST_F(HostFunctions, ACollationOrdersAndMayReplaceNocase) {
  define_by_length("by length");
  EXPECT_THAT(body("CALL Assert('z' < 'aa' COLLATE [by length]); CALL Assert('a' = 'b' COLLATE [by length]);"
                   "CALL Assert('a' < 'B' COLLATE NOCASE);"),
              Returns("1 succeeded"));
  define_by_length("NOCASE");
  EXPECT_THAT(body("CALL Assert('a' = 'B' COLLATE NOCASE);"), Returns("1 succeeded"));
}

TEST_F(HostFunctions, AModuleIsNamedAsOutOfReach) {
  static constexpr sqlite3_module module{};
  sqlite3_create_module(app_.handle(), "series", &module, nullptr);
  EXPECT_THAT(body("EXPECT ERROR LIKE 'no such table%' SELECT * FROM series_;"), Returns("1 succeeded"));
  EXPECT_THAT(body("EXPECT ERROR SELECT * FROM series;"), Raises("a module cannot be passed on"));
  EXPECT_THAT(body("", "CREATE VIRTUAL TABLE v USING series(a);"), Raises("CREATE MODULE series AS TABLE"));
}

TEST_F(HostFunctions, ATokenizerIsNamedAsOutOfReach) {
  for (const char* table : {"fts5(a, tokenize = mine)", "fts4(a, tokenize=mine)"}) {
    EXPECT_THAT(body(std::string("EXPECT ERROR CREATE VIRTUAL TABLE v USING ") + table + ";"),
                Raises("A tokenizer cannot be passed on"));
  }
}

TEST_F(HostFunctions, CannotCallSqlrunAgain) {
  app_.define("again", 0, [&](db::Parameters) { return app_.sqlrun({"--version"}).text; });
  EXPECT_THAT(body("CALL AssertLike('%was called by a function%', again());"), Returns("1 succeeded"));
}

}  // namespace
}  // namespace sqlrun::testing
