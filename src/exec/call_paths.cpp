#include "exec/call_paths.hpp"

#include <algorithm>
#include <set>
#include <vector>

#include "lang/code_in_strings.hpp"
#include "lang/walk.hpp"

namespace sqlrun::exec {
namespace {

/// Goes through statements and the procedures that they call, each procedure once. It keeps a list and does
/// not recurse, as a chain of calls may be of any length.
class AssertionSearch {
 public:
  explicit AssertionSearch(const Program& program)
      : program_(program), fail_(program.framework_procedure("Fail")) {}

  bool finds_one_from(const lang::Statement& statement, const lang::Procedure& owner) {
    look_in(statement, owner);
    while (!found_ && !waiting_.empty()) {
      const lang::Procedure& callee = *waiting_.back();
      waiting_.pop_back();
      for (const lang::Statement& inner : callee.body) look_in(inner, callee);
    }
    return found_;
  }

 private:
  void look_in(const lang::Statement& outer, const lang::Procedure& owner) {
    std::uint32_t end_of_choices = 0;
    lang::for_each_statement(outer, [&](const lang::Statement& statement) {
      if (std::holds_alternative<lang::If>(statement.node))
        end_of_choices = std::max(end_of_choices, statement.span.end);
      found_ = found_ || lang::may_expect_error(statement);
      for_each_callee(statement, &owner, program_, [&](const Routine& callee) {
        if (callee.is_assertion() && (&callee != fail_ || statement.span.begin < end_of_choices))
          found_ = true;
        if (callee.origin() == Routine::Origin::Source && entered_.insert(&callee).second)
          waiting_.push_back(&callee.procedure());
      });
    });
  }

  const Program& program_;
  const Routine* fail_;
  std::set<const Routine*> entered_;
  std::vector<const lang::Procedure*> waiting_;
  bool found_ = false;
};

/// Whether the statement may end the block that it stands in, by RETURN, LEAVE or CONTINUE.
bool may_jump_out(const lang::Statement& outer) {
  bool jumps = false;
  std::uint32_t end_of_loops = 0;
  lang::for_each_statement(outer, [&](const lang::Statement& statement) {
    if (is_loop(statement)) end_of_loops = std::max(end_of_loops, statement.span.end);
    const auto* jump = std::get_if<lang::Jump>(&statement.node);
    if (jump != nullptr && (*jump == lang::Jump::Return || statement.span.begin >= end_of_loops))
      jumps = true;
  });
  return jumps;
}

bool always_expects(const lang::Statement& statement, const lang::Procedure& owner, const Program& program) {
  return always_calls("ExpectException", {&statement, 1}, &owner, program);
}

bool setup_expects_error(const lang::Procedure& test, const Program& program) {
  const Routine* setup = program.find(class_of(test), "setup");
  return setup != nullptr && text::has_prefix(test.name.name, "test") &&
         std::ranges::any_of(setup->procedure().body, [&](const lang::Statement& statement) {
           return always_expects(statement, setup->procedure(), program);
         });
}

void for_each_ordinary_callee(const lang::Procedure& owner, const Program& program,
                              const std::function<void(const Routine&)>& visit) {
  if (setup_expects_error(owner, program)) return;
  for (const lang::Statement& outer : owner.body) {
    if (always_expects(outer, owner, program)) return;
    const lang::Statement* expected_to_raise = nullptr;
    lang::for_each_statement(outer, [&](const lang::Statement& statement) {
      if (&statement != expected_to_raise) for_each_callee(statement, &owner, program, visit);
      if (const auto* expectation = std::get_if<lang::ExpectError>(&statement.node))
        expected_to_raise = &expectation->statement.front();
    });
  }
}

}  // namespace

void for_each_callee(const lang::Statement& statement, const lang::Procedure* owner, const Program& program,
                     const std::function<void(const Routine&)>& visit) {
  const auto visit_named = [&](const lang::Name& name) {
    if (const Routine* callee = program.find(name, owner)) visit(*callee);
  };
  lang::for_each_call(statement, [&](const lang::Call& call) { visit_named(call.procedure); });
  for (const lang::Name& name : lang::code_in_strings(statement).calls) visit_named(name);
}

bool is_loop(const lang::Statement& statement) {
  return std::holds_alternative<lang::While>(statement.node) ||
         std::holds_alternative<lang::LoopFetch>(statement.node);
}

bool always_calls(std::string_view ours, std::span<const lang::Statement> block, const lang::Procedure* owner,
                  const Program& program, int helpers_to_enter) {
  const auto found = std::ranges::find_if(block, [&](const lang::Statement& statement) {
    const auto* call = std::get_if<lang::Call>(&statement.node);
    const Routine* callee = call != nullptr ? program.find(call->procedure, owner) : nullptr;
    if (callee == nullptr || callee->origin() == Routine::Origin::Generated) return false;
    const lang::Procedure& called = callee->procedure();
    if (callee->origin() == Routine::Origin::Framework) return called.name.name == ours;
    return helpers_to_enter > 0 && always_calls(ours, called.body, &called, program, helpers_to_enter - 1);
  });
  return found != block.end() && std::none_of(block.begin(), found, may_jump_out);
}

bool may_assert(const lang::Statement& statement, const lang::Procedure& owner, const Program& program) {
  return AssertionSearch(program).finds_one_from(statement, owner);
}

text::NameSet called_with_no_error_expected(const Program& program) {
  std::vector<const Routine*> waiting;
  for (const Routine* routine : program.defined()) {
    if (belongs_to_a_class(routine->procedure().name.name)) waiting.push_back(routine);
  }
  text::NameSet called;
  while (!waiting.empty()) {
    const lang::Procedure& caller = waiting.back()->procedure();
    waiting.pop_back();
    for_each_ordinary_callee(caller, program, [&](const Routine& callee) {
      if (callee.origin() == Routine::Origin::Source && called.insert(callee.name()).second)
        waiting.push_back(&callee);
    });
  }
  return called;
}

}  // namespace sqlrun::exec
