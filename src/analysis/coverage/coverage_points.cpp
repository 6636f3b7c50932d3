#include "analysis/coverage/coverage_points.hpp"

#include <algorithm>

#include "analysis/subjects.hpp"
#include "db/messages.hpp"
#include "lang/walk.hpp"
#include "load/schema_places.hpp"
#include "sql/references.hpp"
#include "sql/table_outline.hpp"

namespace sqlrun::analysis {
namespace {

using Clause = sql::TableClause;

/// SQLite's messages spell a column as its definition does, whatever the letter case in the constraint.
std::vector<std::string> spelled_as_defined(const db::Table& table, std::vector<std::string> names) {
  for (std::string& name : names) {
    if (const db::Column* column = table.column(name)) name = column->name;
  }
  return names;
}

/// SQLite's message when the clause refuses a row. None if coverage does not count this kind of clause, or
/// for the NOT NULL of an INTEGER PRIMARY KEY, which is given a number in place of a NULL.
std::optional<std::string> refusal_by(const Clause& clause, const db::Table& table) {
  if (clause.kind == Clause::Kind::Check) return db::check_failure(clause.name, clause.body);
  if (clause.kind == Clause::Kind::Unique)
    return db::unique_failure(table.object.name, spelled_as_defined(table, clause.columns));
  if (clause.kind != Clause::Kind::NotNull || table.column(clause.columns.at(0)) == table.rowid_alias())
    return std::nullopt;
  return db::not_null_failure(table.object.name, clause.columns.at(0));
}

/// SQLite may call an unnamed CHECK by the name of an earlier constraint: one of the same column or, for a
/// CHECK of the table, one of the last column or of the table. Null if there is no such constraint.
const Clause* lends_its_name_to(const Clause& check, const sql::TableOutline& table) {
  if (check.kind != Clause::Kind::Check || !check.name.empty()) return nullptr;
  const std::size_t last_column = table.columns.size() - 1;
  const Clause* named = nullptr;
  for (const Clause& earlier : table.clauses) {
    if (&earlier == &check) break;
    if (!earlier.name.empty() && earlier.owner.value_or(last_column) == check.owner.value_or(last_column))
      named = &earlier;
  }
  return named;
}

class PointFinder {
 public:
  PointFinder(const load::LoadedProject& project, CoveragePoints& found)
      : catalog_(project.catalog()), places_(project.scripts()), found_(found) {}

  void add(const db::SchemaObject& object) {
    using Kind = db::SchemaObject::Kind;
    if (object.kind == Kind::Trigger) {
      const sql::TriggerOutline outline = sql::outline_trigger(object.sql).value();
      found_.triggers[&object] = {
          add({Point::Kind::Trigger, subject_in(object, SubjectKind::Trigger, places_.of(object)), ""}),
          tables_read_by(outline.when), tables_read_by(outline.body)};
    } else if (object.kind == Kind::View) {
      found_.views[object.name] = {
          add({Point::Kind::View, subject_in(object, SubjectKind::View, places_.of(object)), ""}), &object,
          tables_read_by(object.sql)};
    } else if (const db::Table* table = catalog_.table(object.table, object.schema)) {
      object.kind == Kind::Index ? add_index(object, *table) : add_constraints(*table);
    }
  }

  void add(const lang::Procedure& procedure) {
    if (procedure.kind == lang::Procedure::Kind::NamedQuery) {
      const lang::Statement& first = procedure.body.front();
      found_.statements[&first] = add({Point::Kind::Query, subject_in(procedure, first.span), ""});
      return;
    }
    lang::for_each_statement(procedure.body, [&](const lang::Statement& statement) {
      const std::string_view written = statement.span.text();
      const std::string first_line = excerpt_of(written.substr(0, written.find('\n')));
      found_.statements[&statement] =
          add({Point::Kind::Statement, subject_in(procedure, statement.span), first_line});
      const auto* choice = std::get_if<lang::If>(&statement.node);
      if (choice == nullptr) return;
      found_.branches[choice] = found_.points.size();
      for (const lang::If::Branch& branch : choice->branches) {
        add({Point::Kind::Branch, subject_in(procedure, branch.condition),
             excerpt_of(branch.condition.text()) + " true"});
      }
      const lang::Span last = choice->branches.back().condition;
      add({Point::Kind::Branch, subject_in(procedure, last), excerpt_of(last.text()) + " false"});
    });
  }

 private:
  std::size_t add(Point point) {
    found_.points.push_back(std::move(point));
    return found_.points.size() - 1;
  }

  void add_constraints(const db::Table& table) {
    const std::optional<sql::TableOutline> outline = sql::outline_table(table.object.sql);
    if (!outline) return;
    for (const Clause& clause : outline->clauses) {
      if (!clause.on_delete.empty()) add_action(clause, table);
      const std::optional<std::string> message = refusal_by(clause, table);
      if (!message) continue;
      const bool needs_column = clause.owner && clause.kind != Clause::Kind::Check;
      const std::string detail = (needs_column ? clause.columns.at(0) + " " : "") + excerpt_of(clause.text);
      const std::size_t point =
          add({Point::Kind::Constraint,
               subject_in(table.object, clause, places_.of(table.object, clause.text)), detail});
      const CoveragePoints::Constraint constraint{point, &table, nullptr, clause};
      found_.constraints.emplace(*message, constraint);
      if (const Clause* named = lends_its_name_to(clause, *outline))
        found_.constraints.emplace(db::check_failure(named->name, clause.body), constraint);
    }
  }

  void add_action(const Clause& key, const db::Table& table) {
    const std::size_t point =
        add({Point::Kind::Action,
             subject_in(table.object, SubjectKind::OnDelete, places_.of(table.object, key.on_delete)),
             text::join(key.columns) + " " + excerpt_of(key.on_delete)});
    found_.actions.push_back(DeleteAction::of(key, table, catalog_, point));
  }

  void add_index(const db::SchemaObject& object, const db::Table& table) {
    const auto index = std::ranges::find(table.indexes, object.name, &db::Index::name);
    if (index == table.indexes.end() || !index->unique) return;
    const bool on_expression = std::ranges::any_of(index->columns, &std::string::empty);
    const std::string message = on_expression ? db::expression_index_failure(object.name)
                                              : db::unique_failure(table.object.name, index->columns);
    const std::size_t point =
        add({Point::Kind::Constraint, subject_in(object, SubjectKind::UniqueIndex, places_.of(object)),
             "UNIQUE"});
    found_.constraints.emplace(message, CoveragePoints::Constraint{point, &table, &object});
  }

  const db::Catalog& catalog_;
  load::SchemaPlaces places_;
  CoveragePoints& found_;
};

}  // namespace

text::NameSet tables_read_by(std::string_view sql) {
  using Use = sql::Reference::Use;
  text::NameSet read;
  text::NameSet written;
  for (const sql::Reference& reference : sql::references_in(sql)) {
    const bool writes = reference.use == Use::Insert || reference.use == Use::Update;
    if (reference.needs_table()) (writes ? written : read).insert(reference.name);
  }
  for (const std::string& name : written) read.erase(name);
  return read;
}

CoveragePoints::CoveragePoints(const load::LoadedProject& project) {
  PointFinder finder(project, *this);
  for (const db::SchemaObject& object : project.catalog().objects()) finder.add(object);
  for (const lang::Procedure* procedure : procedures_under_test(project)) finder.add(*procedure);
}

}  // namespace sqlrun::analysis
