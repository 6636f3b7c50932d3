#pragma once

#include <map>
#include <vector>

#include "engines/postgres/candidates.hpp"

// Under pg_prove a script finds what earlier ones have committed. sqlrun commits nothing, so it runs those
// that a script relies on again, in that script's transaction.

namespace sqlrun::postgres {

/// For each script, those to run before it, in order. They are the setup scripts of its folder and of those
/// above, the earlier scripts that commit an object which it names and does not create, and the earlier
/// scripts that commit a change to the objects of any of these.
std::map<const Candidate*, std::vector<const Candidate*>> find_setups(
    const std::vector<Candidate>& candidates);

}  // namespace sqlrun::postgres
