#pragma once

#include <gmock/gmock.h>

#include <optional>
#include <string>
#include <vector>

#include "engines/postgres/server/connection.hpp"
#include "sqlrun/options.hpp"
#include "sqlrun/result.hpp"
#include "support/scratch_folder.hpp"

namespace sqlrun::testing {

inline constexpr const char* server_variable = "SQLRUN_TEST_POSTGRES";

/// `body` starts on line 2, after "BEGIN".
std::string function_source(const std::string& name, const std::string& body,
                            const std::string& returns = "void");

std::string repository_file(const std::string& name);

/// "file:line" of each call, without the folders.
std::vector<std::string> places(const TestResult& result);
std::vector<Outcome> outcomes(const std::vector<TestResult>& results);

/// A new database with the table note(n int PRIMARY KEY), and a folder for test files.
class PostgresTest : public ::testing::Test {
 protected:
  PostgresTest();
  ~PostgresTest() override;

  /// Runs and commits `sql`. Gives the first value of its last result.
  std::string query(const std::string& sql);
  /// Whether `sql` comes to give true within some seconds.
  bool comes_true(const std::string& sql);

  void write_test(const std::string& stem, const std::string& body, const std::string& returns = "void");
  /// Runs the folder's tests on `options.jobs` workers, each taking every n-th test.
  std::vector<TestResult> run_all();
  /// Runs test_a_b.pgsql, holding `source`.
  TestResult run_file(const std::string& source);
  TestResult run_function(const std::string& body, const std::string& returns = "void");
  /// The sqlrun::Error of run_all(), or "".
  std::string refusal();

  ScratchFolder folder;
  std::string database;
  ProjectOptions project;
  RunOptions options{.jobs = 1};

 private:
  std::optional<postgres::Connection> connection_;
};

}  // namespace sqlrun::testing
