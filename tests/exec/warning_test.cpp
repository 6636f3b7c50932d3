#include <gmock/gmock.h>

#include <string>

#include "db/sqlite.hpp"
#include "engines/sqlite/engine.hpp"
#include "support/scratch_folder.hpp"
#include "support/sql_project.hpp"

namespace sqlrun::exec {
namespace {

using ::testing::HasSubstr;

constexpr std::string_view teams = R"(
  CREATE TABLE team(id INTEGER PRIMARY KEY, name TEXT);
  CREATE TABLE member(id INTEGER PRIMARY KEY, team_id REFERENCES team, age YEARS);
  CREATE TABLE note(text);
  CREATE INDEX by_name ON team(name);
  CREATE INDEX by_age ON member(age);
  INSERT INTO team VALUES (1, '1'), (2, '{');
  CREATE PROC takes(a) BEGIN END;
  CREATE PROC checks() BEGIN CALL AssertEquals(1, 2); END;
  CREATE PROC acts_and_checks(n) BEGIN INSERT INTO team VALUES (n, 'x'); CALL AssertRowCount(3, 'team'); END;
  CREATE PROC expects() BEGIN CALL ExpectException(); END;
  CREATE PROC leaves_open() BEGIN BEGIN; END;
  CREATE PROC raises_inside() BEGIN BEGIN; THROW 'x'; END;
)";

TEST(Warning, EachSlipDrawsOneAndItsCureDrawsNone) {
  struct Slip {
    std::string_view body;
    std::string_view says;
    std::string_view cured;
  };
  const Slip slips[] = {
      {"CALL AssertEquals(1, (SELECT id FROM team));", "several rows",
       "CALL AssertEquals(1, (SELECT id FROM team ORDER BY id));"},
      {"CALL takes((VALUES (1), (2)));", "several rows", "CALL takes((VALUES (1)));"},
      {"CALL takes(SELECT 1 UNION SELECT 2);", "several rows",
       "CALL takes(SELECT 1 UNION SELECT 2 LIMIT 1);"},
      {"LET n := 0; CALL Assert((SELECT id FROM team WHERE id > n) = 1);", "several rows",
       "CALL Assert(1 IN (SELECT id FROM team) AND EXISTS (SELECT id FROM team));"},
      {"CALL takes((SELECT count(*) FROM team GROUP BY id));", "several rows",
       "CALL takes((SELECT count(*) FROM team));"},
      {"CALL Assert('1 = 2');", "without quotes", "CALL Assert(1 = 1);"},
      {"CALL Assert(5, (SELECT count(*) FROM team));", "AssertEquals", "LET n := 5; CALL Assert(n, n);"},
      {"CALL AssertNotNull(-5, NULL);", "AssertEquals", "CALL AssertNotNull(-5, 'why');"},
      {"CALL AssertColumn('member', 'age', 'varchar(9) not null');", "Type =>",
       "CALL AssertColumn('member', 'age', Message => 'TEXT');"},
      {"CALL AssertColumn('member', 'id', 'years');", "Type =>",
       "CALL AssertColumn('member', 'id', 'Text is no key');"},
      {"CALL AssertColumn('note', 'text', 'TEXT');", "Type =>", "CALL AssertColumn('note', 'text');"},
      {"CALL AssertColumn('member', 'id', 'age');", "each column",
       "CALL AssertColumn('member', 'id', 'id');"},
      {"CALL AssertForeignKey('member', 'team_id', 'team', 'set null');", "OnDelete => 'SET NULL'",
       "CALL AssertForeignKey('member', 'team_id', 'team', 'no cascade');"},
      {"CALL AssertPrimaryKey('member', 'id', 'age, team_id');", "one string",
       "CALL AssertPrimaryKey('member', 'id', '');"},
      {"CALL AssertUnique('member', 'id', 'age');", "one string", "CALL AssertUnique('member', 'id', 'id');"},
      {"CALL AssertEqualsTable('team', 'main.team', 'name');", "Ignore =>",
       "CALL AssertEqualsTable('team', 'main.team', 'team');"},
      {"CALL AssertEmptyTable('note', 'team');", "each table", "CALL AssertEmptyTable('note', 'note');"},
      {"CALL AssertObjectExists('team', 'name');", "AssertColumn",
       "CALL AssertObjectExists('team', 'is gone');"},
      {"CALL AssertObjectDoesNotExist('x', 'team');", "each object", "CALL AssertEquals(1, 1, 'team');"},
      {"CALL AssertForeignKeysValid('team');", "all tables", "CALL AssertForeignKeysValid('broken');"},
      {"CALL Assert((SELECT count(*) FROM team WHERE id = 1), 0);", "AssertEquals",
       "LET n := 2; CALL Assert(n > 0, 7);"},
      {"LET n := 2; CALL Assert(n, 7);", "AssertEquals", "LET n := 2; CALL Assert(n, Message => 7);"},
      {"CALL AssertColumn('member', 'age', 0);", "Nullable =>",
       "LET n := 0; CALL AssertColumn('member', 'age', n);"},
      {"CALL AssertEqualsTable('team', 'main.team', TRUE);", "Ordered =>",
       "CALL AssertEqualsTable('team', 'main.team', Ordered => 1);"},
      {"CALL AssertForeignKey('member', 'team_id', 'team', 'name');", "parent columns",
       "CALL AssertForeignKey('member', 'team_id', 'team', Message => 'name');"},
      {"CALL AssertUsesIndex('SELECT * FROM team WHERE name = ?', 'by_name', 'by_age');", "each index",
       "CALL AssertUsesIndex('SELECT * FROM team WHERE name = ?', 'by_name', 'team');"},
      {"CALL AssertNoTableScan('SELECT 1', 'SELECT * FROM team');", "each statement",
       "CALL AssertNoTableScan('SELECT 1', 'Select by name');"},
      {"CALL AssertObjectDoesNotExist('gone, team');", "one name",
       "CALL AssertObjectDoesNotExist('[gone, team]');"},
      {"CALL AssertObjectDoesNotExist('team ');", "one name", "CALL AssertObjectDoesNotExist('[team ]');"},
      {"DECLARE c CURSOR FOR SELECT id FROM team; CALL AssertNull(c.id);", "FETCH c;",
       "DECLARE c CURSOR FOR SELECT id FROM member; CALL Assert(NOT c); FETCH c; CALL AssertNull(c.id);"},
      {"CALL ExpectException();\nTHROW 'x';\nCALL AssertEmptyTable('team');", "never ran",
       "CALL ExpectException();\nCALL AssertEmptyTable('note');\nTHROW 'x';\nCALL Fail('not reached');"},
      {"CALL ExpectException();\nCALL takes(json('{'));\nEXPECT ERROR SELECT 1;", "on line 2",
       "IF 1 THEN CALL ExpectException(); END IF;\nTHROW 'x';\nCALL AssertEmptyTable('team');"},
      {R"(CALL AssertEmptyTable((SELECT * FROM team WHERE lower("nmae") = 'x'));)", R"("nmae" is no column)",
       R"(CALL AssertEmptyTable((SELECT * FROM team WHERE "name" = "x" OR "y" = name OR "name" IS NULL));)"},
      {R"(CALL AssertRowCount(0, (SELECT id FROM team WHERE "gone" IS NULL));)", "is no column",
       R"(LET n := 7; CALL AssertRowCount(0, (SELECT id FROM team WHERE "n" IS NULL));)"},
      {R"(LET n := 1; CALL AssertNotNull((SELECT "nmae" FROM team WHERE id = :n));)", "is no column",
       R"(CALL AssertEquals("x", (SELECT "x" AS kind FROM team WHERE "id" = 1), "why");)"},
      {R"(CALL Assert((SELECT total("di") FROM team) = 0);)", "is no column",
       R"(EXPECT ERROR LIKE 'no such table%' CALL Assert((SELECT total("id") FROM taem));)"},
      {"CALL ExpectException();\nTHROW 'x';\nIF 1 THEN CALL checks(); END IF;", "never ran",
       "CALL ExpectException();\nTHROW 'x';\nIF 1 THEN CALL takes(1); END IF;"},
      {"CALL Assert(1 = 1, 1 = 2);", "each check", "CALL Assert(1 = 1, Message => 1 = 2);"},
      {"CALL AssertNotEquals('differ', 2, (SELECT count(*) FROM team));", "message last",
       "CALL AssertNotEquals(3, 2, (SELECT 'differ'));"},
      {"CALL AssertNull(NULL, (SELECT count(*) FROM team));", "each check", "CALL AssertNull(NULL, 'none');"},
      {"CALL AssertNotNull('SELECT name FROM team');", "no quotes", "CALL AssertNotNull('Select a team');"},
      {"CALL AssertRowCount(1, (SELECT count(*) FROM team));", "always one row",
       "CALL AssertRowCount(1, (SELECT count(*) FROM team HAVING count(*) = 2));"},
      {"CALL AssertRowCount(2, 'team', 'id = 1');", "a condition",
       "CALL AssertRowCount(2, 'team', 'id is wrong');"},
      {"CALL ExpectException(); THROW 'x'; CALL Assert(0);", "never ran", "EXPECT ERROR THROW 'x';"},
      {"CALL ExpectException(); CALL acts_and_checks(1);", "never ran",
       "CALL acts_and_checks(3); CALL ExpectException(); CALL acts_and_checks(1);"},
      {"CALL expects(); CALL acts_and_checks(1);", "never ran", "EXPECT ERROR CALL acts_and_checks(1);"},
      {"IF 1 THEN CALL ExpectException(); THROW 'x'; CALL Assert(0); END IF;", "never ran",
       "IF 1 THEN CALL ExpectException(); THROW 'x'; END IF; CALL Assert(0);"},
      {"CALL ExpectException(); IF 1 THEN THROW 'x'; CALL Assert(0); END IF;", "never ran",
       "CALL ExpectException(); IF 1 THEN THROW 'x'; ELSE CALL Assert(0); END IF;"},
      {"CALL ExpectException(); LET n := 0; WHILE 1 BEGIN IF n = 0 THEN THROW 'x'; END IF; CALL Assert(1); "
       "END;",
       "never ran",
       "CALL ExpectException(); LET n := 0; WHILE 1 BEGIN IF n THEN THROW 'x'; END IF; CALL Assert(1); "
       "SET n := 1; END;"},
      {"CALL ExpectException(); BEGIN TRY THROW 'x'; CALL Assert(0); END TRY; BEGIN CATCH THROW; END CATCH;",
       "never ran",
       "CALL ExpectException(); BEGIN TRY THROW 'x'; END TRY; BEGIN CATCH CALL Assert(1); THROW; END CATCH;"},
      {"CALL ExpectException(); EXECUTE IMMEDIATE 'THROW 1; CALL Assert(0)';", "never ran",
       "CALL ExpectException(); EXECUTE IMMEDIATE 'CALL Assert(1); THROW 1';"},
      {"CALL ExpectException(); THROW 'x'; EXECUTE IMMEDIATE 'CALL Assert(0)';", "never ran",
       "CALL ExpectException(); THROW 'x'; PRINT 'CALL Assert(0)';"},
      {"CALL ExpectException(); THROW 'x'; IF 1 THEN CALL Fail(); END IF;", "never ran",
       "CALL ExpectException(); THROW 'x'; IF 1 THEN PRINT 1; END IF; CALL Fail();"},
      {"CALL ExpectException(); CALL AssertEquals(1, json('{'));", "never ran",
       "CALL ExpectException(); SELECT json('{');"},
      {"CALL AssertPrimaryKey('member', 'id', 'missing');", "one string",
       "CALL AssertPrimaryKey('member', 'id', 'Missing.');"},
      {"CALL AssertUnique('member', 'id', 'age, missing');", "one string",
       "LET label := 'first'; CALL AssertUnique('member', 'id', label);"},
      {"CALL AssertColumn('member', 'id', 'MONEY');", "Type =>",
       "CALL AssertColumn('member', 'id', 'member.id');"},
      {"CALL AssertForeignKey('member', 'team_id', 'team', 'code');", "parent columns",
       "CALL AssertForeignKey('member', 'team_id', 'team', 'id');"},
      {"CALL AssertForeignKey('member', 'team_id', 'team', 'age');", "one string",
       "CALL AssertForeignKey('member', 'team_id', 'team', 'team(id)');"},
      {"CALL AssertObjectExists('team', 'missing');", "each object",
       "CALL AssertObjectExists('team', Message => 'missing');"},
      {"CALL AssertUsesIndex('SELECT * FROM team WHERE name = ?', 'by_name', 'by_gone');", "each index",
       "CALL AssertUsesIndex('SELECT * FROM team WHERE name = ?', 'by_name', 'by name');"},
      {"CALL AssertEmptyTable('note', 'membre');", "each table",
       "CALL AssertEmptyTable('note', 'afterwards');"},
      {"CALL AssertRowCount(0, 'note', 'audit_log');", "each table",
       "CALL AssertRowCount(0, 'note', 'notes');"},
      {"CALL ExpectException(Message => 'no stock'); THROW 'x';", "ExpectedMessagePattern",
       "CALL ExpectException(Message => 'no stock', ExpectedMessagePattern => '%'); THROW 'x';"},
      {"CALL ExpectException(Message => '%stock%', ExpectedErrorNumber => 1); THROW 'x';", "only labels",
       "CALL ExpectException(Message => 'no guard', ExpectedErrorNumber => 1); THROW 'x';"},
      {"CALL AssertNotNull('team', 'name');", "Nullable => 0",
       "LET t := 'team'; CALL AssertNotNull(t, 'name');"},
      {"CALL AssertNotNull('team.name');", "never NULL", "CALL AssertNotNull((SELECT 'team.name'));"},
      {"CALL AssertNotEquals(0, 'SELECT count(*) FROM note');", "no quotes",
       "CALL AssertNotEquals('SELECT 1', 'SELECT 2');"},
      {"CALL AssertObjectDoesNotExist('team(name)');", "pragma_table_xinfo",
       "CALL AssertEmptyTable((SELECT * FROM pragma_table_xinfo('team') WHERE name = 'gone'));"},
      {"CALL AssertObjectDoesNotExist('main.team.name');", "no column",
       "CALL AssertObjectDoesNotExist('main.[team.name]');"},
      {"CALL AssertObjectDoesNotExist('te%');", "no pattern", "CALL AssertObjectDoesNotExist('team notes');"},
      {"CALL AssertObjectDoesNotExist('TABLE team');", "one name",
       "CALL AssertObjectDoesNotExist('old-team');"},
      {"CALL takes((WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3) SELECT i FROM n));",
       "several rows",
       "CALL takes((WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3) SELECT max(i) FROM "
       "n));"},
      {"CALL takes((WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 2) SELECT i FROM n));",
       "several rows",
       "CALL takes((WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT -1) SELECT i FROM n WHERE i = "
       "2));"},
      {"CALL takes((SELECT name FROM team WHERE id = (SELECT id FROM team)));", "(SELECT id FROM team) gives",
       "CALL takes((SELECT count(*) FROM (SELECT id FROM team) t WHERE id IN (SELECT id FROM team) AND "
       "(SELECT id FROM team WHERE id = t.id)));"},
      {"CALL takes(1 IN (SELECT (SELECT id FROM team)));", "several rows",
       R"(CALL takes((SELECT (SELECT id FROM team WHERE id <> "n") FROM (SELECT 1 AS n)));)"},
      {"CALL takes(CASE WHEN (SELECT id FROM team) THEN 1 END);", "several rows",
       "CALL takes(CASE WHEN (SELECT count(*) FROM team) = 1 THEN (SELECT id FROM team) END);"},
      {"CALL takes((SELECT 1 UNION ALL VALUES (2)));", "several rows", "CALL takes((VALUES (2)));"},
      {"CALL AssertEqualsTable('team', 'team');", "written alike",
       "CALL AssertEqualsTable((VALUES (1)), (VALUES (1)));"},
      {"LET n := 1; CALL AssertEquals(n, n);", "written alike",
       "CALL AssertEquals('n', 'n'); CALL AssertEquals(TRUE, TRUE);"},
      {"CALL AssertEquals((SELECT count(*) FROM team), (SELECT count(*) FROM team));", "written alike",
       "LET n := 1; CALL AssertEquals(hex(n), hex(n));"},
      {"CALL AssertEmptyTable((SELECT * FROM team WHERE name <> NULL));", "IS NOT NULL",
       "CALL AssertNull((SELECT name = NULL FROM team WHERE name IS NOT NULL AND id = 1));"},
      {"LET n := SELECT count(*) FROM team a JOIN team b ON NULL = b.id; CALL AssertEquals(0, n);",
       "true of no row", "LET x := NULL; CALL AssertEmptyTable((SELECT * FROM team WHERE name = x));"},
      {"CALL Assert(EXISTS (SELECT count(*) FROM note));", "always true",
       "CALL Assert(EXISTS (SELECT count(*) FROM team GROUP BY id) AND EXISTS (SELECT max(id) FROM team "
       "HAVING max(id) > 1));"},
      {"CALL AssertNotNull((SELECT count(*) AS n FROM note));", "never NULL",
       "CALL AssertNotNull((SELECT max(id) FROM team));"},
      {"CALL AssertNotNull(EXISTS (SELECT * FROM note));", "Use Assert",
       "CALL AssertNotNull((SELECT 1 FROM team));"},
      {"CALL AssertEmptyTable((SELECT * FROM pragma_table_info('taem') WHERE name = 'name'));",
       "no such table", "CALL AssertEmptyTable((SELECT * FROM pragma_table_info('gone')));"},
      {"CALL AssertEmptyTable('note', (SELECT id FROM member));", "each check",
       "CALL AssertEmptyTable('note', (SELECT group_concat(text) FROM note));"},
      {"CALL AssertRowCount(2, 'team', 'where id = 1');", "a condition",
       "CALL AssertRowCount(2, 'team', 'Where are they?');"},
      {"CALL AssertNotEquals(1.001, 1, 0.01);", "tolerance",
       "CALL AssertNotEquals(1.001, 1, Message => 0.01);"},
      {"CALL AssertEqualsTable('team', 'main.team', 'ordered');", "Ordered => 1",
       "CALL AssertEqualsTable('team', 'main.team', 'in order');"},
      {"CALL AssertColumn('team', 'name', 'DEFAULT 0');", "DefaultValue",
       "CALL AssertColumn('team', 'name', 'Default lost');"},
      {"CALL AssertForeignKey('member', 'team_id', 'team', 'ON UPDATE CASCADE');", "on_update",
       "CALL AssertForeignKey('member', 'team_id', 'team', 'lost on update');"},
      {"DECLARE got INTEGER; SET got := (SELECT id FROM team); CALL AssertEquals(1, @got);", "several rows",
       "LET one := (SELECT id FROM team); CALL AssertEquals(one, (SELECT id FROM team WHERE id = one));"},
      {"LET got := SELECT id FROM team; IF got <> 1 THEN CALL Fail(); END IF;", "several rows",
       "LET got := SELECT id FROM team; IF got <> 1 THEN PRINT got; END IF;"},
      {R"(LET got := (SELECT "nmae" FROM team WHERE id = 1); CALL AssertNotNull(Actual => got);)",
       "is no column", R"(LET got := (SELECT "name" FROM team WHERE id = 1); CALL AssertNotNull(got);)"},
      {"IF (SELECT id FROM team) = 1 THEN PRINT 1; ELSE CALL Fail(); END IF;", "several rows",
       "IF (SELECT id FROM team) = 1 THEN PRINT 1; END IF;"},
      {"IF (SELECT age FROM member) <> 5 THEN CALL Fail(); END IF;", "IS NOT",
       "IF (SELECT 1 FROM member) THEN CALL Fail(); END IF;"},
      {"DECLARE m TEXT; IF m NOT LIKE 'a%' OR 0 THEN CALL Fail(); END IF;", "is NULL",
       "DECLARE m TEXT; IF m NOT LIKE 'a%' AND m IS NOT NULL THEN CALL Fail(); END IF;"},
      {"CALL Assert(1); RETURN;\nCALL checks();", "on line 2",
       "CALL Assert(1); IF 1 THEN RETURN; END IF; CALL checks();"},
      {"BEGIN TRY SELECT 1; END TRY; BEGIN CATCH CALL AssertLike('a%', error_message()); END CATCH;",
       "raised nothing",
       "BEGIN TRY CALL Assert(1); END TRY; BEGIN CATCH CALL AssertLike('a%', error_message()); END CATCH;"},
      {"BEGIN TRY SELECT 1; END TRY; BEGIN CATCH CALL AssertEquals(19, error_code()); END CATCH;",
       "raised nothing", "BEGIN TRY SELECT 1; END TRY; BEGIN CATCH CALL Fail(error_message()); END CATCH;"},
      {"BEGIN TRY THROW 'x'; CALL checks(); END TRY; BEGIN CATCH PRINT 1; END CATCH;",
       "swallowed an error: x",
       "BEGIN TRY CALL Assert(1); THROW 'x'; CALL Fail(); END TRY; BEGIN CATCH END CATCH;"},
      {"CALL ExpectException(); INSERT INTO team VALUES (1, 'a'); CALL takes(1);", "statement never ran",
       "CALL ExpectException(); INSERT INTO team VALUES (1, 'a'); DROP TABLE note;"},
      {"CALL ExpectException(ExpectedMessagePattern => 'UNIQUE%'); UPDATE team SET id = 1; INSERT INTO team "
       "VALUES (3, 'a');",
       "statement never ran",
       "CALL ExpectException(ExpectedMessagePattern => 'UNIQUE%'); UPDATE team SET id = 1; DELETE FROM "
       "note;"},
      {"CALL ExpectException(); UPDATE team SET id = 1; DELETE FROM note;", "statement never ran",
       "CALL ExpectException(); BEGIN; UPDATE team SET id = 1; DELETE FROM note; COMMIT;"},
      {"LET n := 50; CALL Assert(0 <= n <= 10);", "BETWEEN",
       "LET n := 5; CALL Assert(0 <= n AND n <= 10 AND (n > 1) > 0);"},
      {"CALL leaves_open();", "still open", "CALL leaves_open(); COMMIT;"},
      {"SAVEPOINT s;", "still open", "SAVEPOINT s; RELEASE s;"},
      {"CALL ExpectException(); CALL raises_inside();", "still open",
       "CALL ExpectException(); BEGIN; THROW 'x';"},
  };
  for (const auto& [body, says, cured] : slips) {
    const TestResult slipped = testing::run_body(body, teams);
    EXPECT_EQ(slipped.message, "") << body;
    ASSERT_EQ(slipped.warnings.size(), 1) << body;
    EXPECT_THAT(slipped.warnings[0].message + slipped.warnings[0].hint, HasSubstr(says));
    const TestResult mended = testing::run_body(cured, teams);
    EXPECT_EQ(mended.message, "") << cured;
    EXPECT_TRUE(mended.warnings.empty()) << cured;
  }
}

TEST(Warning, AHelperThatAlsoServesATestOfSuccessSkipsNothing) {
  const std::string helper = "CREATE PROC add(n) BEGIN SELECT json(n);\nCALL Assert(n); END;\n";
  const std::string refused = "CREATE PROC C.test_a() BEGIN CALL ExpectException(); CALL add('{'); END;";
  const auto warnings_beside = [&](const std::string& body) {
    return testing::run_source(helper + refused + "CREATE PROC C.test_b() BEGIN " + body + " END;")
        .at(0)
        .warnings;
  };
  EXPECT_TRUE(warnings_beside("CALL add(1);").empty());
  EXPECT_EQ(warnings_beside("EXPECT ERROR CALL add('{');").at(0).place.line, 2);
  EXPECT_EQ(warnings_beside("CALL ExpectException(); CALL add('[');").size(), 1);
}

TEST(Warning, AnAssertionWhoseArgumentRaisedAssertedNothing) {
  const auto asserted_nothing = [](const std::string& argument) {
    return testing::run_body("BEGIN TRY CALL AssertNotNull(" + argument +
                             "); END TRY; BEGIN CATCH END CATCH;")
        .asserted_nothing;
  };
  EXPECT_TRUE(asserted_nothing("json('{')"));
  EXPECT_FALSE(asserted_nothing("json('{}')"));
}

TEST(Warning, LookingForASecondRowChangesNoResult) {
  EXPECT_EQ(testing::run_body(R"(
    CALL AssertEquals('1', (SELECT json(name) FROM team));
    CALL AssertNull((SELECT id FROM member));
    CALL AssertEquals(9007199254740993, (SELECT CAST(1 AS REAL) WHERE 0 UNION ALL SELECT 9007199254740993));
    CALL AssertEquals(9007199254740993, (SELECT CAST(1 AS REAL) WHERE 0 UNION ALL VALUES (9007199254740993)));
    LET whole := SELECT CAST(1 AS REAL) WHERE 0 UNION SELECT 7;
    CALL AssertEquals('7', whole || '');
    CALL AssertEquals(3, (WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n WHERE i = 3));
    EXPECT ERROR LIKE 'sub-select returns 2 columns%' CALL takes((SELECT * FROM team));)",
                              teams)
                .message,
            "");
}

TEST(Warning, LookingForASecondRowMakesNoCallThatTheApplicationCouldNotice) {
  const testing::ScratchFolder folder;
  ProjectOptions project;
  project.sources = {folder.write("t.sql", R"(CREATE TABLE t(a); INSERT INTO t VALUES (7), (8);
    CREATE VIEW ticking AS SELECT a FROM t WHERE tick();
    CREATE PROC C.test() BEGIN
      IF (SELECT a FROM t WHERE tick()) <> 7 THEN CALL Fail(); END IF;
      CALL AssertEquals(7, (SELECT a FROM ticking));
      CALL AssertEquals(3, tick());
      CALL AssertEquals(7, (SELECT abs(a) FROM t WHERE steady()));
    END;)")};
  int calls = 0;
  project.on_connection = [&](sqlite3* connection) {
    const auto tick = [](sqlite3_context* context, int /*count*/, sqlite3_value** /*arguments*/) {
      sqlite3_result_int(context, ++*static_cast<int*>(sqlite3_user_data(context)));
    };
    sqlite3_create_function(connection, "tick", 0, SQLITE_UTF8, &calls, tick, nullptr, nullptr);
    sqlite3_create_function(connection, "steady", 0, SQLITE_UTF8 | SQLITE_DETERMINISTIC, &calls, tick,
                            nullptr, nullptr);
  };
  const sqlite::Engine engine(project, 1);
  const RunOptions options;
  const TestResult result = engine.make_worker(options)->run(0);
  EXPECT_EQ(result.message, "");
  ASSERT_EQ(result.warnings.size(), 1);
  EXPECT_EQ(result.warnings[0].place.line, 7);
}

TEST(Warning, ComesOnceForALineAndReachesEveryTestOfASharedSetup) {
  for (const Isolation isolation : {Isolation::Transaction, Isolation::Copy}) {
    const std::vector<TestResult> results = testing::run_source(R"(
      CREATE PROC C.setup() BEGIN CREATE TABLE made(a); LET i := 1;
        WHILE i < 4 BEGIN CALL Assert(i || ''); SET i := i + 1; END;
      END;
      CREATE PROC C.test_a() BEGIN END; CREATE PROC C.test_b() BEGIN END; CREATE PROC C.test_c() BEGIN END;
      CREATE PROC C.test_restarted() BEGIN BEGIN; COMMIT; END;)",
                                                                isolation);
    ASSERT_EQ(results.size(), 4);
    for (const TestResult& result : results) {
      ASSERT_EQ(result.warnings.size(), 1) << result.test.name;
      EXPECT_EQ(result.warnings[0].place.file, "t.sql");
      EXPECT_EQ(result.warnings[0].place.line, 3);
    }
  }
}

TEST(Warning, ATransactionOfTheSetupIsNotTheTests) {
  const std::vector<TestResult> results = testing::run_source(R"(
    CREATE PROC C.setup() BEGIN BEGIN; END; CREATE PROC C.cleanup() BEGIN ROLLBACK; END;
    CREATE PROC C.test_inside() BEGIN END; CREATE PROC C.test_anew() BEGIN COMMIT; BEGIN; END;)");
  EXPECT_EQ(results.at(0).warnings.size(), 0);
  EXPECT_EQ(results.at(1).warnings.size(), 1);
}

}  // namespace
}  // namespace sqlrun::exec
