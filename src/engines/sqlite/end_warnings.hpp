#pragma once

#include <optional>
#include <vector>

#include "exec/test_state.hpp"

namespace sqlrun::sqlite {

/// Warns of how a test's body ended: with a transaction open, or with assertions that an expected error
/// skipped. Make it just before the body runs.
class EndWarnings {
 public:
  explicit EndWarnings(exec::TestState& state);

  /// The body ended with this error.
  void note_error(const exec::Raised& error) { error_ = error; }
  /// For a body that has passed.
  void warn();

 private:
  exec::TestState& state_;
  std::vector<CallSite> begun_before_;
  std::optional<exec::Raised> error_;
};

}  // namespace sqlrun::sqlite
