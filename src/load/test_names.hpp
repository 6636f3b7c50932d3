#pragma once

#include <functional>
#include <string_view>
#include <utility>

#include "exec/program.hpp"

namespace sqlrun::load {

/// The helpers that build a fixture, in the order in which they run.
inline constexpr std::string_view fixture_step_names[] = {"create_tables", "create_indexes",
                                                          "populate_tables", "create_triggers"};

/// Tells tests from the fixture helpers whose names also start with `test`.
class TestNames {
 public:
  /// `has_table` says whether the base database has a table or view.
  TestNames(const exec::Program& program, std::function<bool(std::string_view)> has_table)
      : program_(program), has_table_(std::move(has_table)) {}

  /// `has_cases`: whether it or its class has that attribute.
  bool is_test(const lang::Procedure& procedure, bool has_cases) const;
  /// `test_<subject>_<step>`; null if there is none.
  const exec::Routine* helper(std::string_view subject, std::string_view step) const;
  /// Whether there are helpers that create and fill the subject's tables.
  bool has_helpers(std::string_view subject) const;

 private:
  bool is_helper(const lang::Procedure& procedure) const;

  const exec::Program& program_;
  std::function<bool(std::string_view)> has_table_;
};

}  // namespace sqlrun::load
