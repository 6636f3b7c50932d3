#include "db/stateful_functions.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "db/application.hpp"
#include "db/bytecode.hpp"
#include "db/catalog.hpp"
#include "db/sqlite.hpp"
#include "sql/lexer.hpp"

namespace sqlrun::db {

bool StatefulFunctions::are_named_in(std::string_view sql) const {
  return std::ranges::any_of(sql::tokenize(sql),
                             [&](const sql::Token& token) { return names_.contains(token.name()); });
}

void StatefulFunctions::refresh(Connection& connection) {
  const Activity now = connection.activity();
  if (std::exchange(setting_changes_, now.setting_changes) != now.setting_changes) {
    enum Field : int { Name = 0, IsBuiltIn = 1, Flags = 5 };
    names_.clear();
    for (Statement function(connection.unrecorded(), "PRAGMA function_list"); function.next();) {
      if (function.integer(IsBuiltIn) == 0 && (function.integer(Flags) & SQLITE_DETERMINISTIC) == 0)
        names_.insert(function.text(Name));
    }
    schema_epoch_.reset();
  }
  if (std::exchange(schema_epoch_, now.schema_epoch) == now.schema_epoch) return;
  a_view_names_one_ =
      std::ranges::any_of(schemas_in_search_order(connection), [&](const std::string& schema) {
        return std::ranges::any_of(objects_where(connection, schema, "type = 'view'"),
                                   [&](const SchemaObject& view) { return are_named_in(view.sql); });
      });
}

bool StatefulFunctions::are_called_by(Connection& connection, std::string_view sql, Parameters parameters) {
  if (!has_unseen_code(connection.settings()) && !connection.settings().host) return false;
  refresh(connection);
  // Reading the bytecode costs more than most queries do.
  if (!a_view_names_one_ && !are_named_in(sql)) return false;
  const auto calls_one = [&](const Instruction& instruction) {
    // The operand reads name(arity).
    return instruction.is_any({"Function", "AggStep"}) &&
           names_.contains(instruction.p4.substr(0, instruction.p4.rfind('(')));
  };
  return std::ranges::any_of(listings_of(connection.unrecorded(), sql, parameters),
                             [&](const Listing& listing) { return std::ranges::any_of(listing, calls_one); });
}

}  // namespace sqlrun::db
