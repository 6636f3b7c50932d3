#include "load/declared_tests.hpp"

#include <gmock/gmock.h>

#include "sqlrun/error.hpp"
#include "support/scratch_folder.hpp"

namespace sqlrun::load {
namespace {

std::vector<std::string> declared_in(const std::string& source) {
  const testing::ScratchFolder folder;
  std::vector<std::string> names;
  for (const TestCase& test : declared_tests({.sources = {folder.write("file.sql", source)}}))
    names.push_back(test.test_class + "." + test.name + ":" + std::to_string(test.line));
  return names;
}

TEST(DeclaredTests, NeedNoSchema) {
  EXPECT_THAT(declared_in("INSERT INTO missing VALUES (missing());\n"
                          "[[fixture=missing, cases=missing]] CREATE PROC A.test_cases(n) BEGIN END;\n"
                          "CREATE PROC test_of_the_file() BEGIN END;"),
              ::testing::ElementsAre("A.test_cases:2", "file.test_of_the_file:3"));
}

TEST(DeclaredTests, LeaveOutHelpers) {
  EXPECT_THAT(declared_in("CREATE PROC test_x_create_tables() BEGIN END; CREATE PROC test_with(n) BEGIN END;"
                          "CREATE PROC A.setup() BEGIN END;"
                          "CREATE PROC test_admins_can_drop_tables() BEGIN CALL Assert(1); END;"),
              ::testing::ElementsAre("file.test_admins_can_drop_tables:1"));
}

TEST(DeclaredTests, RefuseASourceThatDoesNotParse) {
  EXPECT_THROW(declared_in("CREATE PROC A.test() BEGIN"), Error);
}

}  // namespace
}  // namespace sqlrun::load
