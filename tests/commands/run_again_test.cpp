// RunFailed and RunNew, as the sources change between runs.

#include "api/open_engine.hpp"
#include "commands/command_fixture.hpp"
#include "commands/running/other_tests.hpp"

namespace sqlrun::commands {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

class RunAgain : public CommandTest {
 protected:
  static std::string proc(const std::string& name, int condition) {
    return "CREATE PROC " + name + "() BEGIN CALL Assert(" + std::to_string(condition) + "); END;\n";
  }

  /// The tests that the command runs.
  std::vector<std::string> ran(const char* command = "RunFailed") {
    run({command});
    std::vector<std::string> names;
    for (const TestResult& result : read_results(".sqlrun/results.db")) {
      names.push_back(result.test.test_class + "." + result.test.name);
    }
    return names;
  }

  /// B.test_1 passes and B.test_2 fails.
  void fail_one_of_two() {
    folder_.write("tests/b.sql", proc("B.test_1", 1) + proc("B.test_2", 0));
    EXPECT_EQ(run({"RunAll"}), ExitStatus::Failed);
  }
};

TEST_F(RunAgain, AFailureThatIsNotChosenIsNotDenied) {
  fail_one_of_two();
  EXPECT_EQ(run({"RunFailed", "schema.sql", "tests/a.sql"}), ExitStatus::Passed);
  EXPECT_THAT(out(), ::testing::HasSubstr("among those that these sources and options choose"));
  EXPECT_THAT(ran(), ElementsAre("B.test_2"));
}

TEST_F(RunAgain, AMendedTestRunsAloneAndOnce) {
  fail_one_of_two();
  folder_.write("tests/b.sql", proc("B.test_2", 1) + proc("B.test_1", 1));
  EXPECT_THAT(ran(), ElementsAre("B.test_2"));
  EXPECT_THAT(ran(), IsEmpty());
}

TEST_F(RunAgain, ARenamedTestRunsItsClassThoughAnotherTakesItsName) {
  fail_one_of_two();
  folder_.write("tests/b.sql", proc("B.test_1", 1) + proc("B.test_2", 1) + proc("B.test_3", 0));
  run({"Run", "Items"});
  EXPECT_THAT(ran(), ElementsAre("B.test_1", "B.test_2", "B.test_3"));
  EXPECT_THAT(ran(), ElementsAre("B.test_3"));
}

TEST_F(RunAgain, ATestThatMovesIsFoundAndOneThatIsDeletedIsForgotten) {
  fail_one_of_two();
  folder_.write("tests/b.sql", proc("C.test_2", 0));
  EXPECT_THAT(ran(), ElementsAre("C.test_2"));
  std::filesystem::remove("tests/b.sql");
  EXPECT_THAT(ran(), IsEmpty());
  folder_.write("tests/d.sql", proc("D.test_1", 1));
  EXPECT_THAT(ran(), IsEmpty());
}

TEST_F(RunAgain, ARunOfFewerSourcesForgetsNoFailure) {
  fail_one_of_two();
  EXPECT_EQ(run({"RunAll", "schema.sql", "tests/a.sql"}), ExitStatus::Passed);
  EXPECT_THAT(ran(), ElementsAre("B.test_2"));
  run({"RunAll", "schema.sql", "tests/a.sql"});
  folder_.write("tests/b.sql", proc("C.test_2", 0));
  EXPECT_THAT(ran(), ElementsAre("C.test_2"));
}

TEST_F(RunAgain, BothSeeAChangeInATableOfCases) {
  folder_.write("tests/b.sql",
                "[[cases=item]] CREATE PROC B.test(n) BEGIN CALL AssertNotEquals('bad', n); END;");
  const auto items = [&](const std::string& rows) {
    folder_.write("schema.sql", "CREATE TABLE item(name); INSERT INTO item VALUES ('tea'), " + rows + ";");
  };
  items("('bad'), ('good')");
  run({"RunAll"});
  EXPECT_THAT(ran("RunNew"), IsEmpty());
  items("('good'), ('bad')");
  EXPECT_THAT(ran(), ElementsAre("B.test #1", "B.test #2", "B.test #3"));
  EXPECT_THAT(ran(), ElementsAre("B.test #3"));
  items("('good'), ('worse')");
  EXPECT_THAT(ran("RunNew"), ElementsAre("B.test #1", "B.test #2", "B.test #3"));
}

TEST_F(RunAgain, AClassIsNewWhenAnythingThatItCallsHasChanged) {
  folder_.write("tests/b.sql", R"(
    CREATE PROC outer() BEGIN CALL inner(); END;
    CREATE PROC B.test() BEGIN CALL outer(); END;
    CREATE PROC C.setup() BEGIN EXECUTE IMMEDIATE 'CALL Shared.fill()'; END;
    CREATE PROC test_made_create_tables() BEGIN CALL inner(); END;
    CREATE PROC test_made_populate_tables() BEGIN END;
    [[fixture=made]] )" + proc("D.test", 1) +
                                   proc("C.test", 1));
  const auto helpers = [&](int inner, int fill, const std::string& unused) {
    folder_.write("tests/helpers.sql", proc("inner", inner) + proc("Shared.fill", fill) + unused);
  };
  helpers(1, 1, "");
  EXPECT_EQ(run({"RunAll"}), ExitStatus::Passed);
  helpers(1, 1, "CREATE PROC unused() BEGIN END;");
  EXPECT_THAT(ran("RunNew"), IsEmpty());
  helpers(2, 1, "");
  EXPECT_THAT(ran("RunNew"), ElementsAre("B.test", "D.test"));
  helpers(2, 2, "");
  EXPECT_THAT(ran("RunNew"), ElementsAre("C.test"));
}

TEST_F(RunAgain, WhatFailFastLeftUnrunRunsButNotASkippedTest) {
  folder_.write("tests/b.sql",
                "[[skip='later']]" + proc("B.test_0", 0) + proc("B.test_1", 0) + proc("B.test_2", 1));
  run({"RunAll", "--fail-fast", "-j1"});
  EXPECT_THAT(ran(), ElementsAre("B.test_1", "B.test_2"));
}

TEST_F(RunAgain, ALoadErrorLeavesUnrunWhatTheCommandWouldHaveRun) {
  fail_one_of_two();
  const auto fail_to_load = [&](const char* command) {
    folder_.write("tests/c.sql", "CREATE PROC oops(");
    EXPECT_EQ(run({command}), ExitStatus::CouldNotRun);
    folder_.write("tests/c.sql", "");
  };
  fail_to_load("RunFailed");
  run({"Run", "Nothing"});
  EXPECT_THAT(ran(), ElementsAre("B.test_2"));
  fail_to_load("RunAll");
  fail_to_load("RunFailed");
  EXPECT_THAT(ran(), ElementsAre("Items.test_name", "B.test_1", "B.test_2"));
}

TEST_F(RunAgain, OtherTestsNeitherAddToTheirMemoryNorTakeFromIt) {
  fail_one_of_two();
  folder_.write("other.sql", proc("B.test_1", 0) + proc("B.test_2", 1));
  Settings settings{.project = {.sources = {"other.sql"}}};
  settings.run.on_diagnostic = [](const Diagnostic&) {};
  const auto load = [](const Settings& given) { return api::open_engine(given.project, 1); };
  EXPECT_EQ(run_other_tests(settings, front_, load), ExitStatus::Failed);
  settings.project.sources = {"absent.sql"};
  EXPECT_THROW(run_other_tests(settings, front_, load), Error);
  EXPECT_THAT(ran("RunNew"), IsEmpty());
  EXPECT_THAT(ran(), ElementsAre("B.test_2"));
}

}  // namespace
}  // namespace sqlrun::commands
