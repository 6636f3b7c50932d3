#pragma once

#include <span>

#include "commands/front.hpp"
#include "commands/settings.hpp"

namespace sqlrun::commands {

/// Ends a run with --update-snapshots. If it was a whole one, removes the snapshots that no test uses. Tells
/// what was written and removed. `of_all_tests` is for RunAll. Throws sqlrun::Error if a file stays.
void finish_snapshot_update(const Settings& settings, bool of_all_tests, std::span<const TestResult> results,
                            Front& front);

}  // namespace sqlrun::commands
