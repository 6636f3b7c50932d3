#include <gmock/gmock.h>

#include <string>

#include "support/sql_project.hpp"

namespace sqlrun::exec {
namespace {

using ::testing::EndsWith;
using ::testing::StartsWith;

constexpr std::string_view things_to_print = R"(
  CREATE TABLE item(id, name);
  INSERT INTO item VALUES (1, '1'), (2, '{' || char(10));
  CREATE PROC items(most) BEGIN SELECT * FROM item WHERE id <= most; END;
  CREATE PROC counted() BEGIN INSERT INTO item VALUES (3, 'c'); SELECT count(*) FROM item; END;
)";

std::string output_of(const std::string& body) {
  const TestResult result = testing::run_body(body, things_to_print);
  EXPECT_EQ(result.message, "") << body;
  return result.output;
}

TEST(Print, OneValueIsPrintedAsItIs) {
  const std::pair<std::string, std::string> values[] = {
      {"'item'", "item"},
      {"(SELECT name FROM item WHERE id = 1)", "1"},
      {"SELECT x'00'", "x'00'"},
      {"(SELECT name FROM item WHERE 0)", "NULL"},
      {"(SELECT id FROM item) || '!'", "1!"},
      {"(CALL counted())", "3"},
      {"(SELECT 1 + (CALL counted()))", "4"},
      {"(SELECT json(name) FROM item)", "1"},
      {"(WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n WHERE i = 3)", "3"},
  };
  for (const auto& [expression, printed] : values)
    EXPECT_EQ(output_of("PRINT " + expression + ";"), printed + "\n");
}

TEST(Print, RowsAreDrawnAsATable) {
  const std::string both = "| id | name  |\n+----+-------+\n| 1  | '1'   |\n| 2  | '{\\n' |\n2 rows.\n";
  EXPECT_EQ(output_of("PRINT (SELECT * FROM item);"), both);
  EXPECT_EQ(output_of("LET n := 2; PRINT SELECT * FROM item WHERE id <= n;"), both);
  EXPECT_EQ(output_of("PRINT (CALL items(2));"), both);
  EXPECT_EQ(output_of("PRINT (SELECT * FROM (CALL items(2)));"), both);
  EXPECT_EQ(output_of("PRINT (CALL items(0));"), "| id | name |\n+----+------+\n0 rows.\n");
  EXPECT_EQ(output_of("PRINT (VALUES (7), (NULL));"),
            "| column1 |\n+---------+\n| 7       |\n| NULL    |\n2 rows.\n");
  EXPECT_THAT(
      output_of("PRINT (WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 60) SELECT i FROM n);"),
      EndsWith("| 50 |\n60 rows; 10 not shown.\n"));
}

TEST(Print, AColumnIsHeadedAsItWasWritten) {
  const std::pair<std::string, std::string> headings[] = {
      {"SELECT DISTINCT n+1, *, :n * id FROM item", "| n+1 | id | name  | :n * id |"},
      {"SELECT (CALL counted()), n + 1 AS [a?1], 1 AS [paid?]", "| (CALL counted()) | a?1 | paid? |"},
      {"SELECT * FROM (SELECT 1 AS a, n + 1)", "| a | column2 |"},
  };
  for (const auto& [query, heading] : headings)
    EXPECT_THAT(output_of("LET n := 2; PRINT (" + query + ");"), StartsWith(heading));
}

TEST(Print, TheRowsBeforeAnErrorInOneColumnAreShown) {
  EXPECT_THAT(output_of("PRINT (SELECT json(column1) AS j FROM (VALUES (1), (2), ('{')));"),
              EndsWith("| '2' |\n2 rows. The next raised an error: malformed JSON\n"));
}

TEST(Print, RaisesWhatItsQueryRaisesAndWritesNothing) {
  EXPECT_EQ(output_of(R"(
    EXPECT ERROR LIKE '%JSON%' PRINT (SELECT id, json(name) FROM item);
    EXPECT ERROR LIKE 'no such table%' PRINT (SELECT * FROM gone);
    EXPECT ERROR LIKE '%syntax error%' EXECUTE IMMEDIATE 'PRINT (WITH a AS (SELECT 1) DELETE FROM item)';
    CALL AssertRowCount(2, 'item');)"),
            "");
}

}  // namespace
}  // namespace sqlrun::exec
