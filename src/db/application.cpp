#include "db/application.hpp"

#include <string>

#include "db/bytecode.hpp"
#include "db/sqlite.hpp"
#include "text/names.hpp"

namespace sqlrun::db {

bool has_unseen_code(const Settings& settings) {
  return settings.on_connection || !settings.extensions.empty();
}

bool may_have_run_application_code(const Connection& connection) {
  return has_unseen_code(connection.settings()) || connection.activity().host_calls > 0;
}

bool may_call_stateful_function(Connection& connection, std::string_view sql, Parameters parameters) {
  if (!has_unseen_code(connection.settings()) && !connection.settings().host) return false;
  text::NameSet called;
  for (const Listing& listing : listings_of(connection.unrecorded(), sql, parameters)) {
    for (const Instruction& instruction : listing) {
      // The operand reads name(arity).
      if (instruction.is_any({"Function", "AggStep"}))
        called.insert(instruction.p4.substr(0, instruction.p4.rfind('(')));
    }
  }
  if (called.empty()) return false;
  enum Field : int { Name = 0, IsBuiltIn = 1, Flags = 5 };
  for (Statement function(connection.unrecorded(), "PRAGMA function_list"); function.next();) {
    if (function.integer(IsBuiltIn) == 0 && (function.integer(Flags) & SQLITE_DETERMINISTIC) == 0 &&
        called.contains(function.text(Name)))
      return true;
  }
  return false;
}

Image with_application_code_only(const Settings& settings) {
  return {.settings = {.extensions = settings.extensions,
                       .on_connection = settings.on_connection,
                       .host = settings.host}};
}

}  // namespace sqlrun::db
