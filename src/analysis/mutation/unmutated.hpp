#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "analysis/mutation/mutants.hpp"
#include "analysis/narrowing.hpp"

// What a project has that no mutant changes. A score says nothing about it, so the reports name it.

namespace sqlrun::analysis {

struct Unmutated {
  std::string what;  ///< "3 data changes in migrations"
  std::size_t count = 0;
  std::optional<source::Span> first;
};

/// One entry for each sort of thing that there is among the objects and files chosen. `mutants` are all
/// of the project's.
std::vector<Unmutated> unmutated_in(const load::LoadedProject& project, std::span<const Mutant> mutants,
                                    const Narrowing& narrowing);

}  // namespace sqlrun::analysis
