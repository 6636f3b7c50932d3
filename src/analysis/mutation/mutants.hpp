#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "analysis/mutation/schema_edit.hpp"
#include "analysis/mutation/sql_edits.hpp"
#include "analysis/subjects.hpp"
#include "load/project.hpp"

namespace sqlrun::analysis {

struct SchemaMutation {
  const db::SchemaObject* original = nullptr;
  std::string sql;  ///< Empty for a removal.
  EditKind kind = EditKind::Text;
};

struct ProcedureMutation {
  const lang::Procedure* original = nullptr;
  lang::Span piece;  ///< The statement or expression that holds the edit.
  Edit edit;
};

/// One small deliberate bug. It points into its project, which must outlive it.
struct Mutant {
  Subject subject;
  std::string change;
  std::variant<SchemaMutation, ProcedureMutation> mutation;
};

/// Every mutant of the schema and of the procedures under test, in order of file and line.
std::vector<Mutant> mutants_of(const load::LoadedProject& project);

/// Whether a `-- sqlrun:waive` comment, on its line or alone on the line above, covers it.
bool is_waived(const Mutant& mutant);

}  // namespace sqlrun::analysis
