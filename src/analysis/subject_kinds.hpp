#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The kinds of thing that coverage and mutation measure, and the names that `--kind` has for them.

namespace sqlrun::analysis {

/// In the order that reports list them.
enum class SubjectKind {
  Trigger,
  View,
  Query,
  Procedure,
  Check,
  Unique,
  UniqueIndex,
  PrimaryKey,
  ForeignKey,
  OnDelete,
  NotNull,
  Default,
  Generated,
};

/// Its narrowest name, such as "not-null".
std::string_view name_of(SubjectKind kind);

/// Every name, those of groups such as "table" too.
std::vector<std::string> kind_names();

/// None if it is no name of a kind. Letter case, a plural, and a space or `_` for the `-` do not matter.
std::optional<std::vector<SubjectKind>> kinds_named(std::string_view name);

}  // namespace sqlrun::analysis
