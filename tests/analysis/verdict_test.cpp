#include <gmock/gmock.h>
#include <sqlite3.h>

#include <stdexcept>

#include "analysis/mutation/mutation.hpp"
#include "sqlrun/error.hpp"
#include "support/program.hpp"

namespace sqlrun::analysis {
namespace {

/// The project has one mutant, and its one test does not notice it.
class VerdictOnAMutant : public ::testing::Test {
 protected:
  MutationResults mutate(const std::string& attribute, const std::function<void(sqlite3*)>& on_connection) {
    folder_.write("t.sql", "CREATE TABLE a(n); CREATE PROC p() BEGIN SELECT 1 + 1; END;" + attribute +
                               "CREATE PROC T.test() BEGIN CALL p(); END;");
    const sqlite::Engine engine({.sources = {folder_.path() / "t.sql"}, .on_connection = on_connection}, 1);
    return run_mutants(engine, {0}, Narrowing(), {.jobs = 1, .isolation = Isolation::Copy});
  }

 private:
  testing::ScratchFolder folder_;
};

TEST_F(VerdictOnAMutant, ATestThatCannotBeSetUpIsNoKill) {
  int connections = 0;
  EXPECT_EQ(mutate("", [&](sqlite3*) { ++connections; }).survived.size(), 1U);

  // The last connection is the one on which the test runs against the mutant.
  const auto refuse_the_last = [&](sqlite3*) {
    if (--connections == 0) throw std::runtime_error("no room");
  };
  EXPECT_THAT(
      [&] { mutate("", refuse_the_last); },
      ::testing::ThrowsMessage<Error>(::testing::ContainsRegex("t.sql:1:.*Could not set up.*no room")));
}

TEST_F(VerdictOnAMutant, AFixtureThatFailsIsNoKill) {
  int connections = 0;
  EXPECT_EQ(mutate("[[fixture=a]]", [&](sqlite3*) { ++connections; }).survived.size(), 1U);

  const auto block_the_last = [&](sqlite3* connection) {
    const auto deny_rows = [](void*, int action, const char* table, const char*, const char*, const char*) {
      return action == SQLITE_INSERT && std::string_view(table) == "a" ? SQLITE_DENY : SQLITE_OK;
    };
    if (--connections == 0) sqlite3_set_authorizer(connection, deny_rows, nullptr);
  };
  EXPECT_THAT([&] { mutate("[[fixture=a]]", block_the_last); },
              ::testing::ThrowsMessage<Error>(::testing::HasSubstr("Could not set up")));
}

}  // namespace
}  // namespace sqlrun::analysis
