#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "exec/program.hpp"

namespace sqlrun::exec {

/// The argument for each parameter, null where its default applies; then a variadic routine's extra ones.
/// Throws Mistake, showing the signature, if the call does not fit.
std::vector<const lang::Argument*> match_arguments(const lang::Call& call, const Routine& routine,
                                                   const std::vector<lang::Parameter>& parameters);

/// The query, if the argument is one, without any parentheses around it.
std::optional<std::string_view> as_query(std::string_view argument);

}  // namespace sqlrun::exec
