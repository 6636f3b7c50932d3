#include "engines/postgres/database.hpp"

#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <future>
#include <sstream>
#include <stdexcept>
#include <thread>

#include "engines/postgres/engine.hpp"
#include "sqlrun/error.hpp"
#include "support/paths.hpp"

namespace sqlrun::testing {
namespace {

postgres::Watch patience() { return postgres::watch_for(postgres::Seconds(30), nullptr); }

std::string server_url() {
  const char* url = std::getenv(server_variable);
  if (url == nullptr) throw std::runtime_error("no server was started");
  return url;
}

std::string first_value(postgres::Connection& connection, const std::string& sql) {
  const postgres::Reply reply = connection.send(sql, patience());
  if (!reply.succeeded())
    throw std::runtime_error(sql + ": " + (reply.error ? reply.error->message : "no answer"));
  return reply.results.back().empty() ? "" : reply.results.back()[0].text.value_or("NULL");
}

}  // namespace

std::string function_source(const std::string& name, const std::string& body, const std::string& returns) {
  return "CREATE OR REPLACE FUNCTION test." + name + "() RETURNS " + returns + " AS $$ BEGIN\n" + body +
         "\nEND $$ LANGUAGE plpgsql;\n";
}

std::string repository_file(const std::string& name) {
  std::ostringstream text;
  text << std::ifstream(repository_root() / name).rdbuf();
  return text.str();
}

std::vector<std::string> places(const TestResult& result) {
  std::vector<std::string> all;
  all.reserve(result.trace.size());
  for (const CallSite& site : result.trace) {
    all.push_back(std::filesystem::path(site.file).filename().string() + ":" + std::to_string(site.line));
  }
  return all;
}

std::vector<Outcome> outcomes(const std::vector<TestResult>& results) {
  std::vector<Outcome> all;
  all.reserve(results.size());
  for (const TestResult& result : results) all.push_back(result.outcome);
  return all;
}

PostgresTest::PostgresTest()
    : database("sqlrun_" + std::to_string(getpid())),
      project{.sources = {folder.path()}, .database = server_url() + "&dbname=" + database} {
  first_value(connection_.emplace(server_url(), patience()), "CREATE DATABASE " + database);
  first_value(connection_.emplace(project.database, patience()), "CREATE TABLE note(n int PRIMARY KEY)");
}

PostgresTest::~PostgresTest() {
  EXPECT_NO_THROW(
      first_value(connection_.emplace(server_url(), patience()), "DROP DATABASE " + database + " (FORCE)"));
}

std::string PostgresTest::query(const std::string& sql) { return first_value(connection_.value(), sql); }

bool PostgresTest::comes_true(const std::string& sql) {
  for (const postgres::Watch watch = patience(); !watch();) {
    if (query(sql) == "t") return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  return false;
}

void PostgresTest::write_test(const std::string& stem, const std::string& body, const std::string& returns) {
  folder.write(stem + ".pgsql", function_source(stem, body, returns));
}

std::vector<TestResult> PostgresTest::run_all() {
  const auto engine = postgres::make_engine(project);
  std::vector<TestResult> results(engine->tests().size());
  std::vector<std::future<void>> workers;
  workers.reserve(options.jobs);
  for (std::size_t first = 0; first < options.jobs; ++first) {
    workers.push_back(std::async(std::launch::async, [&, first] {
      const auto worker = engine->make_worker(options);
      for (std::size_t test = first; test < results.size(); test += options.jobs)
        results[test] = worker->run(test);
    }));
  }
  for (auto& worker : workers) worker.get();
  return results;
}

TestResult PostgresTest::run_file(const std::string& source) {
  folder.write("test_a_b.pgsql", source);
  return run_all().at(0);
}

TestResult PostgresTest::run_function(const std::string& body, const std::string& returns) {
  return run_file(function_source("test_a_b", body, returns));
}

std::string PostgresTest::refusal() {
  try {
    run_all();
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

}  // namespace sqlrun::testing
