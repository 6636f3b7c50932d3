// Variables, branches, loops and errors.

#include "exec/expectation.hpp"
#include "exec/on_exit.hpp"
#include "exec/session.hpp"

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

Session::Flow Session::step(const lang::Assign& assign) {
  db::Value value = evaluate(assign.value);
  Variable& target =
      assign.declares ? frame().declare(assign.name, {}, assign.value) : frame().variable(assign.name);
  target.assign(std::move(value));
  return Flow::Next;
}

Session::Flow Session::step(const lang::If& choice) {
  std::size_t taken = 0;
  for (; taken < choice.branches.size(); ++taken) {
    move_to(choice.branches[taken].condition);
    if (db::is_true(evaluate(choice.branches[taken].condition))) break;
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
  try {
    return execute(attempt.body);
  } catch (const RuntimeError& error) {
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
