#include "analysis/subjects.hpp"

#include <fmt/format.h>

#include <tuple>

#include "lang/walk.hpp"
#include "load/suite.hpp"
#include "sql/spelling.hpp"

namespace sqlrun::analysis {
namespace {

bool uses_the_framework(const lang::Procedure& procedure, const exec::Program& program) {
  bool found = false;
  lang::for_each_statement(procedure.body, [&](const lang::Statement& statement) {
    found = found || std::holds_alternative<lang::ExpectError>(statement.node) ||
            std::holds_alternative<lang::DummyInsert>(statement.node);
    lang::for_each_call(statement, [&](const lang::Call& call) {
      const exec::Routine* callee = program.find(call.procedure, &procedure);
      found = found || (callee != nullptr && callee->origin() != exec::Routine::Origin::Source);
    });
  });
  return found;
}

SubjectKind kind_of_clause(sql::TableClause::Kind kind) {
  using Clause = sql::TableClause::Kind;
  if (kind == Clause::PrimaryKey) return SubjectKind::PrimaryKey;
  if (kind == Clause::Unique) return SubjectKind::Unique;
  if (kind == Clause::Check) return SubjectKind::Check;
  if (kind == Clause::NotNull) return SubjectKind::NotNull;
  if (kind == Clause::ForeignKey) return SubjectKind::ForeignKey;
  return kind == Clause::Generated ? SubjectKind::Generated : SubjectKind::Default;
}

}  // namespace

std::vector<const lang::Procedure*> procedures_under_test(const load::LoadedProject& project) {
  text::NameSet test_classes;
  for (const load::Test& test : project.suite().tests) test_classes.insert(test.test_class->name);
  std::vector<const lang::Procedure*> subjects;
  for (const exec::Routine* routine : project.program().defined()) {
    const lang::Procedure& procedure = routine->procedure();
    const bool of_the_tests = procedure.name.qualifier.empty()
                                  ? exec::belongs_to_a_class(procedure.name.name)
                                  : test_classes.contains(procedure.name.qualifier);
    const bool is_subject = procedure.kind == lang::Procedure::Kind::NamedQuery ||
                            (!of_the_tests && !uses_the_framework(procedure, project.program()));
    if (is_subject && !procedure.body.empty()) subjects.push_back(&procedure);
  }
  return subjects;
}

std::string label_of(const db::SchemaObject& object) {
  using Kind = db::SchemaObject::Kind;
  const std::string kind = object.kind == Kind::View      ? "view "
                           : object.kind == Kind::Trigger ? "trigger "
                           : object.kind == Kind::Index   ? "index "
                                                          : "table ";
  return kind + (object.schema == "main" ? "" : object.schema + ".") + object.name;
}

std::string label_of(const lang::Procedure& procedure) {
  return (procedure.kind == lang::Procedure::Kind::NamedQuery ? "query " : "procedure ") +
         procedure.name.full();
}

Subject subject_in(const db::SchemaObject& object, SubjectKind kind,
                   const std::optional<source::Span>& place) {
  return {kind, label_of(object), object.schema, object.name, object.table, "", place};
}

Subject subject_in(const db::SchemaObject& table, const sql::TableClause& clause,
                   const std::optional<source::Span>& place) {
  Subject subject = subject_in(table, kind_of_clause(clause.kind), place);
  if (subject.kind == SubjectKind::NotNull) subject.column = clause.columns.at(0);
  return subject;
}

Subject subject_in(const lang::Procedure& procedure, source::Span place) {
  const bool is_query = procedure.kind == lang::Procedure::Kind::NamedQuery;
  return {.kind = is_query ? SubjectKind::Query : SubjectKind::Procedure,
          .object = label_of(procedure),
          .name = procedure.name.full(),
          .place = place};
}

std::string excerpt_of(std::string_view sql) {
  constexpr std::size_t longest_excerpt = 72;
  return sql::one_line(sql, longest_excerpt);
}

bool comes_before(const std::optional<source::Span>& a, const std::optional<source::Span>& b) {
  if (!a || !b) return a.has_value() && !b.has_value();
  return std::tie(a->file->path(), a->begin) < std::tie(b->file->path(), b->begin);
}

std::string statement_writing_to(const db::Table& table, sql::Head::Verb verb) {
  const std::string name = table.object.quoted_name();
  if (verb == sql::Head::Verb::Insert) return fmt::format("INSERT INTO {} DEFAULT VALUES", name);
  // A view that does not compile has no columns to set.
  if (verb == sql::Head::Verb::Delete || table.columns.empty()) return "DELETE FROM " + name;
  std::vector<std::string> assignments;
  for (const db::Column& column : table.columns) {
    if (!column.generated && !column.hidden) assignments.push_back(text::quote_name(column.name) + " = NULL");
  }
  return fmt::format("UPDATE {} SET {}", name, text::join(assignments));
}

bool looks_at_a_plan(std::string_view word) {
  return text::same_name(word, "AssertNoTableScan") || text::same_name(word, "AssertUsesIndex") ||
         text::same_name(word, "EXPLAIN");
}

bool is_mistake(const db::SqlError& error) {
  return error.phase() == db::SqlError::Phase::Syntax || error.phase() == db::SqlError::Phase::Compile;
}

bool writes_to_child(std::string_view action) { return action != "NO ACTION" && action != "RESTRICT"; }

}  // namespace sqlrun::analysis
