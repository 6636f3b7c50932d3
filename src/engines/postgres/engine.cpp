#include "engines/postgres/engine.hpp"

#include <fmt/format.h>

#include <utility>
#include <variant>

#include "engines/postgres/discovery.hpp"
#include "engines/postgres/scripts/xunit.hpp"
#include "engines/postgres/server/url.hpp"
#include "engines/postgres/worker.hpp"
#include "sqlrun/error.hpp"

namespace sqlrun::postgres {
namespace {

[[noreturn]] void refuse_option(std::string_view option) {
  throw Error(fmt::format("{} is for SQLite only. Leave it out when --db is a PostgreSQL URL.", option));
}

class PostgresEngine final : public run::Engine {
 public:
  explicit PostgresEngine(const ProjectOptions& options) : target_(options.database) {
    source::Diagnostics diagnostics(options.on_diagnostic);
    if (!options.postgres.runtests || !options.sources.empty()) tests_ = find_tests(options, diagnostics);
    warnings_ = diagnostics.warnings();
    if (options.postgres.runtests) {
      for (ScriptTest& test : xunit_tests(options.database, options.postgres))
        tests_.emplace_back(std::move(test));
    }
    const auto list = [this](const auto& test) {
      listed_.push_back(test.listed);
      target_.habits.add(test.habits);
    };
    for (const Test& test : tests_) std::visit(list, test);
  }

  const std::vector<run::ListedTest>& tests() const override { return listed_; }
  std::vector<Diagnostic> warnings() const override { return warnings_; }

  std::unique_ptr<run::Worker> make_worker(const RunOptions& options) const override {
    if (options.isolation == Isolation::Copy) refuse_option("--isolation copy");
    return postgres::make_worker(tests_, target_, turns_, options);
  }

 private:
  std::vector<Test> tests_;
  std::vector<run::ListedTest> listed_;
  std::vector<Diagnostic> warnings_;
  mutable Target target_;
  mutable Turns turns_;
};

}  // namespace

std::unique_ptr<run::Engine> make_engine(const ProjectOptions& options) {
  if (!options.extensions.empty()) refuse_option("--load");
  if (!options.foreign_keys) refuse_option("--no-foreign-keys");
  if (options.on_connection) refuse_option("ProjectOptions::on_connection");
  if (!options.postgres.runtests &&
      !(options.postgres.test_schema.empty() && options.postgres.match.empty())) {
    throw Error("--test-schema and --match choose the functions of --runtests. Add --runtests.");
  }
  check_url(options.database);
  return std::make_unique<PostgresEngine>(options);
}

}  // namespace sqlrun::postgres
