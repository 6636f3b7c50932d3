#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/subject_kinds.hpp"
#include "load/project.hpp"
#include "sql/definitions.hpp"
#include "sql/table_outline.hpp"

// What coverage, mutation and Check examine, and how their reports name it.

namespace sqlrun::analysis {

/// The user's named queries and procedures, except those that are part of the tests: members of a test class,
/// fixture helpers, and procedures that assert or make doubles.
std::vector<const lang::Procedure*> procedures_under_test(const load::LoadedProject& project);

/// "table orders", "trigger keep", ...
std::string label_of(const db::SchemaObject& object);
std::string label_of(const lang::Procedure& procedure);

/// What a coverage point or a mutant is about, which is what reports choose, order and fold them by.
struct Subject {
  SubjectKind kind = SubjectKind::Trigger;
  std::string object;  ///< Its label: "table orders".
  std::string schema;  ///< Empty for a procedure.
  std::string name;
  std::string table;   ///< What an index or trigger is on.
  std::string column;  ///< Of a NOT NULL.
  std::optional<source::Span> place;
};

Subject subject_in(const db::SchemaObject& object, SubjectKind kind,
                   const std::optional<source::Span>& place);
Subject subject_in(const db::SchemaObject& table, const sql::TableClause& clause,
                   const std::optional<source::Span>& place);
Subject subject_in(const lang::Procedure& procedure, source::Span place);

/// On one line, and cut short if it is long.
std::string excerpt_of(std::string_view sql);

/// For ordering by file and line; what has no place comes last.
bool comes_before(const std::optional<source::Span>& a, const std::optional<source::Span>& b);

/// An INSERT, a DELETE, or an UPDATE of every column. It is never run: compiling it makes SQLite compile the
/// table's constraints and triggers too.
std::string statement_writing_to(const db::Table& table, sql::Head::Verb verb);

/// Whether SQL that has this word in it looks at how statements compile.
bool looks_at_a_plan(std::string_view word);

/// Whether the error is that of a statement that does not compile.
bool is_mistake(const db::SqlError& error);

/// Whether a foreign key's ON DELETE or ON UPDATE action changes or deletes the child's rows.
bool writes_to_child(std::string_view action);

}  // namespace sqlrun::analysis
