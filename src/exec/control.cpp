// Variables, branches, loops and errors.

#include "exec/expectation.hpp"
#include "exec/hand_checks.hpp"
#include "exec/on_exit.hpp"
#include "exec/session.hpp"
#include "exec/warning.hpp"

namespace sqlrun::exec {

void Session::register_error_functions() {
  const auto message = [this](db::Parameters /*none*/) {
    return caught_.empty() ? db::Value() : db::Value(caught_.back().message);
  };
  const auto code = [this](db::Parameters /*none*/) {
    return caught_.empty() ? db::Value() : db::Value(std::int64_t{caught_.back().code});
  };
  connection_.define_native_function({.name = "error_message", .arity = 0, .body = message});
  connection_.define_native_function({.name = "error_code", .arity = 0, .body = code});
}

Session::Flow Session::step(const lang::Declare& declare) {
  for (const std::string& name : declare.names) frame().declare(name, declare.type, statement_->span);
  return Flow::Next;
}

bool Session::is_checked_later(const lang::Assign& assign) {
  if (text::fold(assign.value.text()).find("select") == std::string::npos) return false;
  std::optional<text::NameSet>& checked = frame().checked_variables;
  if (!checked) checked = HandChecks(program_, frame().procedure).checked_variables();
  return checked->contains(assign.name);
}

Session::Flow Session::step(const lang::Assign& assign) {
  db::Value value = is_checked_later(assign) ? checked_value(assign.value) : evaluate(assign.value);
  Variable& target =
      assign.declares ? frame().declare(assign.name, {}, assign.value) : frame().variable(assign.name);
  target.assign(std::move(value));
  return Flow::Next;
}

bool Session::holds_as_check(lang::Expression condition) {
  const db::Value value = checked_value(condition);
  const NullCondition meaning =
      db::is_null(value) ? meaning_of_null(condition.text()) : NullCondition::NoValue;
  if (meaning != NullCondition::Undecided) state_.asserted = true;
  if (meaning == NullCondition::HidesADifference) {
    warn(state_, trace(),
         "this condition is NULL, which IF takes for false, so a missing value passes the check",
         "Compare with IS NOT, or use AssertEquals. To let NULL pass, add AND ... IS NOT NULL.");
  }
  return db::is_true(value);
}

Session::Flow Session::step(const lang::If& choice) {
  const HandChecks checks(program_, frame().procedure);
  const bool fails_otherwise = checks.fails(choice.otherwise);
  std::size_t taken = 0;
  for (; taken < choice.branches.size(); ++taken) {
    const auto& [condition, body] = choice.branches[taken];
    move_to(condition);
    if (checks.fails(body)) {
      if (holds_as_check(condition)) break;
    } else if (db::is_true(fails_otherwise ? checked_value(condition) : evaluate(condition))) {
      // NULL needs no warning here: it leads towards the Fail, not past it.
      if (fails_otherwise) state_.asserted = true;
      break;
    }
  }
  if (observer_ != nullptr) observer_->branch_taken(choice, taken);
  const OnExit leave([this, had_expectation = expects_error(state_)] {
    if (!had_expectation && state_.expectation) state_.expectation->is_conditional = true;
  });
  return execute(taken < choice.branches.size() ? choice.branches[taken].body : choice.otherwise);
}

Session::Flow Session::step(const lang::While& loop) {
  while (db::is_true(evaluate(loop.condition))) {
    const Flow flow = execute(loop.body);
    if (flow == Flow::Return) return flow;
    if (flow == Flow::Leave) break;
    move_to(loop.condition);
    check_watchdog();
  }
  return Flow::Next;
}

Session::Flow Session::step(const lang::LoopFetch& loop) {
  const lang::Span place = statement_->span;
  if (HandChecks(program_, frame().procedure).fails(loop.body)) state_.asserted = true;
  while (fetch(loop.fetch)) {
    const Flow flow = execute(loop.body);
    if (flow == Flow::Return) return flow;
    if (flow == Flow::Leave) break;
    move_to(place);
  }
  return Flow::Next;
}

Session::Flow Session::step(const lang::Jump& jump) {
  return jump == lang::Jump::Leave      ? Flow::Leave
         : jump == lang::Jump::Continue ? Flow::Continue
                                        : Flow::Return;
}

Session::Flow Session::step(const lang::Try& attempt) {
  const lang::Span place = statement_->span;
  const HandChecks checks(program_, frame().procedure);
  if (checks.fails(attempt.body) || checks.fails(attempt.handler)) state_.asserted = true;
  try {
    const Flow flow = execute(attempt.body);
    if (flow == Flow::Next && checks.misses_absent_error(attempt)) {
      move_to(place);
      warn(state_, trace(), "this TRY raised nothing, so its CATCH did not check the error",
           "End the TRY block with CALL Fail('no error'), or use EXPECT ERROR LIKE '...'.");
    }
    return flow;
  } catch (const RuntimeError& error) {
    if (checks.swallows_error(attempt)) warn_of_swallowed_assertion(attempt, error);
    caught_.push_back(error);
  }
  const OnExit forget([this] { caught_.pop_back(); });
  return execute(attempt.handler);
}

Session::Flow Session::step(const lang::Throw& raise) {
  if (raise.message) throw RuntimeError(db::to_text(evaluate(*raise.message)));
  if (caught_.empty())
    throw Mistake("THROW has nothing to throw again outside CATCH. Write THROW 'message';");
  throw RuntimeError(caught_.back());
}

Session::Flow Session::step(const lang::ExpectError& expect) {
  if (mode_ == Mode::Loading) throw Aborted("EXPECT ERROR cannot be used at top level. Move it into a test.");
  state_.asserted = true;
  std::optional<Expectation> expectation(std::in_place);
  if (expect.pattern) {
    const db::Value pattern = evaluate(*expect.pattern);
    if (db::is_null(pattern))
      throw Aborted("the pattern of EXPECT ERROR is NULL. Give it text, or leave out LIKE.");
    expectation->pattern = db::to_text(pattern);
  }
  run_expecting([&] { execute(expect.statement); }, expectation, state_);
  return Flow::Next;
}

}  // namespace sqlrun::exec
