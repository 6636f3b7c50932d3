// Tests that use virtual tables see, in either isolation, what a plain SQLite connection would.

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <string>
#include <vector>

#include "db/database.hpp"
#include "db/sqlite.hpp"
#include "support/sql_project.hpp"

namespace sqlrun::sqlite {
namespace {

using Statements = std::vector<std::string>;

const std::string searchable_schema = R"(
  CREATE TABLE note(id INTEGER PRIMARY KEY, body TEXT UNIQUE);
  CREATE TABLE plain(n);
  CREATE VIRTUAL TABLE doc USING fts5(title, body);
  CREATE VIRTUAL TABLE old USING fts4(body);
  CREATE VIRTUAL TABLE spot USING rtree(id, low, high);
  CREATE TRIGGER index_note AFTER INSERT ON note BEGIN INSERT INTO doc VALUES ('note', new.body); END;
  INSERT INTO doc VALUES ('cat', 'x y z'), ('dog', 'cat cat cat'), ('a', 'b'), ('a', 'b'), ('a', 'b');
  INSERT INTO old VALUES ('a');
  INSERT INTO old VALUES ('b');
)";

const std::string fake_abs = "CALL FakeFunction('abs', Returns => 7)";
const std::string look = "look";
const std::string all_that_shows =
    "changes() || ' ' || total_changes() || ' ' || last_insert_rowid() || ' ' || abs(-1) || ' ' ||"
    " ifnull((SELECT rowid FROM doc('cat') ORDER BY rank), '-') || ' ' || (SELECT count(*) FROM doc_data) ||"
    " ' ' || (SELECT count(*) FROM old_segdir) || ' ' || (SELECT count(*) FROM spot)";

const Statements uses_of_virtual_tables = {
    "INSERT INTO plain VALUES (1), (2), (3)",
    "UPDATE plain SET n = n + 1",
    "INSERT INTO note(body) VALUES ('cat')",
    "INSERT INTO doc VALUES ('x', 'y')",
    "DELETE FROM doc WHERE rowid = 3",
    "INSERT INTO doc(doc, rank) VALUES ('rank', 'bm25(100.0, 1.0)')",
    "INSERT INTO doc(doc, rank) VALUES ('automerge', 2)",
    "INSERT INTO doc(doc) VALUES ('optimize')",
    "INSERT INTO old VALUES ('c')",
    "SELECT optimize(old) FROM old LIMIT 1",
    "INSERT INTO spot VALUES (1, 0, 1)",
    "CREATE TEMP TABLE IF NOT EXISTS scratch(n)",
    "CREATE VIRTUAL TABLE IF NOT EXISTS temp.more USING rtree(id, low, high)",
    "BEGIN",
    "COMMIT",
    "ROLLBACK",
    fake_abs,
    look,
    look};

std::string as_test_code(const Statements& statements) {
  std::string code;
  for (const std::string& statement : statements) {
    code += fmt::format("  BEGIN TRY {}; END TRY; BEGIN CATCH PRINT 'error'; END CATCH;\n",
                        statement == look ? "PRINT " + all_that_shows : statement);
  }
  return code;
}

/// What the statements print on a new connection to a new database.
std::string printed_by_plain_sqlite(const Statements& statements) {
  const std::string name = "file:/plain?vfs=memdb";
  constexpr int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_URI;
  db::Database builder(name, flags);
  builder.execute(searchable_schema);
  db::Database plain(name, flags);
  std::string printed;
  for (const std::string& statement : statements) {
    try {
      if (statement == look) {
        db::Statement row(plain, "SELECT " + all_that_shows);
        row.next();
        printed += row.text(0) + "\n";
      } else if (statement == fake_abs) {
        const auto seven = [](sqlite3_context* context, int, sqlite3_value**) {
          sqlite3_result_int(context, 7);
        };
        if (sqlite3_create_function(plain.handle(), "abs", 1, SQLITE_UTF8, nullptr, seven, nullptr,
                                    nullptr) != 0)
          return printed;  // No CATCH takes a double that fails, so the test ends here.
      } else {
        plain.execute(statement);
      }
    } catch (const db::SqlError&) {
      printed += "error\n";
    }
  }
  return printed;
}

Statements some_uses(std::size_t most) {
  const std::size_t count = *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, most + 1));
  return *rc::gen::container<Statements>(count,
                                         rc::gen::resize(100, rc::gen::elementOf(uses_of_virtual_tables)));
}

RC_GTEST_PROP(VirtualTables, RandomTestsSeeWhatAPlainConnectionWould, ()) {
  const Statements setup = some_uses(2);
  std::string source = searchable_schema + "CREATE PROC C.setup() BEGIN\n" + as_test_code(setup) + "END;\n";
  std::vector<std::string> expected;
  for (int test = 0; test < 4; ++test) {
    Statements body = some_uses(5);
    body.push_back(look);
    source += fmt::format("CREATE PROC C.test_{}() BEGIN\n{}END;\n", test, as_test_code(body));
    body.insert(body.begin(), setup.begin(), setup.end());
    expected.push_back(printed_by_plain_sqlite(body));
  }
  RC_LOG() << source;
  for (const Isolation isolation : {Isolation::Transaction, Isolation::Copy}) {
    std::vector<std::string> printed;
    for (const TestResult& result : testing::run_source(source, isolation)) printed.push_back(result.output);
    RC_ASSERT(printed == expected);
  }
}

TEST(VirtualTables, AWriteReadsTheChangesOfTheOneBefore) {
  const TestResult result = testing::run_body(R"(
    INSERT INTO plain VALUES (1), (2);
    INSERT INTO plain SELECT 0 WHERE changes() = 0;
    CALL AssertRowCount(2, 'plain');
    CALL AssertEquals(2, total_changes());)",
                                              searchable_schema);
  EXPECT_EQ(result.outcome, Outcome::Success) << result.message;
}

}  // namespace
}  // namespace sqlrun::sqlite
