#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "invariant/plan.hpp"
#include "load/test_attributes.hpp"

// Reads the attributes `invariant`, `steps` and `runs`.

namespace sqlrun::load {

/// These two give none for a value of the wrong form.
std::optional<std::size_t> runs_in(const lang::AttributeValue& value);
std::optional<std::vector<invariant::StepKind>> step_kinds_in(const lang::AttributeValue& value);

/// Null for an ordinary test. What is wrong with the attributes is reported.
std::shared_ptr<const invariant::Plan> read_invariant_plan(const TestAttributes& attributes,
                                                           const lang::Procedure& test,
                                                           const LoadedProject& project,
                                                           source::Diagnostics& diagnostics);

/// Refuses `steps` and `runs` on a class that has no invariant.
void refuse_unused_invariant_options(const Suite& suite, source::Diagnostics& diagnostics);

}  // namespace sqlrun::load
