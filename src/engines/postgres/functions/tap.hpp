#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sqlrun/result.hpp"

namespace sqlrun::postgres {

struct TapVerdict {
  Outcome outcome = Outcome::Success;
  /// The lines that failed with their diagnostics, or why all were skipped.
  std::string message;
  /// The lines that say ok or not ok, those of subtests aside.
  std::size_t assertions = 0;
};

/// Judges the lines that a test function returned. Text that is not TAP passes.
TapVerdict judge_tap(const std::vector<std::string_view>& lines);

}  // namespace sqlrun::postgres
