#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "analysis/coverage/coverage_points.hpp"
#include "analysis/coverage/live_schema.hpp"

// Which constraint refused a row. SQLite tells only by a message, which several constraints may share: that
// of a CHECK does not name its table, and that of a unique index does not name the index.

namespace sqlrun::analysis {

/// What is known of a statement that a constraint refused.
struct Refusal {
  std::string sql;
  /// None if the statement cannot be run again.
  std::optional<std::vector<db::Value>> parameters;
  std::set<const db::SchemaObject*> triggers_fired;
  bool met_unknown_trigger = false;  ///< One that the test made, and that may write to any table.
};

/// Any number of threads may use it. Its arguments must outlive it.
class RefusalFinder {
 public:
  RefusalFinder(const db::Catalog& catalog, const CoveragePoints& points);

  /// The point of the constraint; none if it has no point, or it cannot be told. Where the message leaves a
  /// doubt, the statement is run again with a name on each suspect, and all of that is then undone.
  /// `connection` must not be traced.
  std::optional<std::size_t> point_of(const db::SqlError& error, const Refusal& refusal, LiveSchema& live,
                                      db::Connection& connection) const;

 private:
  struct Child {
    const db::Table* table = nullptr;
    bool is_updated = false;  ///< By an action of its key. Otherwise its rows are only deleted.
  };

  /// The tables in which the statement may have inserted or changed a row.
  std::set<const db::Table*> tables_written(const Refusal& refusal, db::Connection& connection) const;

  const db::Catalog& catalog_;
  const CoveragePoints& points_;
  std::multimap<const db::Table*, Child> children_written_;  ///< By parent.
};

}  // namespace sqlrun::analysis
