#include "engines/sqlite/end_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "exec/warning.hpp"

namespace sqlrun::sqlite {
namespace {

/// `begun_before` is where the setup began a transaction, if it did. That one is for the cleanup to end.
void warn_of_open_transaction(exec::TestState& state, const std::vector<CallSite>& begun_before) {
  if (!state.transaction) return;
  const std::vector<CallSite>& begun_at = state.transaction->begun_at();
  if (std::ranges::equal(begun_at, begun_before, {}, &CallSite::procedure, &CallSite::procedure)) return;
  // A test that ends by raising, as it expected to, has no chance to end its own transaction.
  if (state.expectation && state.expectation->error_expected && begun_at.size() == 1) return;
  exec::warn(state, begun_at, "the transaction that begins here is still open when the test ends",
             "End it with COMMIT; or ROLLBACK; on every path.");
}

void warn_of_skipped_assertion(exec::TestState& state, const exec::Raised& error) {
  const std::optional<CallSite>& first =
      error.skipped_assertion ? error.skipped_assertion : error.skipped_action;
  if (!first || error.trace.empty()) return;
  const CallSite& skipped = *first;
  const CallSite& raised = error.trace.front();
  const std::string place = raised.file == skipped.file ? fmt::format("on line {}", raised.line)
                                                        : fmt::format("at {}:{}", raised.file, raised.line);
  exec::warn(state, {&skipped, 1},
             fmt::format("this {} never ran: the expected error ended the test {}",
                         error.skipped_assertion ? "assertion" : "statement", place),
             "Put EXPECT ERROR before the statement that raises, in place of ExpectException. The test then "
             "goes on.");
}

}  // namespace

EndWarnings::EndWarnings(exec::TestState& state) : state_(state) {
  if (state.transaction) begun_before_ = state.transaction->begun_at();
}

void EndWarnings::warn() {
  if (error_) warn_of_skipped_assertion(state_, *error_);
  warn_of_open_transaction(state_, begun_before_);
}

}  // namespace sqlrun::sqlite
