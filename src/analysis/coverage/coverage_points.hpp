#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "analysis/coverage/delete_actions.hpp"
#include "analysis/subjects.hpp"
#include "load/project.hpp"
#include "sql/table_outline.hpp"

namespace sqlrun::analysis {

/// One thing that tests can exercise.
struct Point {
  /// In the order that reports list them.
  enum class Kind { Trigger, View, Query, Statement, Branch, Constraint, Action };
  Kind kind = Kind::Statement;
  Subject subject;
  std::string detail;  ///< The constraint, action, statement or branch; may be empty.
  std::uint64_t hits = 0;
};

/// The tables and views that some SQL uses, except those that it inserts into or updates.
text::NameSet tables_read_by(std::string_view sql);

/// A project's points, and maps that lead from what happens in a test to the point that it hits. They refer
/// to a point by its index in `points`.
struct CoveragePoints {
  explicit CoveragePoints(const load::LoadedProject& project);

  struct Trigger {
    std::size_t point = 0;
    text::NameSet read_by_when;
    text::NameSet read_by_body;
  };
  struct View {
    std::size_t point = 0;
    const db::SchemaObject* object = nullptr;
    text::NameSet read;
  };
  struct Constraint {
    std::size_t point = 0;
    const db::Table* table = nullptr;
    const db::SchemaObject* index = nullptr;  ///< If it is a unique index.
    sql::TableClause clause;                  ///< Otherwise.

    bool is_check() const { return index == nullptr && clause.kind == sql::TableClause::Kind::Check; }
  };

  std::vector<Point> points;
  std::map<const db::SchemaObject*, Trigger> triggers;
  text::NameMap<View> views;
  /// Keyed by SQLite's error message, which is its only way of saying which constraint refused a row.
  std::multimap<std::string, Constraint, std::less<>> constraints;
  std::vector<DeleteAction> actions;
  std::unordered_map<const lang::Statement*, std::size_t> statements;
  /// The point of an IF's first branch. Those of its other branches follow it.
  std::unordered_map<const lang::If*, std::size_t> branches;
};

}  // namespace sqlrun::analysis
