#pragma once

#include <optional>

#include "engines/sqlite/stages.hpp"

// A test's part in snapshots: it may take them from its setup to its cleanup, and writes them at its end.

namespace sqlrun::sqlite {

/// Until this is called AssertSnapshot is an Error, so no start that tests share has taken a snapshot.
void allow_snapshots(const load::LoadedProject& project, const load::Test& test, const RunOptions& options,
                     exec::TestState& state);

/// For a test that has passed: writes the snapshots that it updated, and lists all of them in the result.
/// Gives a verdict if one cannot be written.
std::optional<Verdict> finish_snapshots(const exec::TestState& state, TestResult& result);

}  // namespace sqlrun::sqlite
