#include "analysis/subject_kinds.hpp"

#include <algorithm>

#include "text/names.hpp"

namespace sqlrun::analysis {
namespace {

struct KindName {
  std::string_view one;
  std::string_view several;
  std::vector<SubjectKind> kinds;  ///< The first is the one that it is the narrowest name of, if any.
};

const std::vector<KindName>& kind_table() {
  using enum SubjectKind;
  static const std::vector<KindName> table = {
      {"trigger", "triggers", {Trigger}},
      {"view", "views", {View}},
      {"query", "queries", {Query}},
      {"procedure", "procedures", {Procedure}},
      {"check", "checks", {Check}},
      {"unique", "uniques", {Unique, UniqueIndex}},
      {"index", "indexes", {UniqueIndex}},
      {"primary-key", "primary-keys", {PrimaryKey}},
      {"foreign-key", "foreign-keys", {ForeignKey, OnDelete}},
      {"on-delete", "on-deletes", {OnDelete}},
      {"not-null", "not-nulls", {NotNull}},
      {"default", "defaults", {Default}},
      {"generated", "generated-columns", {Generated}},
      {"constraint", "constraints", {Check, Unique, UniqueIndex, PrimaryKey, ForeignKey, OnDelete, NotNull}},
      {"table", "tables", {Check, Unique, PrimaryKey, ForeignKey, OnDelete, NotNull, Default, Generated}},
  };
  return table;
}

}  // namespace

std::string_view name_of(SubjectKind kind) {
  return std::ranges::find(kind_table(), kind, [](const KindName& name) { return name.kinds.front(); })->one;
}

std::vector<std::string> kind_names() {
  std::vector<std::string> names;
  for (const KindName& name : kind_table()) names.emplace_back(name.one);
  return names;
}

std::optional<std::vector<SubjectKind>> kinds_named(std::string_view name) {
  std::string wanted = text::fold(name);
  std::ranges::replace_if(
      wanted, [](char c) { return c == ' ' || c == '_'; }, '-');
  for (const KindName& known : kind_table()) {
    if (wanted == known.one || wanted == known.several) return known.kinds;
  }
  return std::nullopt;
}

}  // namespace sqlrun::analysis
