#include "analysis/mutation/mutants.hpp"

#include <algorithm>

#include "analysis/subjects.hpp"
#include "lang/walk.hpp"
#include "load/schema_places.hpp"
#include "sql/definitions.hpp"
#include "sql/spelling.hpp"
#include "sql/table_outline.hpp"

namespace sqlrun::analysis {
namespace {

using ClauseKind = sql::TableClause::Kind;

constexpr std::string_view waiver_mark = "sqlrun:waive";

/// Collations and generated columns are not constraints. No test could notice the removal of DEFAULT NULL, or
/// of NOT NULL from a key that refuses NULL anyway.
bool is_never_removed(const sql::TableClause& clause, const db::Table& table) {
  if (clause.kind == ClauseKind::Default) return text::same_name(clause.body, "NULL");
  if (clause.kind != ClauseKind::NotNull)
    return clause.kind == ClauseKind::Collate || clause.kind == ClauseKind::Generated;
  const db::Column* column = table.column(clause.columns.at(0));
  return column == table.rowid_alias() || (column->key_position > 0 && (table.without_rowid || table.strict));
}

class MutantFinder {
 public:
  explicit MutantFinder(const load::LoadedProject& project)
      : catalog_(project.catalog()), places_(project.scripts()) {}

  void add(const db::SchemaObject& object) {
    using Kind = db::SchemaObject::Kind;
    if (object.kind == Kind::Table) add_table(object);
    if (object.kind == Kind::View) add_edits(part_of(object, SubjectKind::View), sql::parse(object.sql));
    if (object.kind == Kind::Trigger) add_trigger(object);
    if (object.kind == Kind::Index) add_index(object);
  }

  void add(const lang::Procedure& procedure) {
    lang::for_each_statement(procedure.body, [&](const lang::Statement& statement) {
      if (std::holds_alternative<lang::Print>(statement.node)) return;
      lang::for_each_sql(statement, [&](lang::Span piece) {
        const sql::SqlKind kind = sql::kind_of(piece.text());
        if (kind != sql::SqlKind::Data && kind != sql::SqlKind::CreateTemp && kind != sql::SqlKind::Schema)
          return;
        for (Edit& edit : sql_edits(sql::parse(piece.text()))) {
          mutants.push_back({subject_in(procedure, lang::Span::of(*piece.file, edit.part)), edit.change,
                             ProcedureMutation{&procedure, piece, std::move(edit)}});
        }
      });
    });
  }

  std::vector<Mutant> mutants;

 private:
  /// An object, and what its mutants are about.
  struct Part {
    const db::SchemaObject& object;
    Subject subject;
  };

  static Part part_of(const db::SchemaObject& object, SubjectKind kind) {
    return {object, subject_in(object, kind, std::nullopt)};
  }

  void add(Part part, std::string_view text, std::string change, std::string sql,
           EditKind kind = EditKind::Text) {
    part.subject.place = places_.of(part.object, text);
    mutants.push_back(
        {std::move(part.subject), std::move(change), SchemaMutation{&part.object, std::move(sql), kind}});
  }

  void add(const Part& part, const Edit& edit, EditKind kind = EditKind::Text) {
    add(part, edit.part, edit.change, edit.applied_to(part.object.sql), kind);
  }

  void add_edits(const Part& part, const sql::Node& tree, EditKind kind = EditKind::Text) {
    for (const Edit& edit : sql_edits(tree)) add(part, edit, kind);
  }

  void add_table(const db::SchemaObject& object) {
    const db::Table* table = catalog_.table(object.name, object.schema);
    const std::optional<sql::TableOutline> outline = sql::outline_table(object.sql);
    if (table == nullptr || !outline) return;
    for (const sql::TableClause& clause : outline->clauses) {
      // A default affects storage too: rows older than an added column store nothing for it, and are read
      // as having the default.
      const bool shapes_storage = clause.kind == ClauseKind::PrimaryKey ||
                                  clause.kind == ClauseKind::Unique || clause.kind == ClauseKind::Default ||
                                  clause.kind == ClauseKind::Generated;
      const EditKind kind = shapes_storage ? EditKind::Storage : EditKind::Text;
      const Part part{object, subject_in(object, clause, std::nullopt)};
      if (!is_never_removed(clause, *table)) {
        const std::string column = clause.owner ? " from " + outline->columns[*clause.owner].name : "";
        add(part, clause.text, removal_of(clause.text) + column, sql::without_clauses(object.sql, {&clause}),
            kind);
      }
      if (clause.kind == ClauseKind::Check || clause.kind == ClauseKind::Generated ||
          clause.kind == ClauseKind::Default) {
        add_edits(part, sql::parse_expression(clause.body), kind);
      }
      if (!clause.on_delete.empty())
        add(part_of(object, SubjectKind::OnDelete),
            {clause.on_delete, "", removal_of(clause.on_delete) + " from " + text::join(clause.columns)});
    }
  }

  void add_trigger(const db::SchemaObject& object) {
    const sql::TriggerOutline trigger = sql::outline_trigger(object.sql).value();
    const Part part = part_of(object, SubjectKind::Trigger);
    add(part, object.sql, "the trigger was removed", "", EditKind::Removal);
    // Removing a trigger's only statement is as good as removing the trigger, unless a write to a view needs
    // the trigger in order to compile.
    if (trigger.statements.size() > 1 || trigger.timing == sql::TriggerOutline::Timing::InsteadOf) {
      for (const std::string_view statement : trigger.statements)
        add(part, {statement, "SELECT 0", removal_of(statement)});
    }
    add_edits(part, sql::parse(object.sql));
  }

  // An index that is not unique changes only speed.
  void add_index(const db::SchemaObject& object) {
    const std::string_view unique = sql::head_of(object.sql).unique;
    if (unique.empty()) return;
    const Part part = part_of(object, SubjectKind::UniqueIndex);
    add(part, {unique, "", removal_of("UNIQUE")});
    const std::string_view where = sql::outline_index(object.sql).value().where;
    for (Edit& edit : sql_edits(sql::parse(object.sql))) {
      // An index with any WHERE is partial, which matters to upserts and foreign keys.
      if (edit.part.data() == where.data()) edit.replacement.clear();
      add(part, edit, EditKind::Storage);
    }
  }

  const db::Catalog& catalog_;
  load::SchemaPlaces places_;
};

/// If texts in backticks follow the mark, the line waives only the changes that contain one of them.
bool waives(std::string_view line, const Mutant& mutant) {
  const std::size_t mark = line.find(waiver_mark);
  if (mark == std::string_view::npos || line.substr(0, mark).find("--") == std::string_view::npos)
    return false;
  std::size_t open = line.find('`', mark);
  if (open == std::string_view::npos) return true;
  for (std::size_t close = 0; open != std::string_view::npos; open = line.find('`', close + 1)) {
    close = line.find('`', open + 1);
    if (close == std::string_view::npos) break;
    if (mutant.change.find(line.substr(open + 1, close - open - 1)) != std::string::npos) return true;
  }
  return false;
}

}  // namespace

std::vector<Mutant> mutants_of(const load::LoadedProject& project) {
  MutantFinder finder(project);
  for (const db::SchemaObject& object : project.catalog().objects()) finder.add(object);
  for (const lang::Procedure* procedure : procedures_under_test(project)) finder.add(*procedure);
  std::ranges::stable_sort(finder.mutants, comes_before,
                           [](const Mutant& mutant) { return mutant.subject.place; });
  return std::move(finder.mutants);
}

bool is_waived(const Mutant& mutant) {
  const std::optional<source::Span>& place = mutant.subject.place;
  if (!place) return false;
  const source::File& file = *place->file;
  const int line = place->line();
  const std::string_view above = line > 1 ? file.line_text(line - 1) : "";
  const bool above_is_comment = sql::trimmed(above).empty();
  return waives(file.line_text(line), mutant) || (above_is_comment && waives(above, mutant));
}

}  // namespace sqlrun::analysis
