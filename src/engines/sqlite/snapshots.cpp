#include "engines/sqlite/snapshots.hpp"

#include <any>

#include "framework/snapshots/test_snapshots.hpp"
#include "sqlrun/error.hpp"

namespace sqlrun::sqlite {

void allow_snapshots(const load::LoadedProject& project, const load::Test& test, const RunOptions& options,
                     exec::TestState& state) {
  using enum framework::TestSnapshots::Mode;
  if (test.invariant) return;
  const lang::Procedure& procedure = test.routine->procedure();
  const auto of_source = options.update_snapshots ? Update : Compare;
  state.snapshots =
      framework::TestSnapshots(test.id, project.is_installed(*procedure.span.file) ? Installed : of_source);
}

std::optional<Verdict> finish_snapshots(const exec::TestState& state, TestResult& result) {
  try {
    if (const auto* snapshots = std::any_cast<framework::TestSnapshots>(&state.snapshots))
      result.snapshots = snapshots->finish();
    return std::nullopt;
  } catch (const Error& error) {
    return Verdict{Outcome::Error, error.what(), {}, {}};
  }
}

}  // namespace sqlrun::sqlite
