// --sqlite, and what the reports say of the SQLite in use.

#include <dlfcn.h>

#include <fstream>
#include <sstream>

#include "db/sqlite.hpp"
#include "runner/small_project.hpp"

namespace sqlrun::testing {
namespace {

class OtherSqlite : public SmallProject {
 protected:
  /// Writes mine.so: the system's SQLite, with `to` in place of each `from` of the same length.
  void write_library(const std::string& from, const std::string& to) const {
    Dl_info found{};
    ASSERT_NE(dladdr(sqlite3_sourceid(), &found), 0);
    std::ostringstream file;
    file << std::ifstream(found.dli_fname).rdbuf();
    std::string bytes = file.str();
    for (auto at = bytes.find(from); at != std::string::npos; at = bytes.find(from, at + 1))
      bytes.replace(at, to.size(), to);
    folder_.write("mine.so", bytes);
  }

  /// Writes mine.so: a library that has only SQLite's version.
  void write_hollow_library(int number, const std::string& version) const {
    folder_.write("hollow.c", "int sqlite3_libversion_number(void) { return " + std::to_string(number) +
                                  "; } const char* sqlite3_libversion(void) { return \"" + version + "\"; }");
    exits(0, "cc -shared -fPIC -o mine.so hollow.c");
  }

  const std::string real_ = sqlite3_libversion();
  const std::string marked_ = real_.substr(0, real_.size() - 1) + "x";
};

TEST_F(OtherSqlite, RunsTheTestsAndEveryReportNamesIt) {
  write_library(real_ + '\0', marked_ + '\0');
  folder_.write("tests/b.sql",
                "CREATE PROC V.test() BEGIN CALL AssertEquals('" + marked_ + "', sqlite_version()); END;");
  EXPECT_THAT(exits(1, "sqlrun RunAll").out, ::testing::HasSubstr("Ran on SQLite " + real_));
  EXPECT_THAT(exits(0, "sqlrun --version --sqlite mine.so").out, ::testing::HasSubstr(marked_));
  exits(0, "sqlrun RunAll --sqlite mine.so");
  // Report runs on the system's SQLite, and still names the one that the tests ran on.
  for (const char* how :
       {"", "--format junit", "--format tap", "--format json", "--format none --html r.html && cat r.html"})
    EXPECT_THAT(exits(0, std::string("sqlrun Report ") + how).out, ::testing::HasSubstr(marked_)) << how;
}

TEST_F(OtherSqlite, CanStandInTheSettingsFile) {
  write_library(real_ + '\0', marked_ + '\0');
  folder_.write("sqlrun.toml", "sqlite = 'mine.so'");
  EXPECT_THAT(exits(0, "sqlrun --version").out, ::testing::HasSubstr(marked_));
  EXPECT_THAT(exits(0, "sqlrun RunAll").out, ::testing::HasSubstr(marked_));
}

TEST_F(OtherSqlite, IsRefusedByNameAndLeavesNoEarlierRun) {
  const auto refusal = [&](const std::string& library) {
    exits(0, "sqlrun RunAll --junit report.xml");
    const std::string said = exits(2, "sqlrun RunAll --junit report.xml --sqlite " + library).err;
    EXPECT_THAT(folder_.read("report.xml"), ::testing::HasSubstr("<error"));
    EXPECT_THAT(stored(), ::testing::EndsWith("Error"));
    return said;
  };
  EXPECT_THAT(refusal("schema.sql"), ::testing::HasSubstr("cannot load 'schema.sql'"));
  EXPECT_THAT(refusal("libm.so.6"), ::testing::HasSubstr("'libm.so.6' is not SQLite"));
  write_hollow_library(3'031'001, "3.31.1");
  EXPECT_THAT(refusal("mine.so"), ::testing::HasSubstr("'mine.so' is SQLite 3.31.1, and sqlrun needs 3.38"));
  write_hollow_library(3'045'000, "3.45.0");
  EXPECT_THAT(refusal("mine.so"), ::testing::HasSubstr("'mine.so' lacks sqlite3_aggregate_context"));
}

}  // namespace
}  // namespace sqlrun::testing
