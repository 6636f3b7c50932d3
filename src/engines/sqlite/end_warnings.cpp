#include "engines/sqlite/end_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "exec/warning.hpp"
#include "lang/walk.hpp"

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

/// Whether the statement, or anything that it calls, asserts. A Fail does not count, as it may be there to
/// show that the end is not reached.
bool may_assert(const lang::Statement& outer, const lang::Procedure& owner, const exec::Program& program,
                std::set<const exec::Routine*>& entered) {
  bool found = false;
  lang::for_each_statement(outer, [&](const lang::Statement& statement) {
    found = found || std::holds_alternative<lang::ExpectError>(statement.node);
    const auto* call = std::get_if<lang::Call>(&statement.node);
    const exec::Routine* callee = call != nullptr ? program.find(call->procedure, &owner) : nullptr;
    if (found || callee == nullptr || callee == program.framework_procedure("Fail")) return;
    found = callee->is_assertion();
    if (callee->origin() != exec::Routine::Origin::Source || !entered.insert(callee).second) return;
    found = std::ranges::any_of(callee->procedure().body, [&](const lang::Statement& inner) {
      return may_assert(inner, callee->procedure(), program, entered);
    });
  });
  return found;
}

/// The error that ExpectException waits for ends the test. Under an IF the call may be for some cases only.
void warn_of_assertion_after(const CallSite& raised_at, const lang::Procedure& test,
                             const exec::Program& program, exec::TestState& state) {
  const exec::Routine* const expect = program.framework_procedure("ExpectException");
  std::set<const exec::Routine*> entered;
  bool always_expected = false;
  for (const lang::Statement& statement : test.body) {
    const auto* call = std::get_if<lang::Call>(&statement.node);
    const exec::Routine* callee = call != nullptr ? program.find(call->procedure, &test) : nullptr;
    if (always_expected && statement.span.line() > raised_at.line &&
        may_assert(statement, test, program, entered)) {
      const CallSite place{.file = raised_at.file, .line = statement.span.line()};
      return exec::warn(state, {&place, 1},
                        fmt::format("this assertion never ran: the expected error ended the test on line {}",
                                    raised_at.line),
                        "Put EXPECT ERROR before the statement that raises, in place of ExpectException. The "
                        "test then goes on.");
    }
    always_expected = always_expected || callee == expect;
  }
}

}  // namespace

EndWarnings::EndWarnings(const exec::Program& program, exec::TestState& state)
    : program_(program), state_(state) {
  if (state.transaction) begun_before_ = state.transaction->begun_at();
}

void EndWarnings::warn(const lang::Procedure& test) {
  if (error_ && !error_->trace.empty()) warn_of_assertion_after(error_->trace.back(), test, program_, state_);
  warn_of_open_transaction(state_, begun_before_);
}

}  // namespace sqlrun::sqlite
