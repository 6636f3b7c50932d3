#pragma once

#include <chrono>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "exec/session.hpp"
#include "invariant/plan.hpp"
#include "load/past.hpp"
#include "load/project.hpp"
#include "sqlrun/result.hpp"

namespace sqlrun::load {

/// What a test starts from in place of the base database.
struct Fixture {
  std::vector<const exec::Routine*> steps;
  const Past* past = nullptr;  ///< Null: the steps fill an empty database.
};

struct TestClass {
  std::string name;
  std::vector<const lang::Attribute*> attributes;
  const exec::Routine* setup = nullptr;
  std::vector<const exec::Routine*> cleanups;
  /// A stable hash of the class's source.
  std::uint64_t fingerprint = 0;
};

/// One test, or one case of a test, with its attributes worked out.
struct Test {
  TestCase id;
  const exec::Routine* routine = nullptr;
  const TestClass* test_class = nullptr;
  const Fixture* fixture = nullptr;  ///< Null: it starts from the base database.
  std::vector<db::Value> arguments;
  std::optional<std::string> skip;
  std::optional<std::chrono::duration<double>> timeout;
  bool no_transaction = false;
  std::shared_ptr<const invariant::Plan> invariant;  ///< Null for an ordinary test.
  /// Why it cannot be run, which makes it an Error.
  std::optional<std::string> defect;

  /// Null unless it starts before a migration.
  const Past* past() const { return fixture != nullptr ? fixture->past : nullptr; }
};

/// A project's tests in source order, and what they point to.
struct Suite {
  std::vector<Test> tests;
  std::deque<TestClass> classes;
  std::deque<Fixture> fixtures;
  std::deque<exec::Routine> fixture_steps;
  std::map<std::size_t, Past> pasts;  ///< By the migration that they come before.
};

/// The database that a test's fixture is built on, or that the test runs on if it has none.
db::Image image_under(const Test& test, const LoadedProject& project);

/// `base` is a session on the base database, for the rows of `cases`. If that could not be built it is null,
/// and only what needs no database is checked.
void discover_tests(const LoadedProject& project, exec::Session* base, Suite& suite,
                    source::Diagnostics& diagnostics);

}  // namespace sqlrun::load
