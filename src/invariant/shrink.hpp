#pragma once

#include <functional>
#include <optional>

#include "invariant/step.hpp"

// Makes a sequence that breaks the rule as short and as plain as it can. It knows nothing of databases.

namespace sqlrun::invariant {

/// Tries a sequence from the start. If that shows the same fault, it returns the steps that were accepted, up
/// to the one that showed it.
using Replay = std::function<std::optional<Steps>(Steps)>;

/// Fewer steps come first, then fewer values, then simpler ones.
bool is_simpler(const Steps& a, const Steps& b);

/// Improves `steps` in place, so that they are the best so far if `replay` throws.
void shrink(Steps& steps, const Replay& replay);

}  // namespace sqlrun::invariant
