// AssertSnapshot and --update-snapshots, as a user runs them.

#include <algorithm>
#include <filesystem>

#include "commands/command_fixture.hpp"
#include "commands/watcher.hpp"
#include "db/connection.hpp"

namespace sqlrun::commands {
namespace {

using ::testing::HasSubstr;

class SnapshotCommands : public CommandTest {
 protected:
  static constexpr const char* snap = "CALL AssertSnapshot('item');";

  static std::string test(const std::string& name, const std::string& body = snap) {
    return "CREATE PROC " + name + "() BEGIN " + body + " END;\n";
  }

  static std::vector<std::string> snapshots() {
    std::vector<std::string> files;
    std::error_code missing;
    for (const auto& entry : std::filesystem::directory_iterator("tests/__snapshots__", missing))
      files.push_back(entry.path());
    std::ranges::sort(files);
    return files;
  }

  /// How many snapshots there are afterwards.
  std::size_t update(std::vector<std::string> words = {"RunAll"}) {
    words.emplace_back("--update-snapshots");
    EXPECT_NE(run(words), ExitStatus::CouldNotRun) << err();
    return snapshots().size();
  }

  void stock(const std::string& rows) {
    folder_.write("schema.sql",
                  "CREATE TABLE item(name TEXT NOT NULL); INSERT INTO item VALUES " + rows + ";");
  }
};

TEST_F(SnapshotCommands, OnlyAnUpdateWritesAndAChangeShowsAsADiff) {
  folder_.write("tests/b.sql", test("B.[test ../a/b]"));
  EXPECT_EQ(run({"RunAll"}), ExitStatus::Failed);
  EXPECT_THAT(out(), HasSubstr("(Failure) There is no snapshot tests/__snapshots__/b-test_a_b-"));
  EXPECT_TRUE(snapshots().empty());
  EXPECT_EQ(update(), 1);
  EXPECT_THAT(err(), HasSubstr("1 written, 0 unchanged, 0 removed"));
  EXPECT_EQ(run({"RunAll", "--strict"}), ExitStatus::Passed);
  update();
  EXPECT_THAT(err(), HasSubstr("0 written, 1 unchanged"));

  stock("('tea'), ('oolong')");
  EXPECT_EQ(run({"Run", "B"}), ExitStatus::Failed);
  EXPECT_THAT(out(), HasSubstr("|>  | 'oolong' |"));
  folder_.write("tests/b.sql", test("B.[test ../a/b]", "CALL AssertSnapshot((SELECT 'tea' AS title));"));
  EXPECT_EQ(run({"Run", "B"}), ExitStatus::Failed);
  EXPECT_THAT(out(), HasSubstr("but was: title"));
}

TEST_F(SnapshotCommands, OrderCountsOnlyIfAsked) {
  folder_.write("tests/b.sql", test("B.test") + test("C.test", "CALL AssertSnapshot('item', Ordered => 1);"));
  stock("('tea'), ('oolong')");
  update();
  stock("('oolong'), ('tea')");
  EXPECT_EQ(run({"Run", "B"}), ExitStatus::Passed);
  EXPECT_EQ(run({"Run", "C"}), ExitStatus::Failed);
}

TEST_F(SnapshotCommands, EachCaseCallAndSharedSetupHasItsOwnInEveryMode) {
  folder_.write("tests/b.sql", R"(
    CREATE PROC B.setup() BEGIN CREATE TABLE made(a); CALL AssertSnapshot('made', Name => 'start'); END;
    [[cases=(1, 2, 3, 4)]] CREATE PROC B.test(n) BEGIN
      CALL AssertSnapshot((SELECT n));
      IF n = 4 THEN BEGIN; COMMIT; END IF;
      CALL AssertSnapshot((SELECT -n));
    END;)");
  EXPECT_EQ(update({"RunAll", "-j", "3"}), 12);
  EXPECT_EQ(run({"RunAll", "-j", "1"}), ExitStatus::Passed) << out();
  EXPECT_EQ(run({"RunAll", "--isolation", "copy"}), ExitStatus::Passed);
  EXPECT_EQ(update({"RunAll", "-j", "1", "--coverage"}), 12);
  EXPECT_THAT(err(), HasSubstr("0 written, 12 unchanged"));
}

TEST_F(SnapshotCommands, MisuseIsAnErrorAndATestThatFailsWritesNothing) {
  const std::string named = "CALL AssertSnapshot('item', Name => 'a');";
  folder_.write("tests/b.sql", test("B.test_twice", named + named) +
                                   test("B.test_fails", named + "CALL Fail();") +
                                   test("test_F_create_tables", "CALL AssertSnapshot((SELECT 1));") +
                                   test("test_F_populate_tables", "") + test("F.test", "CALL Assert(1);"));
  EXPECT_EQ(update(), 0);
  EXPECT_THAT(out(), HasSubstr("(Error) This test already has a snapshot named 'a'"));
  EXPECT_THAT(out(), HasSubstr("(Error) In the fixture: AssertSnapshot cannot be used"));
}

TEST_F(SnapshotCommands, AnInvariantCannotTakeOne) {
  folder_.write("tests/b.sql", "[[invariant=item]]" + test("B.test"));
  EXPECT_EQ(update(), 0);
  EXPECT_THAT(out(), HasSubstr("(Error) "));
  EXPECT_THAT(out(), HasSubstr("AssertSnapshot cannot be used in an invariant"));
}

TEST_F(SnapshotCommands, OnlyAWholeRunRemoves) {
  folder_.write("tests/b.sql", test("B.test_old") + test("B.test"));
  EXPECT_EQ(update(), 2);
  folder_.write("tests/b.sql", "[[tags=a]]" + test("B.test"));
  folder_.write("tests/c.sql", failing);
  const std::vector<std::string> partial_runs[] = {{"Run", "*"},
                                                   {"RunFailed"},
                                                   {"RunNew"},
                                                   {"RunAll", "--tag", "a"},
                                                   {"RunAll", "--exclude-tag", "a"},
                                                   {"RunAll", "--shard", "1/2"},
                                                   {"RunAll", "--fail-fast"},
                                                   {"RunAll", "schema.sql", "tests/a.sql"}};
  for (const std::vector<std::string>& words : partial_runs) EXPECT_EQ(update(words), 2) << words.back();
  run({"RunAll"});
  EXPECT_EQ(snapshots().size(), 2);
  EXPECT_EQ(update(), 1);
  EXPECT_THAT(err(), HasSubstr("Removed tests/__snapshots__/b-test_old-"));
}

TEST_F(SnapshotCommands, ATestThatDoesNotPassKeepsItsSnapshots) {
  folder_.write("tests/b.sql", test("B.test_a") + test("B.test_b") + test("B.test_c") +
                                   "[[cases=(1, 2)]] CREATE PROC B.test_d(n) BEGIN " + snap + " END;");
  EXPECT_EQ(update(), 5);
  folder_.write("tests/b.sql", "[[skip='later']]" + test("B.test_a") + test("B.test_b", "CALL Fail();") +
                                   test("B.test_c", "THROW 'early';") + "CREATE PROC B.test_d(n) BEGIN END;");
  EXPECT_EQ(update(), 5);
}

TEST_F(SnapshotCommands, ThoseOfAFileThatIsGoneOrHasNoTestAreRemovedButNoOtherFile) {
  folder_.write("tests/b.sql", test("B.test"));
  folder_.write("tests/c.sql", test("C.test"));
  folder_.write("tests/__snapshots__/of_another_tool.snap", "exports = 1");
  EXPECT_EQ(update(), 3);
  std::filesystem::remove("tests/b.sql");
  folder_.write("tests/c.sql", test("helper", ""));
  update();
  EXPECT_THAT(snapshots(), ::testing::ElementsAre("tests/__snapshots__/of_another_tool.snap"));
}

TEST_F(SnapshotCommands, ACopyOrAFileRenamedByHandIsNotRemoved) {
  folder_.write("tests/b.sql",
                test("B.test_1", std::string(snap) + snap + "CALL AssertSnapshot('item', Name => 7);"));
  EXPECT_EQ(update(), 3);
  std::filesystem::copy_file(snapshots().at(0), "tests/__snapshots__/as-it-was.snap");
  folder_.write("tests/b.sql", "");
  update();
  EXPECT_THAT(snapshots(), ::testing::ElementsAre("tests/__snapshots__/as-it-was.snap"));
}

TEST_F(SnapshotCommands, AChangeOfLetterCaseLosesNoSnapshot) {
  folder_.write("tests/Big.sql", test("B.test"));
  update();
  std::filesystem::rename("tests/Big.sql", "tests/big.sql");
  EXPECT_EQ(update({"RunAll", "schema.sql", "tests/a.sql"}), 1);
  EXPECT_EQ(update(), 1);
  EXPECT_THAT(folder_.read(snapshots().at(0)), HasSubstr("'big.sql'"));
}

TEST_F(SnapshotCommands, ColumnsAreStoredAsTheyWereWritten) {
  const auto with_rows = [](const std::string& rows) {
    return "CREATE PROC p() BEGIN VALUES " + rows + "; END;" +
           test("B.test",
                "LET n := 1; CALL AssertSnapshot((SELECT n + 1, (SELECT max(column1) FROM (CALL p()))));");
  };
  folder_.write("tests/b.sql", with_rows("(5)"));
  update();
  EXPECT_THAT(folder_.read(snapshots().at(0)),
              HasSubstr("'n + 1', '(SELECT max(column1) FROM (CALL p()))'\n2, 5"));
  folder_.write("tests/b.sql", with_rows("(5), (4)"));
  EXPECT_EQ(run({"RunAll"}), ExitStatus::Passed) << out();
}

TEST_F(SnapshotCommands, NothingIsWrittenOrRemovedThroughALink) {
  folder_.write("tests/b.sql", test("B.test"));
  update();
  const std::string file = snapshots().at(0);
  std::filesystem::remove(file);
  std::filesystem::create_symlink(folder_.write("precious", "kept"), file);
  update();
  EXPECT_EQ(folder_.read("precious"), "kept");
  EXPECT_EQ(run({"RunAll"}), ExitStatus::Passed);

  std::filesystem::rename("tests/__snapshots__", "elsewhere");
  std::filesystem::create_directory_symlink("../elsewhere", "tests/__snapshots__");
  EXPECT_EQ(run({"RunAll"}), ExitStatus::Passed);
  folder_.write("tests/b.sql", test("B.test_new"));
  update();
  EXPECT_THAT(out(), HasSubstr("its folder is a link"));
  EXPECT_THAT(snapshots(), ::testing::ElementsAre(file));
}

TEST_F(SnapshotCommands, ADamagedFileIsAnErrorThatNoExpectationMeets) {
  folder_.write("tests/b.sql", test("B.test"));
  update();
  const std::string file = snapshots().at(0);
  folder_.write(file, folder_.read(file) + "'cut");
  folder_.write("tests/b.sql", test("B.test", std::string("EXPECT ERROR LIKE '%' ") + snap));
  EXPECT_EQ(run({"RunAll"}), ExitStatus::Failed);
  EXPECT_THAT(out(), HasSubstr("(Error) The snapshot " + file + ":5 cannot be read: a quote is not closed"));
  folder_.write("tests/b.sql", test("B.test"));
  update();
  EXPECT_EQ(run({"RunAll"}), ExitStatus::Passed);
}

TEST_F(SnapshotCommands, AnInstalledTestComparesButNeverWrites) {
  folder_.write("tests/b.sql", test("B.test"));
  update();
  db::Connection database;
  database.execute("CREATE TABLE item AS SELECT 'oolong' AS name");
  database.save("app.db");
  ASSERT_EQ(run({"Install", "--db", "app.db", "tests/b.sql"}), ExitStatus::Passed) << err();
  folder_.write("tests/b.sql", test("B.test") + test("B.test_later"));
  EXPECT_EQ(update(), 2);
  folder_.write("tests/c.sql", "");
  EXPECT_EQ(update({"RunAll", "--db", "app.db", "tests/c.sql"}), 2);
  EXPECT_THAT(out(), HasSubstr("'oolong'"));
  EXPECT_THAT(out(), HasSubstr("an installed test writes nothing"));
}

TEST_F(SnapshotCommands, ASnapshotKillsMutantsAndIsNotChangedByThem) {
  folder_.write("schema.sql", "CREATE VIEW item AS SELECT 3 - 1 AS n;");
  folder_.write("tests/a.sql", test("B.test"));
  update();
  const std::string before = folder_.read(snapshots().at(0));
  EXPECT_EQ(run({"Mutate", "--min-score", "100"}), ExitStatus::Passed) << out() << err();
  EXPECT_EQ(run({"Mutate", "--update-snapshots"}), ExitStatus::CouldNotRun);
  EXPECT_EQ(folder_.read(snapshots().at(0)), before);
}

TEST_F(SnapshotCommands, RunNewAndTheWatcherSeeAChangedFile) {
  folder_.write("tests/b.sql", test("B.test"));
  update();
  run({"RunAll"});
  run({"RunNew"});
  EXPECT_THAT(out(), HasSubstr("No tests to run"));
  const Watcher watcher{Settings()};
  folder_.write(snapshots().at(0), folder_.read(snapshots().at(0)) + "'oolong'\n");
  EXPECT_EQ(run({"RunNew"}), ExitStatus::Failed);
  watcher.wait(front_.stop);  // It returns only after a change.
}

TEST_F(SnapshotCommands, UpdatingOnEveryRunIsRefused) {
  folder_.write("tests/b.sql", test("B.test"));
  EXPECT_EQ(run({"RunAll", "--update-snapshots", "--watch"}), ExitStatus::CouldNotRun);
  folder_.write("sqlrun.toml", "update_snapshots = true\n");
  EXPECT_EQ(run({"RunAll"}), ExitStatus::CouldNotRun);
  EXPECT_THAT(err(), HasSubstr("sqlrun.toml:1:1: error: 'update-snapshots' cannot be set here"));
  EXPECT_TRUE(snapshots().empty());
}

}  // namespace
}  // namespace sqlrun::commands
