// Holds sqlrun's verdicts to those of pg_prove, which is run on the same scripts.

#include <filesystem>
#include <string>
#include <vector>

#include "engines/postgres/database.hpp"
#include "support/paths.hpp"
#include "support/program.hpp"

namespace sqlrun::testing {
namespace {

class PgProve : public PostgresTest {
 protected:
  PgProve() { query("CREATE EXTENSION pgtap"); }
  ~PgProve() override { std::filesystem::current_path(previous_); }

  /// What it said is left in `log`.
  bool proves(std::vector<std::string> words) {
    words.insert(words.begin(), {"pg_prove", "--norc", "--host", query("SHOW unix_socket_directories"),
                                 "--username", "postgres", "--dbname", database});
    const Finished finished = Process(std::filesystem::current_path(), words).wait();
    log = finished.said();
    EXPECT_THAT(log, ::testing::ContainsRegex("Result: |Bailout called"));
    return finished.status == 0;
  }

  std::string log;

 private:
  std::filesystem::path previous_ = std::filesystem::current_path();
};

TEST_F(PgProve, AgreesOnEachScript) {
  std::filesystem::current_path(repository_root() / "tests/engines/postgres/scripts");
  project.sources = {"."};
  project.postgres.variables = {{"given", "on the command line"}};
  const std::vector<TestResult> results = run_all();
  const auto count = [](const char* name) {
    return std::distance(std::filesystem::directory_iterator(name), {});
  };
  ASSERT_EQ(std::ssize(results), count("pass") + count("fail"));

  options.jobs = 3;
  EXPECT_EQ(outcomes(run_all()), outcomes(results));
  for (const TestResult& result : results) {
    const bool should_pass = result.test.test_class == "pass";
    EXPECT_EQ(!failed(result), should_pass) << result.test.name << "\n"
                                            << result.message << "\n"
                                            << result.output;
    EXPECT_EQ(proves({"--set", "given=on the command line", result.test.file}), should_pass) << log;
  }
}

TEST_F(PgProve, AgreesOnOddTap) {
  const std::vector<std::string> outputs{
      "1..0",
      "1..0 # SKIP no data",
      "1..0\nok",
      "1..1 # SKIP\nok",
      "1..1 \nok",
      " 1..1\nok",
      "1..1\n ok",
      "1..1\nOK",
      "1..1\nok1",
      "1..1\nok.",
      "1..1\nok_",
      "1..1\nok 01",
      "1..1\nok 2",
      "1..2\nok 2\nok 1",
      "ok\n1..2\nok",
      "ok\nok\n1..2",
      "1..1\nok\n1..1",
      "1..1\nnot ok # todo",
      "1..1\nnot ok#TODO:x",
      "1..1\nnot ok # TODOS",
      "1..1\nnot ok # SKIP",
      "1..1\nnot ok 1 - #5 # TODO",
      "1..1\nnot ok 1 - \\#5 # TODO",
      "1..1\nnot ok \\# TODO",
      "1..1\nnot  ok\nok",
      "1..1 todo 1\nnot ok 1",
      "1..1\n    not ok 1\n    1..1\nok 1",
      "1..1\n    ok 1\n    1..1\nnot ok 1",
      "1..1\nok\nBail out!",
      "1..1\n    Bail out! inside\nok",
      "1..1\n# Bail out!\nok",
      "1..1\nok\n# Looks like you failed 1",
      "TAP version 13\n1..1\nok",
      "TAP version 12\n1..1\nok",
      "1..1\nTAP version 13\nok",
      "TAP version 13\npragma +strict\n1..1\nstray\nok",
      "TAP version 13\n1..1\nnot ok\n  ---\n  a: 1\n  ...",
  };
  for (std::size_t at = 0; at < outputs.size(); ++at) {
    folder.write(std::to_string(at) + ".pg", "SELECT plan(1) \\gset\nSELECT $$" + outputs[at] + "$$;");
  }
  const std::vector<TestResult> results = run_all();
  ASSERT_EQ(results.size(), outputs.size());
  for (std::size_t at = 0; at < outputs.size(); ++at) {
    EXPECT_EQ(!failed(results[at]), proves({results[at].test.file})) << outputs[at];
  }
}

TEST_F(PgProve, AgreesOnTheDatabasesFunctions) {
  const auto define = [&](const std::string& name, const std::string& body) {
    query("CREATE FUNCTION " + name + "() RETURNS SETOF text AS $$BEGIN " + body + " END$$ LANGUAGE plpgsql");
  };
  query("CREATE SCHEMA \"My unit\"");
  define("\"My unit\".startup", "CREATE TEMP TABLE log AS SELECT 'startup' AS what;");
  define("\"My unit\".setup_log", "INSERT INTO log VALUES ('setup');");
  define("\"My unit\".teardown", "IF EXISTS (TABLE note) THEN RETURN NEXT fail('left a note'); END IF;");
  define("\"My unit\".\"test_a (fixtures)\"",
         "RETURN NEXT results_eq('TABLE log', ARRAY['startup', 'setup']);");
  define("\"My unit\".test_b", "RETURN NEXT is(1, 2, 'one is two');");
  define("\"My unit\".test_b_raises", "RAISE 'no';");
  define("\"My unit\".test_c_breaks", "PERFORM 1 / 0;");
  define("\"My unit\".test_d_says_nothing", "");
  define("\"My unit\".test_e_untidy", "INSERT INTO note VALUES (1); RETURN NEXT pass();");
  define("public.check_it", "RETURN NEXT pass();");

  project.sources.clear();
  project.postgres = {.runtests = true, .test_schema = "My unit"};
  const std::vector<TestResult> results = run_all();
  ASSERT_EQ(results.size(), 6U);
  EXPECT_EQ(results[0].test.test_class + "." + results[0].test.name, "My unit.test_a (fixtures)");
  EXPECT_EQ(results[0].outcome, Outcome::Success);
  EXPECT_THAT(results[1].message, ::testing::HasSubstr("not ok 1 - one is two"));
  for (const TestResult& result : results) {
    const std::string start = result.test.name.substr(0, result.test.name.find(' '));
    EXPECT_EQ(!failed(result),
              proves({"--runtests", "--schema", "My unit", "--match", "^" + start + "( |$)"}))
        << start;
  }

  project.postgres = {.runtests = true, .match = "^check_it$"};
  EXPECT_THAT(outcomes(run_all()), ::testing::ElementsAre(Outcome::Success));
  project.postgres.match = "^nothing";
  EXPECT_THAT(refusal(),
              ::testing::HasSubstr("found no function that matches '^nothing' on the search path"));
  project.postgres.match = "(";
  EXPECT_THAT(refusal(), ::testing::HasSubstr("invalid regular expression"));
  query("DROP EXTENSION pgtap");
  EXPECT_THAT(refusal(), ::testing::HasSubstr("needs pgTAP"));
}

}  // namespace
}  // namespace sqlrun::testing
