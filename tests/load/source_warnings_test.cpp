#include <gmock/gmock.h>

#include <memory>
#include <string>

#include "engines/sqlite/engine.hpp"
#include "support/loaded_source.hpp"

namespace sqlrun::load {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::vector<std::string> warning_lines(const LoadedProject& project) {
  std::vector<std::string> lines;
  for (const Diagnostic& warning : project.warnings()) lines.push_back(source::render_line(warning));
  return lines;
}

TEST(SourceWarnings, NameEachSlipAndItsCure) {
  const std::pair<std::string_view, std::string_view> slips[] = {
      {"CREATE PROC C.tset_a() BEGIN CALL Fail(); END;", "t.sql:1: C.tset_a asserts, but never runs"},
      {"CREATE PROC C.[tset a]() BEGIN THROW 'x'; END; CREATE PROC C.test() BEGIN END;",
       "never runs: it is no test"},
      {"CREATE PROC [C.test a]() BEGIN EXPECT ERROR THROW 'x'; END;", "outside the brackets"},
      {"CREATE PROC test_a(n) BEGIN CALL test_a(n); CALL Assert(n); END;", "[[cases=...]]"},
      {"CREATE PROC a() BEGIN CALL b(); END; CREATE PROC b() BEGIN CALL Fail(); END;", "a asserts"},
      {"CREATE PROC C.check_a() BEGIN EXECUTE IMMEDIATE 'CALL tSQLt.Fail(' || 1 || ')'; END;",
       "asserts, but"},
      {"CREATE PROC a() BEGIN LET s := 'EXPECT ERROR ' || 'THROW 1'; EXECUTE IMMEDIATE s; END;", "a asserts"},
      {"CREATE PROC a() BEGIN EXECUTE IMMEDIATE 'CALL b()'; END; CREATE PROC b() BEGIN CALL Fail(); END;",
       "a asserts"},
      {"CREATE PROC a() BEGIN EXECUTE IMMEDIATE 'EXECUTE IMMEDIATE ''CALL Fail()'' '; END;", "a asserts"},
      {"--[@tSQLt:SkipTest]('it''s off')\n-- CREATE PROC C.test_a() BEGIN END;\nCREATE PROC C.test_b() BEGIN "
       "END;",
       "t.sql:1: this skip stands above a declaration that is commented out, but applies to C.test_b on line "
       "3"},
      {"[[skip='x']]\n/*\nPROC C.test_a()\nBEGIN END;\n*/\n[[tags=a]] CREATE PROC C.test_b() BEGIN END;",
       "commented out"},
      {"--[@tSQLt:SkipTest]('x')\n/* CREATE TEST CLASS A; */ CREATE TEST CLASS B; CREATE PROC B.test() BEGIN "
       "END;",
       "applies to B"},
      {"CREATE PROC C.test_a() BEGIN END; --[@tSQLt:SkipTest]('x')\nCREATE PROC C.test_b() BEGIN END;",
       "a line of its own"},
      {"CREATE PROC Itmes.setup() BEGIN END; CREATE PROC Items.test() BEGIN END;", "Did you mean 'Items'?"},
      {"CREATE PROC teardown() BEGIN END; CREATE PROC C.test() BEGIN END;",
       "teardown of class t, which has no"},
      {"CREATE PROC C.set_up() BEGIN END; CREATE PROC C.test() BEGIN END;", "Name it C.setup"},
      {"CREATE PROC C.AfterEach() BEGIN CALL Fail(); END; CREATE PROC C.test() BEGIN END;",
       "Name it C.cleanup"},
      {"CREATE PROC C.stup() BEGIN END; CREATE PROC C.test() BEGIN END;", "Name it C.setup"},
      {"CREATE PROC C.SetUpp() BEGIN END; CREATE PROC C.test() BEGIN END;", "Name it C.setup"},
      {"CREATE PROC C.cleanip() BEGIN END; CREATE PROC C.test() BEGIN END;", "Name it C.cleanup"},
      {"CREATE PROC C.tear_dow() BEGIN END; CREATE PROC C.test() BEGIN END;", "Name it C.cleanup"},
      {"CREATE PROC C.before_all() BEGIN END; CREATE PROC C.test() BEGIN END;", "Name it C.setup"},
      {"CREATE PROC [C.SetUp]() BEGIN END; CREATE PROC C.test() BEGIN END;", "outside any brackets"},
      {"[[tags=a]] CREATE TEST CLASS Itmes; CREATE PROC Items.test() BEGIN END;", "class Itmes has no tests"},
      {"[[skip=false]] CREATE PROC C.test() BEGIN END;", "false is taken as the reason to skip"},
      {"-- migrate:up\nSELECT 1;\n-- migrate:down\nSELECT 2;\uFEFF-- migrate:up\nSELECT 3;",
       "t.sql:4: this up marker does not start its line"},
      {"CREATE PROC assertequals(a, b) BEGIN END;", "hides sqlrun's own AssertEquals"},
      {"CREATE PROC C.Fail() BEGIN END; CREATE PROC C.test() BEGIN END;", "C.Fail hides"},
      {"CREATE PROC p(current_date) BEGIN SELECT current_date; END;", "Write :current_date"},
  };
  for (const auto& [source, says] : slips)
    EXPECT_THAT(warning_lines(testing::loaded_source(source)), ElementsAre(HasSubstr(says))) << source;
}

TEST(SourceWarnings, CorrectCodeDrawsNone) {
  EXPECT_THAT(warning_lines(testing::loaded_source(R"(
    CREATE PROC unused() BEGIN SELECT 1; END;
    CREATE PROC Jobs.fail() BEGIN END;
    CREATE PROC dated(current_date) BEGIN SELECT :current_date; END;
    CREATE PROC Shared.setup() BEGIN CALL Assert(1); END;
    CREATE PROC by_string() BEGIN CALL Assert(1); END;
    CREATE PROC test_c_create_tables() BEGIN CREATE TABLE c(a); END;
    CREATE PROC test_c_populate_tables() BEGIN CALL AssertEmptyTable('c'); END;
    CREATE PROC C.setup() BEGIN CALL Shared.setup(); CALL set_up(); END;
    CREATE PROC C.set_up() BEGIN END;
    CREATE PROC Jobs.clean_up() BEGIN END;
    CREATE PROC Jobs.cleanup(days) BEGIN END;
    CREATE PROC C.before(day) BEGIN END;
    CREATE PROC C.setup2() BEGIN END;
    CREATE PROC C.[alter]() BEGIN END;
    CREATE TEST CLASS Helpers;
    [[tags=a]] CREATE TEST CLASS c;
    [[skip='no']] CREATE PROC C.test_later() BEGIN END;
    --[@tSQLt:SkipTest]('CREATE PROC is slow')
    -- Procedure charge(n) is slow, so we create procedures for it later.
    -- Create proc handling is slow too.
    CREATE PROC C.test_slow() BEGIN END;
    CREATE PROC talks() BEGIN PRINT 'CALL Fail()'; LET s := 'We expect error 5, and the call fail ed'; END;
    CREATE PROC C.cleanup() BEGIN CALL Assert(1); END;
    CREATE PROC C.test() BEGIN EXECUTE IMMEDIATE 'CALL by_string()'; END;)")),
              ElementsAre());
}

TEST(SourceWarnings, ASliceIsNotSplitAtItsCommas) {
  const auto warnings_of = [](const char* file, const char* query, const std::string& call) {
    const testing::ScratchFolder folder;
    ProjectOptions sources;
    sources.sources = {folder.write(file, query),
                       folder.write("t.sql", "CREATE PROC T.test() BEGIN CALL " + call + "; END;")};
    const RunOptions options;
    const sqlite::Engine engine(sources, 1);
    const TestResult result = engine.make_worker(options)->run(0);
    EXPECT_EQ(result.message, "");
    return result.warnings.size();
  };
  const char* sqlc = "-- name: Pick :many\nSELECT :label WHERE 1 IN (sqlc.slice(ids));";
  EXPECT_EQ(warnings_of("q.sql", sqlc, "Pick('a', '1,2')"), 1);
  EXPECT_EQ(warnings_of("q.sql", sqlc, "Pick('a', ' [1]')"), 1);
  EXPECT_EQ(warnings_of("q.sql", sqlc, "Pick('a, b', '[1,2]')"), 0);
  EXPECT_EQ(warnings_of("q.sql", sqlc, "Pick('a', json_array('1,2'))"), 0);
  EXPECT_EQ(warnings_of("Q.sq", "pick:\nSELECT 1 WHERE 1 IN :ids;", "Q.pick('1, 2')"), 1);
}

TEST(SourceWarnings, ANamedQueryHidesNoAssertion) {
  const auto run = [](const std::string& body) {
    const testing::ScratchFolder folder;
    ProjectOptions sources;
    sources.sources = {folder.write("jobs.sql", "-- name: Fail :one\nSELECT ?;"),
                       folder.write("t.sql", "CREATE PROC Jobs.test() BEGIN " + body + " END;")};
    const auto project = std::make_shared<const LoadedProject>(sources);
    const RunOptions options;
    return std::pair(sqlite::Engine(project).make_worker(options)->run(0).outcome,
                     project->warnings().size());
  };
  EXPECT_THAT(run("CALL Fail('x');"), ::testing::Pair(Outcome::Failure, 1));
  EXPECT_THAT(run("CALL tSQLt.Fail('x');"), ::testing::Pair(Outcome::Failure, 0));
  EXPECT_THAT(run("CALL AssertEqualsTable((VALUES (7)), (CALL jobs.Fail(7)));"),
              ::testing::Pair(Outcome::Success, 0));
}

}  // namespace
}  // namespace sqlrun::load
