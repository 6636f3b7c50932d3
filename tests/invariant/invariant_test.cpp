#include <gmock/gmock.h>

#include <atomic>
#include <string>
#include <thread>
#include <utility>

#include "db/sqlite.hpp"
#include "invariant/invariant_source.hpp"
#include "support/sql_project.hpp"

namespace sqlrun::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using ::testing::StartsWith;

class Invariants : public ::testing::Test {
 protected:
  static constexpr int until_it_fails = 50;

  static std::string source_of(const std::string& schema, const std::string& attributes,
                               const std::string& rule) {
    return "[[" + attributes + "]] CREATE PROC T.test() BEGIN " + rule + " END;\n" + schema;
  }

  /// Both isolations must say the same.
  static TestResult check(const std::string& schema, const std::string& attributes, const std::string& rule,
                          int runs = 2) {
    const std::string source = source_of(schema, "runs=" + std::to_string(runs) + ", " + attributes, rule);
    TestResult result = run_source(source).at(0);
    const TestResult on_copies = run_source(source, Isolation::Copy).at(0);
    EXPECT_EQ(on_copies.outcome, result.outcome);
    EXPECT_EQ(on_copies.message, result.message);
    return result;
  }

  /// Copies are slow, so they get few runs.
  static void holds(const std::string& schema, const std::string& attributes, const std::string& rule,
                    int runs = 8) {
    const auto with_runs = [&](int count) {
      return source_of(schema, "runs=" + std::to_string(count) + ", " + attributes, rule);
    };
    for (const TestResult& result :
         {run_source(with_runs(runs)).at(0), run_source(with_runs(1), Isolation::Copy).at(0)}) {
      EXPECT_EQ(result.outcome, Outcome::Success) << result.message;
      EXPECT_THAT(result.warnings, IsEmpty());
      EXPECT_FALSE(result.asserted_nothing);
    }
  }

  /// The steps after which `query` has a row.
  static std::vector<std::string> steps_to(const std::string& query, const std::string& schema,
                                           const std::string& attributes) {
    const TestResult result = check(schema, attributes, none(query), until_it_fails);
    EXPECT_EQ(result.outcome, Outcome::Failure) << result.message;
    EXPECT_THAT(result.message, Not(HasSubstr("did not happen again")));
    return steps_shown(result);
  }

  static std::string error_of(const std::string& schema, const std::string& attributes,
                              const std::string& rule = none("SELECT 1 WHERE 0")) {
    const TestResult result = check(schema, attributes, rule);
    EXPECT_EQ(result.outcome, Outcome::Error) << result.message;
    return result.message;
  }

  static std::string none(const std::string& query) { return "CALL AssertEmptyTable((" + query + "));"; }

  const std::string one_table_ = "CREATE TABLE t(id INTEGER PRIMARY KEY, n INTEGER NOT NULL, note TEXT);";
};

TEST_F(Invariants, TheRuleIsCheckedBeforeAnyStep) {
  const TestResult result = check(one_table_, "invariant=t", "CALL AssertRowCount(1, 't');");
  EXPECT_EQ(result.outcome, Outcome::Failure);
  EXPECT_THAT(result.message, StartsWith("The invariant does not hold at the start"));
}

TEST_F(Invariants, ValuesShrinkToTheSmallestThatFail) {
  EXPECT_THAT(steps_to("SELECT 1 FROM t WHERE n * 2 > 75", one_table_, "invariant=t"),
              ElementsAre("INSERT INTO t(id, n) VALUES (1, 38);"));
  EXPECT_THAT(
      steps_to("SELECT 1 FROM t WHERE length(note) > 2", one_table_, "invariant=t"),
      ElementsAre(::testing::MatchesRegex(R"(INSERT INTO t\(id, n, note\) VALUES \(1, 0, '...'\);)")));
}

TEST_F(Invariants, ValuesIncludeNullsBoundsAndRepeats) {
  const std::string schema =
      "CREATE TABLE t(id INTEGER PRIMARY KEY, age INTEGER DEFAULT 30 CHECK (age BETWEEN 18 AND 130), email "
      "TEXT);";
  for (const char* condition :
       {"age ISNULL", "age + 0 = 18 + 0", "abs(age - 65) / 65", "length(email) = 0", "email LIKE '%_@_%._%'",
        "email IN (SELECT email FROM t AS other WHERE other.id <> t.id)"})
    EXPECT_THAT(steps_to(std::string("SELECT 1 FROM t WHERE ") + condition, schema, "invariant=t"),
                Not(IsEmpty()));
}

TEST_F(Invariants, AParentHasOnlyItsRequiredColumns) {
  holds(
      "CREATE TABLE top(code TEXT UNIQUE, name TEXT NOT NULL, extra TEXT, rank INTEGER NOT NULL DEFAULT 7);"
      "CREATE TABLE middle(id INTEGER PRIMARY KEY, a TEXT NOT NULL REFERENCES top(code), b TEXT REFERENCES "
      "top(code));"
      "CREATE TABLE t(middle_id INTEGER NOT NULL REFERENCES middle);",
      "invariant=t",
      none("SELECT 1 FROM top WHERE extra NOTNULL OR rank <> 7 UNION SELECT 1 FROM middle WHERE b NOTNULL"));
}

TEST_F(Invariants, AColumnWithNoForeignKeyMayPointAtNothing) {
  EXPECT_THAT(
      steps_to("SELECT 1 FROM pet WHERE owner_id NOT IN (SELECT id FROM owner)",
               "CREATE TABLE owner(id INTEGER PRIMARY KEY); CREATE TABLE pet(owner_id INTEGER NOT NULL);",
               "invariant=pet"),
      ElementsAre("INSERT INTO pet(owner_id) VALUES (1);"));
}

TEST_F(Invariants, ACycleOfDeferredKeysIsAddedInOneTransaction) {
  EXPECT_THAT(steps_to("SELECT 1 FROM team",
                       "CREATE TABLE team(id INTEGER PRIMARY KEY, lead INTEGER NOT NULL REFERENCES person "
                       "DEFERRABLE INITIALLY DEFERRED);"
                       "CREATE TABLE person(id INTEGER PRIMARY KEY, team INTEGER NOT NULL REFERENCES team "
                       "DEFERRABLE INITIALLY DEFERRED);",
                       "invariant=team"),
              ElementsAre("BEGIN;", StartsWith("INSERT INTO "), StartsWith("INSERT INTO "), "COMMIT;"));
}

TEST_F(Invariants, ARowThatMustHaveAParentInItsOwnTableStartsAsItsOwn) {
  EXPECT_THAT(
      steps_to("SELECT 1 FROM t", "CREATE TABLE t(id INTEGER PRIMARY KEY, up INTEGER NOT NULL REFERENCES t);",
               "invariant=t"),
      ElementsAre("INSERT INTO t(id, up) VALUES (1, 1);"));
}

TEST_F(Invariants, ABrokenDeferredKeyIsARefusal) {
  holds(
      "CREATE TABLE p(id INTEGER PRIMARY KEY); CREATE TABLE c(p INTEGER REFERENCES p DEFERRABLE INITIALLY "
      "DEFERRED);",
      "invariant=(p, c)", "CALL AssertForeignKeysValid();");
}

TEST_F(Invariants, ATriggerThatTripsOverAMissingParentIsARefusal) {
  holds(
      "CREATE TABLE p(id INTEGER PRIMARY KEY); CREATE TABLE c(p INTEGER NOT NULL REFERENCES p);"
      "CREATE VIRTUAL TABLE f USING fts5(a, content='');"
      "CREATE TRIGGER a AFTER INSERT ON c WHEN new.p NOT IN (SELECT id FROM p)"
      "BEGIN INSERT INTO f(f, rowid, a) VALUES ('delete', new.p, 'x'); END;",
      "invariant=c", "CALL AssertForeignKeysValid();", 15);
}

TEST_F(Invariants, AwkwardNamesAndTextCanBePasted) {
  const std::string schema =
      R"(CREATE TABLE "order ""x"""("key" TEXT PRIMARY KEY, "a b"); INSERT INTO "order ""x""" VALUES ('it''s' || char(10), 1);)";
  EXPECT_THAT(steps_to(R"(SELECT 1 WHERE NOT EXISTS (SELECT 1 FROM "order ""x"""))", schema,
                       R"(invariant="order ""x""", steps=delete)"),
              ElementsAre(R"(DELETE FROM "order ""x""" WHERE "key" = CAST(x'697427730A' AS TEXT);)"));
}

TEST_F(Invariants, VirtualTemporaryAndAttachedTablesTakeEveryKindOfStep) {
  for (const auto& [schema, table] : std::vector<std::pair<std::string, std::string>>{
           {"CREATE VIRTUAL TABLE t USING fts5(body);", "t"},
           {"CREATE VIRTUAL TABLE t USING fts4(body);", "t"},
           {"CREATE VIRTUAL TABLE t USING rtree(id, low, high);", "t"},
           {"CREATE TABLE t(rowid TEXT, b BLOB, g AS (length(b)));", "t"},
           {"CREATE TABLE t(id BLOB PRIMARY KEY DEFAULT (randomblob(16)), a ANY) STRICT;", "t"},
           {"CREATE PROC T.setup() BEGIN CREATE TEMP TABLE t(a); END;", "t"},
           {"ATTACH ':memory:' AS other; CREATE TABLE other.t(a);", "other.t"}}) {
    SCOPED_TRACE(schema);
    EXPECT_EQ(steps_to("SELECT 1 FROM t LIMIT 1 OFFSET 2", schema, "invariant=" + table).size(), 3);
    holds(schema, "steps=(insert, update, delete, replace), invariant=" + table,
          none("SELECT 1 FROM t LIMIT 1 OFFSET 99"), 2);
  }
}

TEST_F(Invariants, StepsLeaveAloneWhatTriggersComputeUnlessItIsNamed) {
  const std::string schema =
      "CREATE TABLE t(id INTEGER PRIMARY KEY, n INTEGER NOT NULL, twice INTEGER);"
      "CREATE TRIGGER a AFTER INSERT ON t BEGIN UPDATE t SET twice = 2 * new.n WHERE id = new.id; END;"
      "CREATE TRIGGER b AFTER UPDATE OF n ON t BEGIN UPDATE t SET twice = 2 * new.n WHERE id = new.id; END;";
  const std::string wrong = "SELECT 1 FROM t WHERE twice <> 2 * n";
  holds(schema, "invariant=t", none(wrong));
  EXPECT_THAT(steps_to(wrong, schema, "invariant=(t, (twice))"),
              ElementsAre(StartsWith("INSERT"), StartsWith("UPDATE t SET twice")));
  holds(one_table_, "invariant=((t, (n)))", none("SELECT 1 FROM t WHERE note NOTNULL"));
}

TEST_F(Invariants, ACopyOfAnotherColumnIsWrittenUnlessTheRuleNamesThatColumn) {
  const std::string schema =
      "CREATE TABLE t(id INTEGER PRIMARY KEY, price INTEGER NOT NULL, cents INTEGER NOT NULL DEFAULT 0);"
      "CREATE TRIGGER a AFTER UPDATE OF price ON t BEGIN UPDATE t SET cents = new.price WHERE id = new.id; "
      "END;";
  EXPECT_THAT(steps_to("SELECT 1 FROM t WHERE cents = 2", schema, "invariant=t, steps=insert"),
              ElementsAre("INSERT INTO t(id, price, cents) VALUES (1, 0, 2);"));
  holds(schema, "invariant=t", none("SELECT 1 FROM t WHERE cents NOT IN (0, price)"));
}

TEST_F(Invariants, AMoveShrinksToADeleteIfThatIsAllowed) {
  const std::string schema =
      "CREATE TABLE p(id INTEGER PRIMARY KEY, n INTEGER NOT NULL DEFAULT 0);"
      "CREATE TABLE c(id INTEGER PRIMARY KEY, p INTEGER NOT NULL REFERENCES p);"
      "CREATE TRIGGER a AFTER INSERT ON c BEGIN UPDATE p SET n = n + 1 WHERE id = new.p; END;";
  const std::string wrong = "SELECT 1 FROM p WHERE n <> (SELECT count(*) FROM c WHERE c.p = p.id)";
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    EXPECT_THAT(
        steps_shown(run_with_options(source_of(schema, "invariant=c", none(wrong)), {.seed = seed}).at(0)),
        ElementsAre(StartsWith("INSERT INTO p"), StartsWith("INSERT INTO c"), "DELETE FROM c WHERE id = 1;"));
  }
  EXPECT_THAT(steps_to(wrong, schema, "invariant=c, steps=(insert, update)").back(), StartsWith("UPDATE c"));
}

TEST_F(Invariants, ANullThatATriggerWritesToANotNullColumnIsWarnedOf) {
  const auto schema_adding = [](const std::string& amount) {
    return "CREATE TABLE p(id INTEGER PRIMARY KEY, total INTEGER NOT NULL DEFAULT 0);"
           "CREATE TABLE c(p INTEGER NOT NULL REFERENCES p, qty INTEGER NOT NULL, tip INTEGER, seen INTEGER);"
           "CREATE TRIGGER a BEFORE INSERT ON c BEGIN UPDATE p SET total = total + " +
           amount + "; END;";
  };
  const TestResult result = check(schema_adding("new.tip"), "invariant=c", "CALL Assert(1);");
  EXPECT_EQ(result.outcome, Outcome::Success);
  ASSERT_EQ(result.warnings.size(), 1);
  EXPECT_THAT(result.warnings[0].message, AllOf(HasSubstr("insert of c"), HasSubstr("p.total")));
  EXPECT_THAT(result.warnings[0].hint, HasSubstr("INSERT INTO c("));
  // These are NULL only for a step that would be refused anyway.
  holds(schema_adding("new.qty + (SELECT 0 FROM p WHERE id = new.p)"), "invariant=c", "CALL Assert(1);", 15);
}

TEST_F(Invariants, ARefusedStepLeavesNoTrace) {
  for (const std::string action : {"FAIL", "ROLLBACK", "ABORT"}) {
    holds(
        "CREATE TABLE p(id INTEGER PRIMARY KEY); CREATE TABLE t(p INTEGER NOT NULL REFERENCES p, n INTEGER "
        "NOT NULL);"
        "CREATE TRIGGER a AFTER INSERT ON t WHEN new.n % 2 BEGIN SELECT RAISE(" +
            action + ", 'odd'); END;",
        "invariant=t, steps=insert",
        none("SELECT 1 FROM t WHERE n % 2 UNION SELECT 1 FROM p WHERE id NOT IN (SELECT p FROM t)"));
  }
  for (const std::string body : {"INSERT INTO t(n) VALUES (x);", "BEGIN; INSERT INTO t(n) VALUES (x);",
                                 "BEGIN; INSERT INTO t(n) VALUES (x); COMMIT;"}) {
    holds(one_table_ + "CREATE PROC put(x INTEGER NOT NULL) BEGIN IF x % 2 THEN " + body +
              " THROW 'odd'; END IF; INSERT INTO t(n) VALUES (x); END;",
          "invariant=put", none("SELECT 1 FROM t WHERE n % 2"));
  }
}

TEST_F(Invariants, WhatTheRuleDoesIsUndone) {
  const std::string schema = one_table_ + "CREATE TABLE log(a);";
  for (const std::string work :
       {"", "BEGIN; COMMIT;", "CREATE TEMP TABLE copy AS SELECT * FROM t;", "CALL FakeTable('t');",
        "CALL AssertEquals(1, abs(1)); CALL FakeFunction('abs', Returns => 5);",
        "CALL AssertNotEquals('2001-01-01', date()); CALL FreezeTime('2001-01-01');"}) {
    SCOPED_TRACE(work);
    const std::string rule = work + "INSERT INTO log VALUES (1); CALL AssertRowCount(1, 'log');";
    holds(schema, "invariant=t", rule, 1);
    EXPECT_EQ(
        steps_shown(check(schema, "invariant=t", "CALL Assert((SELECT count(*) < 2 FROM t));" + rule)).size(),
        2);
  }
}

TEST_F(Invariants, OutputIsThatOfOneRunOfTheRule) {
  EXPECT_EQ(check(one_table_, "invariant=t", "PRINT 'x'; CALL AssertEmptyTable('t');").output, "x\n");
  EXPECT_EQ(check(one_table_, "invariant=t", "PRINT 'x'; CALL Assert(1);").output, "x\n");
}

TEST_F(Invariants, ARuleThatNeverAssertsIsNoticed) {
  EXPECT_TRUE(check(one_table_, "invariant=t", "SELECT 1;").asserted_nothing);
  holds(one_table_, "invariant=t",
        "IF EXISTS (SELECT 1 FROM t) THEN CALL AssertNotNull((SELECT max(n) FROM t)); END IF;");
}

TEST_F(Invariants, ASubjectThatIsAlwaysRefusedIsAnError) {
  const std::string sealed =
      one_table_ + "CREATE TABLE s(a); CREATE TRIGGER no BEFORE INSERT ON s BEGIN SELECT RAISE(";
  EXPECT_THAT(
      error_of(sealed + "ABORT, 'sealed'); END;", "invariant=(t, s)"),
      AllOf(HasSubstr("No step on s was ever accepted"), HasSubstr("sealed"), Not(HasSubstr("on t"))));
  EXPECT_THAT(error_of(sealed + "IGNORE); END;", "invariant=s"), HasSubstr("it changed no row"));
  EXPECT_THAT(error_of(one_table_, "invariant=t, steps=update"), HasSubstr("there was no row"));
  EXPECT_THAT(error_of("CREATE PROC p() BEGIN THROW 'never'; END;", "invariant=p"),
              HasSubstr("No step on p"));
  EXPECT_THAT(error_of("CREATE VIEW v AS SELECT 1;", "invariant=v"), HasSubstr("no INSTEAD OF trigger"));
}

TEST_F(Invariants, OneRunIsEnoughForEverySubject) {
  const std::string schema = "CREATE TABLE a(x); CREATE TABLE b(x); CREATE TABLE c(x); CREATE TABLE d(x);";
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    EXPECT_EQ(run_with_options(source_of(schema, "invariant=(a, b, c, d), runs=1", "CALL Assert(1);"),
                               {.seed = seed})
                  .at(0)
                  .message,
              "");
  }
}

TEST_F(Invariants, OneRunIsEnoughForEveryKindOfStep) {
  const std::string schema =
      one_table_ +
      "CREATE TABLE log(a); CREATE TRIGGER a AFTER DELETE ON t BEGIN INSERT INTO log VALUES (1); END;";
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const std::string source = source_of(schema, "invariant=t, runs=1", "CALL AssertEmptyTable('log');");
    EXPECT_EQ(run_with_options(source, {.seed = seed}).at(0).outcome, Outcome::Failure) << seed;
  }
}

TEST_F(Invariants, ACallThatNeverChangesARowIsWarnedOf) {
  const TestResult result =
      check(one_table_ + "CREATE PROC p() BEGIN DELETE FROM t; END;", "invariant=p", "CALL Assert(1);");
  EXPECT_EQ(result.outcome, Outcome::Success);
  EXPECT_THAT(result.warnings,
              ElementsAre(::testing::Field(&Diagnostic::message, "no call of p changed a row")));
}

TEST_F(Invariants, AKindOfStepThatAlwaysRaisesIsWarnedOfUnlessItIsByDesign) {
  const std::string trigger = one_table_ + "CREATE TRIGGER a AFTER UPDATE ON t BEGIN SELECT ";
  EXPECT_THAT(check(trigger + "json('{' || new.n); END;", "invariant=t", "CALL Assert(1);").warnings,
              ElementsAre(::testing::Field(&Diagnostic::message,
                                           AllOf(StartsWith("no update of t"), HasSubstr("JSON")))));
  holds(trigger + "RAISE(ABORT, 'append only'); END;", "invariant=t", "CALL Assert(1);");
}

TEST_F(Invariants, ATableThatTookNoInsertIsWarnedOfUnlessATriggerRaises) {
  const std::string trigger = one_table_ +
                              "INSERT INTO t(n) VALUES (1); CREATE TABLE log(a CHECK (a > 0));"
                              "CREATE TRIGGER a AFTER INSERT ON t BEGIN ";
  EXPECT_THAT(check(trigger + "INSERT INTO log VALUES (0); END;", "invariant=t", "CALL Assert(1);").warnings,
              ElementsAre(::testing::Field(&Diagnostic::message, StartsWith("no insert of t was accepted"))));
  holds(trigger + "SELECT RAISE(ABORT, 'closed'); END;", "invariant=t", "CALL Assert(1);", 2);
}

TEST_F(Invariants, AProcedureOfTheTestsClassNeedsNoQualifier) {
  EXPECT_THAT(steps_to("SELECT 1 FROM t",
                       one_table_ + "CREATE PROC T.[put one]() BEGIN INSERT INTO t(n) VALUES (1); END;",
                       "invariant='put one'"),
              ElementsAre(R"(CALL T."put one"();)"));
}

TEST_F(Invariants, ANameThatATableAndAProcedureShareMeansBoth) {
  const std::string schema =
      "CREATE TABLE put(n INTEGER); CREATE PROC put() BEGIN INSERT INTO put VALUES (123456); END;";
  holds(schema, "invariant=put()", none("SELECT 1 FROM put WHERE n ISNULL"));
  holds(schema, "invariant=main.put", none("SELECT 1 FROM put WHERE n = 123000 + 456"));
  EXPECT_EQ(
      steps_to("SELECT 1 FROM put a, put b WHERE a.n ISNULL AND b.n = 123000 + 456", schema, "invariant=put")
          .size(),
      2);
}

TEST_F(Invariants, RowsPassGuardsThatTieThemToTheirParents) {
  const std::string schema =
      "CREATE TABLE team(id INTEGER PRIMARY KEY);"
      "CREATE TABLE person(id INTEGER PRIMARY KEY, team_id INTEGER NOT NULL REFERENCES team, uid TEXT NOT "
      "NULL UNIQUE);"
      "CREATE TABLE pair(team_id INTEGER NOT NULL REFERENCES team, a_id INTEGER NOT NULL REFERENCES person,"
      "                  b_id INTEGER NOT NULL REFERENCES person, a_uid TEXT NOT NULL, CHECK (a_id < b_id));"
      "CREATE TRIGGER guard BEFORE INSERT ON pair BEGIN"
      "  SELECT RAISE(ABORT, 'team') WHERE (SELECT team_id FROM person WHERE id = new.a_id) <> new.team_id"
      "                                 OR (SELECT team_id FROM person WHERE id = new.b_id) <> new.team_id;"
      "  SELECT RAISE(ABORT, 'uid') WHERE (SELECT uid FROM person WHERE id = new.a_id) <> new.a_uid; END;";
  EXPECT_EQ(steps_to("SELECT 1 FROM pair", schema, "invariant=pair").size(), 4);
}

TEST_F(Invariants, AMistakeInAStepIsNotPassedOver) {
  EXPECT_THAT(
      error_of(one_table_ + "CREATE TRIGGER a AFTER DELETE ON t BEGIN DELETE FROM gone; END;", "invariant=t"),
      AllOf(HasSubstr("goes wrong"), HasSubstr("DELETE FROM t WHERE id = 1;"), HasSubstr("no such table")));
  EXPECT_THAT(error_of("CREATE PROC p(n INTEGER) BEGIN IF n > 40 THEN SELECT * FROM gone; END IF; END;",
                       "invariant=p"),
              AllOf(HasSubstr("CALL p(n => 41);"), HasSubstr("no such table: gone")));
}

TEST_F(Invariants, AFailedAssertionInAStepIsAFailureAtItsOwnLine) {
  const TestResult result = check("CREATE PROC p(n INTEGER NOT NULL) BEGIN CALL Assert(n >= 0); END;",
                                  "invariant=p", "CALL Assert(1);");
  EXPECT_EQ(result.outcome, Outcome::Failure);
  EXPECT_THAT(steps_shown(result), ElementsAre("CALL p(n => -1);"));
  EXPECT_THAT(result.trace, ElementsAre(::testing::Field(&CallSite::line, 2)));
}

TEST_F(Invariants, ShapesDefaultsAndOutputsAreGivenToCalls) {
  EXPECT_THAT(steps_to("SELECT 1 FROM t",
                       one_table_ + "CREATE PROC put(LIKE t) BEGIN INSERT INTO t FROM ARGUMENTS; END;",
                       "invariant=put"),
              ElementsAre(StartsWith("CALL put(id_ => 1, n_ => 0, note_ => ")));
  EXPECT_THAT(steps_to("SELECT 1 FROM t",
                       one_table_ + "CREATE PROC put(INOUT x INTEGER NOT NULL, y INTEGER DEFAULT 1) BEGIN "
                                    "INSERT INTO t(n) VALUES (x); END;",
                       "invariant=put"),
              ElementsAre("LET out_x := 0; CALL put(x => out_x);"));
}

TEST_F(Invariants, SetupFixtureDoublesAndCleanupApply) {
  const std::string schema = one_table_ +
                             "CREATE TABLE other(a); DECLARE PROC notify(n INTEGER);"
                             "CREATE PROC put(x INTEGER NOT NULL) BEGIN CALL notify(x); IF x % 2 THEN THROW "
                             "'odd'; END IF; INSERT INTO t(n) VALUES (x); END;"
                             "CREATE PROC T.setup() BEGIN CALL SpyProcedure('notify'); END;"
                             "CREATE PROC T.cleanup() BEGIN PRINT (SELECT count(*) FROM t); END;";
  holds(schema, "fixture=t, invariant=put",
        "CALL AssertRowCount((SELECT count(*) - 2 FROM t), 'notify_SpyProcedureLog');");
  const TestResult result = check(schema, "fixture=t, invariant=put", "CALL AssertRowCount(2, 't');");
  EXPECT_THAT(steps_shown(result), ElementsAre("CALL put(x => 0);"));
  EXPECT_THAT(result.output, HasSubstr("3"));
  EXPECT_THAT(error_of(schema, "fixture=t, invariant=other"),
              HasSubstr("this test's database does not have"));
  EXPECT_THAT(error_of(one_table_ + "CREATE PROC T.setup() BEGIN BEGIN; END;", "invariant=t"),
              HasSubstr("setup left open"));
}

TEST_F(Invariants, AClassGivesItsAttributesToEachTestAndCase) {
  const std::vector<TestResult> results =
      run_source(one_table_ +
                 "[[invariant=t, runs=5]] CREATE TEST CLASS T;"
                 "[[cases=(1, 1000)]] CREATE PROC T.test_a(most INTEGER) BEGIN CALL Assert((SELECT count(*) "
                 "FROM t) <= most); END;"
                 "[[steps=delete]] CREATE PROC T.test_b() BEGIN CALL Assert(1); END;");
  EXPECT_THAT(results, ElementsAre(::testing::Field(&TestResult::outcome, Outcome::Failure),
                                   ::testing::Field(&TestResult::outcome, Outcome::Success),
                                   ::testing::Field(&TestResult::outcome, Outcome::Error)));
}

TEST_F(Invariants, TheSeedChoosesTheSteps) {
  const ScratchFolder folder;
  std::vector<double> sums;
  ProjectOptions project;
  project.sources = {folder.write(
      "t.sql", source_of(one_table_, "invariant=t, runs=2", "SELECT seen(total(n * id)) FROM t;"))};
  project.on_connection = [&](sqlite3* connection) {
    const auto seen = [](sqlite3_context* context, int /*count*/, sqlite3_value** arguments) {
      static_cast<std::vector<double>*>(sqlite3_user_data(context))
          ->push_back(sqlite3_value_double(*arguments));
    };
    sqlite3_create_function(connection, "seen", 1, SQLITE_UTF8, &sums, seen, nullptr, nullptr);
  };
  const sqlite::Engine engine(project, 1);
  const auto sums_with = [&](std::uint64_t seed) {
    const RunOptions options{.seed = seed};
    EXPECT_EQ(engine.make_worker(options)->run(0).outcome, Outcome::Success);
    return std::exchange(sums, {});
  };
  const std::vector<double> first = sums_with(1);
  EXPECT_EQ(sums_with(1), first);
  EXPECT_NE(sums_with(2), first);
}

TEST_F(Invariants, AFailureThatDoesNotRepeatIsStillAFailure) {
  int calls = 0;
  const ScratchFolder folder;
  ProjectOptions project;
  project.sources = {
      folder.write("t.sql", source_of(one_table_, "invariant=t", "CALL Assert(tick() <> 5);"))};
  project.on_connection = [&](sqlite3* connection) {
    const auto tick = [](sqlite3_context* context, int /*count*/, sqlite3_value** /*arguments*/) {
      sqlite3_result_int(context, ++*static_cast<int*>(sqlite3_user_data(context)));
    };
    sqlite3_create_function(connection, "tick", 0, SQLITE_UTF8, &calls, tick, nullptr, nullptr);
  };
  const sqlite::Engine engine(project, 1);
  const RunOptions options;
  const TestResult result = engine.make_worker(options)->run(0);
  EXPECT_EQ(result.outcome, Outcome::Failure);
  EXPECT_THAT(result.message, HasSubstr("did not happen again"));
}

TEST_F(Invariants, ATimeoutShowsTheStepsThatLedToIt) {
  const std::string rule = "WHILE EXISTS (SELECT 1 FROM t) BEGIN CONTINUE; END;";
  const TestResult result = run_source(source_of(one_table_, "invariant=t, timeout=1", rule)).at(0);
  EXPECT_EQ(result.outcome, Outcome::Error);
  EXPECT_THAT(result.message, AllOf(StartsWith("Timed out"), HasSubstr("0 of its 100 runs")));
  EXPECT_THAT(steps_shown(result), ElementsAre(StartsWith("INSERT INTO t")));
}

TEST_F(Invariants, AStopEndsTheSearchWithAnError) {
  std::atomic<bool> stop = false;
  const std::jthread stopper([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    stop = true;
  });
  const TestResult result =
      run_with_options(source_of(one_table_, "invariant=t, runs=1000000000", "CALL Assert(1);"),
                       {.stop = &stop})
          .at(0);
  EXPECT_EQ(result.outcome, Outcome::Error);
  EXPECT_THAT(result.message, HasSubstr("stopped"));
}

TEST_F(Invariants, WrongAttributesAreLocatedLoadErrors) {
  const std::string schema = one_table_ + "CREATE PROC p() BEGIN SELECT 1; END;";
  for (const auto& [attributes, said] : std::vector<std::pair<std::string, std::string>>{
           {"invariant", "1:3: error: wrong value for invariant"},
           {"invariant=()", "1:13: error: the invariant names no table"},
           {"invariant=(t, tt)", "1:17: error: no such table, view or procedure: tt"},
           {"invariant=t()", "no such table, view or procedure: t"},
           {"invariant=(t, 1 + 2)", "1:17: error: this is no name"},
           {"invariant=(t, main.t)", "main.t is named twice"},
           {"invariant=(t, (m))", "t has no column m"},
           {"invariant=AssertEquals", "cannot be a step"},
           {"invariant=t, runs=0", "1:16: error: wrong value for runs"},
           {"invariant=t, runs=2.5", "wrong value for runs"},
           {"invariant=t, runs=-1", "wrong value for runs"},
           {"invariant=t, steps=()", "wrong value for steps"},
           {"invariant=t, steps=(insert, upsert)", "wrong value for steps"},
           {"invariant=p, steps=insert", "steps is for tables"},
           {"runs=5", "runs needs an invariant"}})
    EXPECT_THAT(load_error(source_of(schema, attributes, "CALL Assert(1);")), HasSubstr(said)) << attributes;
  EXPECT_THAT(
      load_error("[[steps=insert]] CREATE TEST CLASS T; CREATE PROC T.test() BEGIN CALL Assert(1); END;"),
      HasSubstr("steps needs an invariant"));
}

}  // namespace
}  // namespace sqlrun::testing
