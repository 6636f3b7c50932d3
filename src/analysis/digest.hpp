#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "analysis/subjects.hpp"

// Findings arranged for a person to read. A large schema has thousands, and most say only that a table has no
// test yet. So logic comes before constraints, and what is repetitive is folded into one line.

namespace sqlrun::analysis {

/// Labels of objects, such as "table orders".
using ObjectLabels = std::set<std::string, std::less<>>;

struct DigestLine {
  /// In the order shown.
  enum class Section { Triggers, Views, Queries, Procedures, Tables, UnreachedTables };

  Section section = Section::Tables;
  bool is_reached = true;
  std::optional<source::Span> place;  ///< Of its first finding.
  std::string text;
  std::vector<std::string> folded;  ///< The findings that it stands for, if they are several.
};

/// How a report words its lines. Findings are given by their index.
struct DigestWording {
  std::function<std::string(std::size_t finding)> one;
  /// Follows the table's label. `columns` is a list.
  std::function<std::string(const std::string& columns)> not_nulls;
  /// Says in brief what an object that no test reaches has.
  std::function<std::string(std::span<const std::size_t> findings)> unreached;
};

/// The findings must be in order of file and line. Within a section, the objects that tests reach come first,
/// and the lines of one object stay together.
std::vector<DigestLine> digest_of(std::span<const Subject* const> findings, const ObjectLabels& unreached,
                                  const DigestWording& wording);

/// Rounded down, so that 100% means all.
inline std::size_t whole_percent(std::size_t done, std::size_t all) {
  return all == 0 ? 100 : done * 100 / all;
}

/// Each line with its place, safe for a terminal.
std::string digest_text(std::span<const DigestLine> lines, std::string_view indent);

}  // namespace sqlrun::analysis
