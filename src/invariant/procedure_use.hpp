#pragma once

#include <string>
#include <vector>

#include "db/catalog.hpp"
#include "exec/program.hpp"
#include "invariant/thresholds.hpp"

// What a procedure does with its parameters and to the tables, as read from its text and that of its callees.

namespace sqlrun::invariant {

/// The column that a parameter, or a column of a view, stands for.
struct Origin {
  const db::Table* table = nullptr;  ///< Null if there is none.
  std::string column;
  bool finds_rows = false;  ///< Whether rows are looked up by it. If not, it is stored.
};

struct ProcedureUse {
  text::NameMap<Origin> origins;  ///< By parameter.
  text::NameSet written;          ///< The tables that it inserts into, updates or deletes from.
  text::NameSet filled;           ///< Those that it inserts into.
  text::NameSet words;            ///< Every name in it, and in the views that it names.
};

/// Also adds the comparisons that it meets to `thresholds`.
ProcedureUse use_of(const lang::Procedure& procedure, const std::vector<std::string>& parameters,
                    const exec::Program& program, const db::Catalog& catalog, Thresholds& thresholds);

}  // namespace sqlrun::invariant
