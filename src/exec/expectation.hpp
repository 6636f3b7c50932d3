#pragma once

#include <functional>

#include "exec/test_state.hpp"

namespace sqlrun::exec {

/// Whether ExpectException is waiting for its error.
inline bool expects_error(const TestState& state) {
  return state.expectation && state.expectation->error_expected;
}

/// Runs `work` and holds how it ends against `expectation`, which `work` itself may set. Returns if it is
/// met, or if there is none and nothing is raised; else throws what stops the test. Warnings go to `state`.
void run_expecting(const std::function<void()>& work, const std::optional<Expectation>& expectation,
                   TestState& state);

}  // namespace sqlrun::exec
