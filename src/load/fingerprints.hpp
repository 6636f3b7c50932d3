#pragma once

#include "exec/program.hpp"
#include "load/suite.hpp"

namespace sqlrun::load {

/// Adds to each class's fingerprint the source of the procedures outside it that its tests, setup, cleanups,
/// fixtures and invariants may call, at any depth. So RunNew runs a class again when a helper of its tests
/// has changed.
void add_callees_to_fingerprints(const exec::Program& program, Suite& suite);

/// Likewise adds the text of the class's snapshots.
void add_snapshots_to_fingerprints(Suite& suite);

}  // namespace sqlrun::load
