// Each feature is tried on the SQLite in use. Run this with LD_LIBRARY_PATH on others to check the versions.

#include "db/newer_sqlite.hpp"

#include <gmock/gmock.h>

#include <optional>
#include <string>
#include <vector>

#include "db/connection.hpp"
#include "sql/newer_uses.hpp"

namespace sqlrun::db {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

std::optional<std::string> error_on_small_schema(const std::string& script) {
  Connection connection;
  connection.unrecorded().execute(
      "CREATE TABLE t(a, b CONSTRAINT c CHECK (b > 0)); CREATE VIRTUAL TABLE f USING fts5(a)");
  try {
    connection.unrecorded().execute(script);
  } catch (const SqlError& error) {
    return error.what();
  }
  return std::nullopt;
}

struct Example {
  int release = 0;
  std::string sql;
};

/// SQLite withdrew 3.52, which had most of 3.53.
bool is_in_doubt(const Example& example) { return example.release == 53 && release_in_use().number == 52; }

TEST(NewerSqlite, WhatIsRefusedIsNamedWithItsRelease) {
  const Example examples[] = {
      {39, "SELECT 1 FROM t RIGHT JOIN t u ON 1"},
      {39, "SELECT 1 FROM t NATURAL FULL OUTER JOIN t u"},
      {39, "SELECT 1 IS NOT DISTINCT FROM 2"},
      {39, "SELECT count(*) FROM t HAVING 1"},
      {41, "SELECT unhex('41')"},
      {42, "SELECT json_error_position('1')"},
      {42, "INSERT INTO f(f, rank) VALUES ('secure-delete', 1)"},
      {43, "SELECT octet_length('a')"},
      {43, "SELECT timediff('now', 'now')"},
      {43, "CREATE VIRTUAL TABLE g USING fts5(a, content='', contentless_delete=1)"},
      {43, "INSERT INTO f(f, rank) VALUES ('deletemerge', 1)"},
      {44, "SELECT group_concat(a, ',' order BY a) FROM t"},
      {44, "SELECT CONCAT(1, 2)"},
      {44, "SELECT concat_ws(',', 1)"},
      {44, "CREATE VIEW v AS SELECT string_agg(a, ',') FROM t; SELECT * FROM v"},
      {44, "INSERT INTO f(f) VALUES ('flush')"},
      {45, "CREATE TABLE u(a DEFAULT (jsonb('1'))); INSERT INTO u DEFAULT VALUES"},
      {45, "SELECT jsonb_array()"},
      {45, "SELECT jsonb_extract('1', '$')"},
      {45, "SELECT jsonb_group_array(1)"},
      {45, "SELECT jsonb_group_object('a', 1)"},
      {45, "SELECT jsonb_insert('1')"},
      {45, "SELECT jsonb_object()"},
      {45, "SELECT jsonb_patch('1', '1')"},
      {45, "SELECT jsonb_remove('1')"},
      {45, "SELECT jsonb_replace('1')"},
      {45, "SELECT jsonb_set('1')"},
      {45, "CREATE TABLE u(a CHECK (json_valid(a, 8)))"},
      {45, "CREATE VIRTUAL TABLE g USING fts5(a, tokendata=1)"},
      {45, "CREATE VIRTUAL TABLE g USING fts5(a, tokenize = 'trigram remove_diacritics 1')"},
      {46, "SELECT json_pretty('1')"},
      {46, "CREATE TABLE u(a DEFAULT 1_000)"},
      {46, "SELECT 1 WHERE 0xF_F > 1.0"},
      {47, "CREATE TRIGGER g DELETE ON t BEGIN SELECT RAISE(ABORT, 'a' || old.a); END"},
      {47, "CREATE TRIGGER g DELETE ON t BEGIN SELECT RAISE(ABORT, format('%d', 1)); END"},
      {47, "SELECT fts5_locale('en', 'a')"},
      {47, "SELECT fts5_get_locale(f, 0) FROM f"},
      {47, "CREATE VIRTUAL TABLE g USING fts5(a, locale=1)"},
      {47, "CREATE VIRTUAL TABLE g USING fts5(a, content='', contentless_unindexed=1)"},
      {48, "SELECT if(1, 2, 3)"},
      {48, "SELECT iif(1, 2)"},
      {48, "SELECT fts5_insttoken('a')"},
      {48, "INSERT INTO f(f, rank) VALUES ('insttoken', 1)"},
      {49, "SELECT if(1, 2, 3, 4)"},
      {49, "SELECT iif(1, 2, 3, 4, 5)"},
      {50, "SELECT unistr('a')"},
      {50, "SELECT unistr_quote('a')"},
      {51, "SELECT * FROM jsonb_each('1')"},
      {51, "CREATE VIEW v AS SELECT * FROM jsonb_tree('1'); SELECT * FROM v"},
      {53, "SELECT json_array_insert('[]', '$[0]', 1)"},
      {53, "SELECT jsonb_array_insert('[]', '$[0]', 1)"},
      {53, "ALTER TABLE t ALTER COLUMN a SET NOT NULL"},
      {53, "ALTER TABLE t ALTER a DROP NOT NULL"},
      {53, "ALTER TABLE t ADD CONSTRAINT d CHECK (a > 0)"},
      {53, "ALTER TABLE t ADD CHECK (a > 0)"},
      {53, "ALTER TABLE t DROP CONSTRAINT c"},
      {53, "REINDEX EXPRESSIONS"},
      {53, "CREATE TEMP TRIGGER g INSERT ON t BEGIN DELETE FROM main.t; END"},
  };
  for (const Example& example : examples) {
    SCOPED_TRACE(example.sql);
    EXPECT_FALSE(sql::newer_uses(example.sql, {example.release - 1}).empty());
    EXPECT_TRUE(sql::newer_uses(example.sql, {example.release}).empty());
    if (is_in_doubt(example)) continue;
    const std::optional<std::string> error = error_on_small_schema(example.sql);
    EXPECT_EQ(error.has_value(), release_in_use().number < example.release);
    if (!error) continue;
    EXPECT_EQ(feature_behind(*error, example.sql).value_or(sql::Feature()).release.number, example.release)
        << *error;
  }
}

TEST(NewerSqlite, WhatFailsInSilenceIsFoundWithItsRelease) {
  std::vector<Example> conditions = {
      {42, "unixepoch('subsec') > 0"},
      {42, "DateTime ('now', 'SubSecond') NOTNULL"},
      {42, "printf('%,.1f', 1000) = '1,000.0'"},
      {43, "date('now', '+0001-02-03') NOTNULL"},
      {43, "date('now', '-0001-02-03 04:05') NOTNULL"},
      {46, "julianday('now', '+1 month', 'floor') NOTNULL"},
      {46, "strftime('%Y', 'now', 'ceiling') NOTNULL"},
      {46, "(SELECT 0xF_F) = 255"},
      {47, "'[1, 2]' ->> -1 = 2"},
      {50, "format('%#q', char(1)) = '\\u0001'"},
      {50, "format('%#Q', char(1)) LIKE 'unistr%'"},
      {54, "time('now', 'end of day') NOTNULL"},
      {54, "date('now', 'end of month') NOTNULL"},
      {54, "date('now', 'end of year') NOTNULL"},
      {54, "date('now', 'weekday -1') NOTNULL"},
      {54, "format('%j', 'a') = 'a'"},
      {54, "format('%J', 'a') = '\"a\"'"},
  };
  for (const char letter : std::string("eFIklpPRTu"))
    conditions.push_back({44, std::string("strftime('%Y %") + letter + "') NOTNULL"});
  for (const char letter : std::string("gGUV"))
    conditions.push_back({46, std::string("strftime('%") + letter + "', 'now') NOTNULL"});
  for (const Example& condition : conditions) {
    SCOPED_TRACE(condition.sql);
    EXPECT_EQ(sql::silent_newer_uses(condition.sql, {condition.release - 1}).size(), 1U);
    EXPECT_TRUE(sql::silent_newer_uses(condition.sql, {condition.release}).empty());
    // 3.46 alone raises an error for a negative index.
    const bool holds = !error_on_small_schema("SELECT " + condition.sql) &&
                       is_true(Connection().scalar("SELECT " + condition.sql));
    EXPECT_EQ(holds, release_in_use().number >= condition.release);
  }
}

TEST(NewerSqlite, OldSqlIsNotTakenForNew) {
  for (const char* sql : {
           "SELECT date('-0001-02-03'), date('now', '-1 day', 'weekday 1', '+01:30'), strftime('%%F %H', a)",
           "SELECT 'unixepoch(''subsec'')', floor, nullif(a, 'floor'), format('%,d 100%%j', 1), a - -1, "
           "'a_b'",
           "SELECT iif(1, 2, 3), json_valid(a), count(*) FILTER (WHERE a) OVER (ORDER BY a), x'0F' AS a_b",
           "SELECT concat, (SELECT a ORDER BY a) FROM t LEFT JOIN jsonb_each GROUP BY 1 HAVING 1",
           "CREATE TRIGGER g DELETE ON t BEGIN SELECT RAISE(ABORT, 'a'), RAISE(FAIL, \"b\"), RAISE(IGNORE); "
           "END",
           "CREATE VIRTUAL TABLE g USING fts5(locale, tokenize = 'unicode61 remove_diacritics 2')",
           "ALTER TABLE t ADD COLUMN a CHECK (a > 0); INSERT INTO t(a) VALUES ('flush')",
       }) {
    EXPECT_TRUE(sql::newer_uses(sql, {38}).empty()) << sql;
  }
}

TEST(NewerSqlite, AMistakeIsNotBlamedOnTheRelease) {
  for (const char* sql : {
           "SELECT jsonc(1)",
           "SELECT iif(1)",
           "SELECT * FROM absent WHERE jsonb(1)",
           "SELECT a a a, group_concat(a ORDER BY a) FROM t",
           "ALTER TABLE t ADD CONSTRAINT d FOREIGN KEY (a) REFERENCES t",
           "ALTER TABLE t ALTER COLUMN a TYPE text",
       }) {
    EXPECT_FALSE(feature_behind(error_on_small_schema(sql).value_or(""), sql, {38})) << sql;
  }
}

TEST(NewerSqlite, ACallOutOfSightIsToldFromTheMessage) {
  const auto advice = [](std::string_view message) {
    return advice_on(feature_behind(message, "SELECT * FROM v", {40}).value_or(sql::Feature()));
  };
  EXPECT_THAT(advice("no such function: JSONB"),
              AllOf(HasSubstr("jsonb() needs SQLite 3.45 or later, and this is 3."),
                    HasSubstr("--sqlite LIBRARY"), HasSubstr("CREATE FUNCTION")));
  EXPECT_THAT(advice("no such function: median"), AllOf(HasSubstr("3.51"), HasSubstr("ENABLE_PERCENTILE")));
  EXPECT_THAT(advice("wrong number of arguments to function iif()"), HasSubstr("3.49"));
}

}  // namespace
}  // namespace sqlrun::db
