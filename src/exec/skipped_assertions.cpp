// Finding the assertion that never runs, because an expected error, a caught one or a RETURN comes before it.

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <string>

#include "exec/call_paths.hpp"
#include "exec/expectation.hpp"
#include "exec/hand_checks.hpp"
#include "exec/session.hpp"
#include "exec/warning.hpp"
#include "sql/head.hpp"
#include "sql/tree.hpp"

namespace sqlrun::exec {
namespace {

/// Whether the statement is an assertion that was stopped before it could check anything.
bool is_interrupted_assertion(const lang::Statement& raising, const Raised& error,
                              const lang::Procedure& owner, const Program& program) {
  const auto* call = std::get_if<lang::Call>(&raising.node);
  const Routine* callee = call != nullptr ? program.find(call->procedure, &owner) : nullptr;
  return callee != nullptr && callee->is_assertion() && dynamic_cast<const RuntimeError*>(&error) != nullptr;
}

/// The table that the statement writes to, or the procedure of the sources that it calls.
std::optional<std::string> acted_on(const lang::Statement& statement, const lang::Procedure& owner,
                                    const Program& program) {
  if (const auto* insert = std::get_if<lang::DummyInsert>(&statement.node)) return insert->target.table.name;
  if (const auto* call = std::get_if<lang::Call>(&statement.node)) {
    const Routine* callee = program.find(call->procedure, &owner);
    if (callee != nullptr && callee->origin() == Routine::Origin::Source) return callee->name();
  } else if (const auto* plain = std::get_if<lang::Sql>(&statement.node)) {
    const sql::Node tree = sql::parse(plain->text.text());
    if (const sql::Node* target = tree.child(sql::Node::Kind::Target)) return target->name().name;
  }
  return std::nullopt;
}

bool controls_a_transaction(const lang::Statement& statement) {
  const auto* plain = std::get_if<lang::Sql>(&statement.node);
  return plain != nullptr && sql::kind_of(plain->text.text()) == sql::SqlKind::Control;
}

/// Whether the frame has yet to come to the statement. An earlier pass of a loop may have.
bool lies_ahead(const lang::Statement& statement, const Frame& running) {
  return running.position && statement.span.file == running.position->file &&
         statement.span.begin > running.furthest;
}

CallSite site_of(const lang::Statement& statement) {
  return {.file = statement.span.file->path(), .line = statement.span.line()};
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

void Session::note_skipped_action(Raised& error, const lang::Statement& raising,
                                  std::span<const lang::Statement> following) {
  if (!expects_error(state_) || error.skipped_action || frames_.size() > 1 || frame().procedure == nullptr)
    return;
  const Expectation& expected = *state_.expectation;
  // The steps of a transaction are one action, of which any may raise.
  if (expected.is_conditional || state_.transaction || std::ranges::any_of(following, controls_a_transaction))
    return;
  const lang::Procedure& test = *frame().procedure;
  const std::optional<std::string> raiser = acted_on(raising, test, program_);
  const bool takes_any_error = !expected.message && !expected.pattern;
  const auto may_be_the_one_meant = [&](const lang::Statement& statement) {
    const std::optional<std::string> subject = acted_on(statement, test, program_);
    // A helper that only fails marks a place that must not be reached.
    return subject && lies_ahead(statement, frame()) && !HandChecks(program_, &test).fails({&statement, 1}) &&
           (takes_any_error || (raiser && text::same_name(*subject, *raiser)));
  };
  const auto found = std::ranges::find_if(following, may_be_the_one_meant);
  if (found != following.end()) error.skipped_action = site_of(*found);
}

void Session::note_jump(const lang::Statement& jumping, std::span<const lang::Statement> following) {
  const HandChecks checks(program_, frame().procedure);
  if (!std::holds_alternative<lang::Jump>(jumping.node)) {
    // IF all is well THEN RETURN; END IF; CALL Fail(...);
    if (!state_.asserted) state_.asserted = checks.fails(following);
  } else if (const lang::Statement* lost = checks.first_assertion(following)) {
    warn(state_, trace(),
         fmt::format("this keeps the assertion on line {} from ever running", lost->span.line()),
         "Remove one or the other, or put this under an IF.");
  }
}

void Session::warn_of_swallowed_assertion(const lang::Try& attempt, const RuntimeError& error) {
  const auto is_ahead = [&](const lang::Statement& statement) { return lies_ahead(statement, frame()); };
  const std::span rest(std::ranges::find_if(attempt.body, is_ahead), attempt.body.end());
  const lang::Statement* lost = HandChecks(program_, frame().procedure).first_assertion(rest);
  if (lost == nullptr) return;
  const CallSite site = site_of(*lost);
  warn(state_, {&site, 1}, "this assertion never ran, because CATCH swallowed an error: " + error.message,
       "Move it out of the TRY, or end the CATCH with THROW. To ask for the error, use EXPECT ERROR.");
}

}  // namespace sqlrun::exec
