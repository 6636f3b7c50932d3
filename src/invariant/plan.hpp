#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "exec/program.hpp"
#include "sql/name.hpp"

// What the attributes `invariant`, `steps` and `runs` ask for.

namespace sqlrun::invariant {

enum class StepKind : std::uint8_t { Insert, Update, Delete, Replace, Call };

/// As `steps` spells it.
constexpr std::string_view name_of(StepKind kind) {
  constexpr std::string_view names[] = {"insert", "update", "delete", "replace", "call"};
  return names[static_cast<std::size_t>(kind)];
}

/// A table or view that steps write, or a procedure or named query that they call.
struct Subject {
  sql::Name name;
  const exec::Routine* routine = nullptr;  ///< Null for a table or view.
  /// The columns that steps may write. None: all but those that triggers compute.
  std::vector<std::string> columns;
  source::Span span;

  std::string shown() const { return name.qualifier.empty() ? name.name : name.qualifier + "." + name.name; }
};

struct Plan {
  static constexpr std::size_t usual_runs = 100;

  std::vector<Subject> subjects;
  std::vector<StepKind> kinds{StepKind::Insert, StepKind::Update, StepKind::Delete};  ///< For tables.
  std::size_t runs = usual_runs;
};

}  // namespace sqlrun::invariant
