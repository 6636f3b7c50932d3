#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "analysis/subjects.hpp"

namespace sqlrun::analysis {

/// The subjects that `--only` and `--kind` choose: those that match any of the patterns and any of the kinds.
class Narrowing {
 public:
  /// Chooses everything.
  Narrowing() = default;
  /// Throws sqlrun::Error for an unknown kind.
  Narrowing(std::vector<std::string> patterns, std::vector<std::string> kinds);

  bool narrows() const { return !patterns_.empty() || !kind_names_.empty(); }
  const std::vector<std::string>& patterns() const { return patterns_; }
  const std::vector<std::string>& kind_names() const { return kind_names_; }
  /// "--only 'ord*' --kind trigger"
  std::string options() const;

  bool chooses(const Subject& subject) const;
  /// By the patterns alone.
  bool chooses_object_of(const Subject& subject) const;

  /// Throws sqlrun::Error if a pattern matches nothing in the project, or if none of `all` is chosen: a score
  /// of nothing would pass. `noun` is what the error calls one of them.
  void check(const load::LoadedProject& project, std::span<const Subject* const> all,
             std::string_view noun) const;

 private:
  std::vector<std::string> patterns_;
  std::vector<std::string> kind_names_;
  std::set<SubjectKind> kinds_;
};

/// The subjects of some points or mutants.
template <class Items>
std::vector<const Subject*> subjects_of(const Items& items) {
  std::vector<const Subject*> subjects;
  subjects.reserve(items.size());
  for (const auto& item : items) subjects.push_back(&item.subject);
  return subjects;
}

}  // namespace sqlrun::analysis
