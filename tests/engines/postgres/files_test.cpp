#include "engines/postgres/code/script.hpp"
#include "engines/postgres/database.hpp"
#include "engines/postgres/engine.hpp"
#include "sqlrun/project.hpp"
#include "support/paths.hpp"

namespace sqlrun::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Files = PostgresTest;

std::vector<std::string> statements_of(const std::string& sql) {
  const postgres::Script script(std::make_shared<source::File>("t.pgsql", sql));
  std::vector<std::string> texts;
  texts.reserve(script.statements.size());
  for (const postgres::Statement& statement : script.statements) texts.emplace_back(statement.text);
  return texts;
}

TEST(Statements, EndOnlyAtSemicolonsOutsideQuotesCommentsAndBodies) {
  for (const std::string whole :
       {"SELECT ';'''", R"(SELECT E'\';')", R"(SELECT '\')", R"(SELECT ";""")", "SELECT $a$ $$;$b$ $a$",
        "SELECT a$b$", "SELECT $1", "SELECT /* ; /* ; */ ; */ 1", "SELECT -- ;\n1",
        "CREATE RULE r AS ON INSERT TO t DO (SELECT 1; SELECT 2)",
        "CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN true THEN 1 END; SELECT 2; END"}) {
    EXPECT_THAT(statements_of(whole + ";; SELECT 0"), ElementsAre(whole, "SELECT 0"));
  }
}

TEST(Statements, KeepWhatIsLeftOpenForTheServerToRefuse) {
  for (const std::string open : {"/* a; b", "'a; b", "$$a; b", "\"a; b"}) {
    EXPECT_THAT(statements_of("SELECT 1; " + open), ElementsAre("SELECT 1", open));
  }
}

TEST_F(Files, AreListedByClassAndStem) {
  folder.write("sub/test_shop_sells_twice.sql", "-- Why.\n" + function_source("test_shop_sells_twice", ""));
  folder.write("schema.sql", "not loaded");
  const auto engine = postgres::make_engine(project);
  ASSERT_EQ(engine->tests().size(), 1U);
  const run::ListedTest& listed = engine->tests()[0];
  EXPECT_EQ(listed.test.test_class, "shop");
  EXPECT_EQ(listed.test.name, "test_shop_sells_twice");
  EXPECT_EQ(listed.alias, "test_shop_sells_twice");
  EXPECT_EQ(listed.test.line, 2);
}

TEST_F(Files, ChangeTheFingerprintOfTheClassesThatLoadThem) {
  write_test("test_a_x", "");
  write_test("test_b_x", "");
  const auto before = postgres::make_engine(project);
  folder.write("help_a.pgsql", "SELECT 1");
  const auto after = postgres::make_engine(project);
  EXPECT_NE(before->tests()[0].class_fingerprint, after->tests()[0].class_fingerprint);
  EXPECT_EQ(before->tests()[1].class_fingerprint, after->tests()[1].class_fingerprint);
}

TEST_F(Files, HelpersLoadByWholeLeadingWordsShortestFirst) {
  for (const std::string prefix :
       {"global", "shop", "shop_cart", "shop_cart_adds", "sho", "shop_ca", "cart"}) {
    folder.write("help_" + prefix + ".pgsql", "DO $$BEGIN RAISE NOTICE '" + prefix + "'; END$$");
  }
  write_test("test_shop_cart_adds", "");
  const std::string expected = "NOTICE: global\nNOTICE: shop\nNOTICE: shop_cart\nNOTICE: shop_cart_adds\n";
  EXPECT_EQ(run_all().at(0).output, expected);
  project.sources = {folder.path() / "test_shop_cart_adds.pgsql"};
  EXPECT_EQ(run_all().at(0).output, expected);
}

TEST_F(Files, AreFoundInTheUsualFoldersElseTheCurrentOne) {
  const auto previous = std::filesystem::current_path();
  std::filesystem::current_path(folder.path());
  project.sources.clear();
  write_test("test_here_x", "");
  folder.write("tests/notes.txt", "");
  EXPECT_EQ(run_all().at(0).test.name, "test_here_x");
  folder.write("tests/test_there_x.pgsql", "");
  EXPECT_THAT(run_all(), ElementsAre(::testing::Field(&TestResult::test,
                                                      ::testing::Field(&TestCase::name, "test_there_x"))));
  std::filesystem::current_path(previous);
}

TEST_F(Files, WithOneStemAreALoadErrorNamingBoth) {
  write_test("test_a_b", "");
  folder.write("sub/test_a_b.sql", "");
  EXPECT_THAT(refusal(), ::testing::AllOf(HasSubstr("test_a_b.pgsql"), HasSubstr("sub/test_a_b.sql")));
}

TEST_F(Files, MustDefineTheirOwnFunction) {
  const std::string complaint = "The file does not define test.test_a_b().";
  EXPECT_THAT(run_file("").message, HasSubstr(complaint));
  EXPECT_THAT(run_file(function_source("test_a_typo", "")).message, HasSubstr(complaint));

  folder.write("help_a.pgsql", function_source("test_a_b", ""));
  EXPECT_THAT(run_file("SELECT 1").message, HasSubstr(complaint));

  folder.write("help_a.pgsql", "");
  query("CREATE SCHEMA test; " + function_source("test_a_b", ""));
  const TestResult stale = run_file("SELECT 1");
  EXPECT_EQ(stale.outcome, Outcome::Error);
  EXPECT_THAT(stale.message, HasSubstr(complaint));
  EXPECT_EQ(run_function("").outcome, Outcome::Success);
}

TEST_F(Files, MayHaveAnyName) {
  const std::string long_name = "test_c_" + std::string(70, 'x');
  folder.write("test_A_Folded.pgsql", function_source("test_A_Folded", "RAISE 'ran';"));
  folder.write("test_b_It's \"odd\"$$.pgsql",
               R"(CREATE FUNCTION "test_b_It's ""odd""$$"() RETURNS bool RETURN false)");
  write_test(long_name, "RAISE 'ran';");
  const auto results = run_all();
  EXPECT_THAT(outcomes(results), ElementsAre(Outcome::Failure, Outcome::Failure, Outcome::Failure));
  EXPECT_THAT(places(results.at(2)), ElementsAre(long_name + ".pgsql:2"));
}

TEST_F(Files, CannotReplaceTheirTestThroughACutName) {
  const std::string name = "test_a_" + std::string(60, 'x');
  folder.write(name + ".pgsql",
               function_source(name, "RAISE 'hidden';") + function_source(name + "_aid", ""));
  EXPECT_THAT(refusal(), HasSubstr("are one name to PostgreSQL"));
}

TEST_F(Files, OptionsOfSqliteAreRefusedByName) {
  options.isolation = Isolation::Copy;
  EXPECT_THAT(refusal(), HasSubstr("--isolation copy is for SQLite only"));
  project.foreign_keys = false;
  EXPECT_THAT(refusal(), HasSubstr("--no-foreign-keys"));
  project.extensions = {"x.so"};
  EXPECT_THAT(refusal(), HasSubstr("--load"));
}

TEST_F(Files, OfTheExamplePassUntilItsTriggerIsDropped) {
  query(repository_file("examples/postgres/schema.sql"));
  project.sources = {repository_root() / "examples/postgres/tests"};
  const Project example(project);
  EXPECT_THAT(outcomes(example.run(example.select(), {.jobs = 1, .strict = true})),
              ElementsAre(Outcome::Success, Outcome::Success, Outcome::Success));
  query("DROP TRIGGER take_from_shelf ON library.loan");
  EXPECT_THAT(outcomes(run_all()), ElementsAre(Outcome::Success, Outcome::Failure, Outcome::Failure));
}

TEST_F(Files, AreWarnedOfATestFunctionThatNothingCalls) {
  const auto warnings = [&](const std::string& body, const std::string& rest) {
    folder.write("test_a_b.pgsql",
                 function_source("test_a_b", body) + function_source("test_a_c", "") + rest);
    return postgres::make_engine(project)->warnings().size();
  };
  EXPECT_EQ(warnings("", ""), 1U);
  EXPECT_EQ(warnings("", "DROP FUNCTION IF EXISTS test.test_a_c();"), 1U);
  EXPECT_EQ(warnings("-- PERFORM test_a_c();", "COMMENT ON FUNCTION test_a_c() IS 'x';"), 1U);
  EXPECT_EQ(warnings("", function_source("idle", "PERFORM test_a_c();")), 1U);
  EXPECT_EQ(warnings("PERFORM test_a_c();", function_source("test_a_b", "")), 1U);
  EXPECT_EQ(warnings("PERFORM test_a_c();", ""), 0U);
  EXPECT_EQ(warnings("PERFORM aid();", function_source("aid", "EXECUTE 'SELECT test_a_c()';")), 0U);
  EXPECT_EQ(warnings("", "SELECT test.test_a_c();"), 0U);
}

TEST(PostgresManual, ShowsOnlyFilesOfTheExample) {
  std::vector<std::string> examples;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(repository_root() / "examples/postgres")) {
    if (entry.is_regular_file()) examples.push_back(repository_file(entry.path()));
  }
  for (const auto* name : {"docs/postgresql.md", "docs/pgtap.md"}) {
    const std::string page = repository_file(name);
    const std::string fence = "```pgsql\n";
    ASSERT_THAT(page, HasSubstr(fence));
    for (std::size_t at = page.find(fence); at != std::string::npos; at = page.find(fence, at)) {
      at += fence.size();
      EXPECT_THAT(examples, ::testing::Contains(page.substr(at, page.find("```", at) - at)));
    }
  }
}

}  // namespace
}  // namespace sqlrun::testing
