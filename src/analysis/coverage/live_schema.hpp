#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "load/project.hpp"
#include "sql/table_outline.hpp"

// Whether an object that a running test has is the one that the sources define. SQLite reports objects only
// by name, and a test may put another in any name's place. A copy that the test makes is its own even if the
// text is the same, since a change to the sources would not reach it.

namespace sqlrun::analysis {

/// What is worked out once for all the tests of a project, which must outlive it.
class SourceSchema {
 public:
  explicit SourceSchema(const load::LoadedProject& project);

  const db::Catalog& catalog() const { return catalog_; }
  bool defines(std::string_view name) const { return names_.contains(name); }
  /// Whether it is part of a fixture helper written by hand, whose objects stand for those of the sources.
  bool builds_a_fixture(const lang::Statement& statement) const { return of_helpers_.contains(&statement); }
  /// Whether a `setup`, or a procedure that one may call, could replace an object.
  bool setups_may_replace_objects() const { return setups_may_replace_objects_; }

 private:
  const db::Catalog& catalog_;
  text::NameSet names_;
  std::unordered_set<const lang::Statement*> of_helpers_;
  bool setups_may_replace_objects_ = false;
};

/// Follows one worker's tests. Its queries must not be traced.
class LiveSchema {
 public:
  explicit LiveSchema(const SourceSchema& sources) : sources_(sources) {}

  /// Call before each statement.
  void follow(const lang::Statement& statement, db::Connection& connection);
  /// Call when an attempt at a test is over.
  void forget();
  bool was_changed_by_the_test() const { return !changes_.empty(); }

  /// Of a view, trigger or index of the catalog.
  bool has(const db::SchemaObject& object, db::Connection& connection);
  /// A fake has the clauses that were put back on it.
  bool has(const db::Table& table, const sql::TableClause& clause, db::Connection& connection);
  /// The unique indexes that the test has added to a table.
  std::vector<db::SchemaObject> added_unique_indexes(const db::Table& table, db::Connection& connection);

 private:
  /// A CREATE, DROP or ALTER of the test's.
  struct Change {
    sql::Head::Verb verb = sql::Head::Verb::Create;
    bool of_a_trigger = false;  ///< A trigger may have the name of another object.
    std::string name;
    std::optional<sql::Alteration> alteration;
    std::string schema;
    std::int64_t version = 0;  ///< The schema's, just after it. A rollback lowers it again.
  };

  void note_what_took_effect(db::Connection& connection);
  bool is_the_tests_own(const db::SchemaObject& object, std::string column = {}) const;
  std::optional<std::string> stored_sql(const db::SchemaObject& object, db::Connection& connection);
  bool is_hidden_by_temp(const db::SchemaObject& object, db::Connection& connection) const;

  const SourceSchema& sources_;
  std::vector<Change> changes_;
  std::optional<Change> started_;         ///< It may yet fail, or do nothing because of IF NOT EXISTS.
  text::NameMap<std::int64_t> versions_;  ///< Of each schema, before that one.
  std::uint64_t epoch_ = 0;
  /// Where in sqlite_schema each object was last found, which spares a scan.
  std::unordered_map<const db::SchemaObject*, db::Value> rowids_;
};

}  // namespace sqlrun::analysis
