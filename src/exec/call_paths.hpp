#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "exec/program.hpp"

// What procedures may call, as far as their text tells.

namespace sqlrun::exec {

/// What this statement itself may call, by the calls written in its strings too. `owner` is null at top
/// level.
void for_each_callee(const lang::Statement& statement, const lang::Procedure* owner, const Program& program,
                     const std::function<void(const Routine&)>& visit);

bool is_loop(const lang::Statement& statement);

/// Whether the block calls the framework's procedure `ours`, itself or through helpers, under no condition
/// and after nothing that could jump past the call.
bool always_calls(std::string_view ours, std::span<const lang::Statement> block, const lang::Procedure* owner,
                  const Program& program, int helpers_to_enter = 2);

/// Whether the statement, or anything that it calls, asserts. A Fail counts only under an IF, as a bare one
/// may be there to show that the end is not reached.
bool may_assert(const lang::Statement& statement, const lang::Procedure& owner, const Program& program);

/// The full names of the procedures that tests, setups and cleanups may call, at any depth, neither under
/// EXPECT ERROR nor after ExpectException.
text::NameSet called_with_no_error_expected(const Program& program);

}  // namespace sqlrun::exec
