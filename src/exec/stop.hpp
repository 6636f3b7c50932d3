#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "sqlrun/result.hpp"

namespace sqlrun::exec {

/// Whatever stops a statement. The interpreter fills in `trace` as it passes.
struct Stop : std::runtime_error {
  explicit Stop(const std::string& text) : std::runtime_error(text), message(text) {}
  std::string message;  ///< All of it: what() would stop at a NUL.
  std::vector<CallSite> trace;
};

/// What an expectation can match: a message and SQLite's extended code.
struct Raised : Stop {
  explicit Raised(const std::string& message, int extended_code = 1) : Stop(message), code(extended_code) {}
  int code;
  /// What to do about it. Shown after the message, and never matched.
  std::string hint;
  /// The first assertion that it kept from running. Looked for only while ExpectException waits.
  std::optional<CallSite> skipped_assertion;
  /// Likewise, a write or a call that may be the one from which the error was expected.
  std::optional<CallSite> skipped_action;
};

/// A constraint, RAISE or THROW. CATCH catches it.
struct RuntimeError : Raised {
  using Raised::Raised;
  /// If a value that sqlrun chose caused it, a sentence that says which.
  std::string dummy_cause;
  /// A migration's statement did not compile. Its tool would find that out only when it ran.
  bool is_mistake_in_migration = false;
};

/// A statement that does not compile, or a misuse of the framework. CATCH does not catch it, and only an
/// expectation that names its message is satisfied by it.
struct Mistake : Raised {
  using Raised::Raised;
  /// A syntax error in SQL that may have run on into the next statement. It satisfies no expectation.
  bool may_hide_a_statement = false;
};

struct AssertionFailed : Stop {
  using Stop::Stop;
  std::optional<TableDiff> diff;
};

/// The test's Error whatever it catches or expects: a limit, a timeout, a signal, a NULL condition.
struct Aborted : Stop {
  using Stop::Stop;
};

struct TimedOut : Aborted {
  using Aborted::Aborted;
};

/// The test did something that its transaction cannot contain, and must start again on a private copy.
struct NeedsPrivateCopy : std::exception {};

}  // namespace sqlrun::exec
