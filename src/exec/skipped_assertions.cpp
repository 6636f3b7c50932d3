// Finding the assertion that never runs, because the error that ExpectException waits for ends the test.

#include <algorithm>

#include "exec/call_paths.hpp"
#include "exec/expectation.hpp"
#include "exec/session.hpp"

namespace sqlrun::exec {
namespace {

/// Whether the statement is an assertion that was stopped before it could check anything.
bool is_interrupted_assertion(const lang::Statement& raising, const Raised& error,
                              const lang::Procedure& owner, const Program& program) {
  const auto* call = std::get_if<lang::Call>(&raising.node);
  const Routine* callee = call != nullptr ? program.find(call->procedure, &owner) : nullptr;
  return callee != nullptr && callee->is_assertion() && dynamic_cast<const RuntimeError*>(&error) != nullptr;
}

}  // namespace

void Session::note_skipped_assertion(Raised& error, const lang::Statement& raising,
                                     std::span<const lang::Statement> following) {
  const Frame& running = frame();
  if (!expects_error(state_) || state_.expectation->is_conditional || error.skipped_assertion) return;
  if (running.procedure == nullptr || !running.position) return;
  const lang::Procedure& owner = *running.procedure;
  const auto is_in_source = [&](const lang::Statement& statement) {
    return statement.span.file == running.position->file;
  };
  const auto is_lost = [&](const lang::Statement& statement) {
    const bool ran_in_earlier_pass = is_in_source(statement) && statement.span.begin <= running.furthest;
    return !ran_in_earlier_pass && may_assert(statement, owner, program_);
  };

  const lang::Statement* skipped = &raising;
  if (!is_interrupted_assertion(raising, error, owner, program_)) {
    const auto found = std::ranges::find_if(following, is_lost);
    if (found == following.end()) return;
    skipped = &*found;
  }
  // A helper that acts and then checks may serve both the tests of success and those of failure.
  const std::vector<CallSite>& set_at = state_.expectation->set_at;
  const bool is_helper = frames_.size() > 1 &&
                         std::ranges::find(set_at, owner.name.full(), &CallSite::procedure) == set_at.end();
  if (is_helper && program_.may_run_to_its_end(owner)) return;
  const lang::Span place = is_in_source(*skipped) ? skipped->span : *running.position;
  error.skipped_assertion = {.file = place.file->path(), .line = place.line()};
}

}  // namespace sqlrun::exec
