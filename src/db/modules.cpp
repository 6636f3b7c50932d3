#include "db/modules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "db/application.hpp"
#include "db/host/host.hpp"
#include "db/messages.hpp"
#include "sql/definitions.hpp"
#include "sql/tree.hpp"
#include "text/names.hpp"

namespace sqlrun::db {
namespace {

std::string stand_in_column(const sql::ModuleColumn& column) {
  const std::string_view type = column.dimensions ? "BLOB" : column.type;
  return fmt::format("{}{}{}{}", text::quote_name(column.name), type.empty() ? "" : " ", type,
                     column.is_primary_key ? " PRIMARY KEY" : "");
}

bool has_module(const Database& database, const std::string& name) {
  const std::vector<Value> wanted{name};
  return Statement(database, "SELECT 1 FROM pragma_module_list WHERE name = ?1 COLLATE NOCASE", wanted)
      .next();
}

}  // namespace

std::optional<std::string> as_stand_in_table(const Database& database,
                                             const std::vector<std::string>& stand_ins,
                                             std::string_view sql) {
  if (stand_ins.empty()) return std::nullopt;
  const std::optional<sql::VirtualTableOutline> outline = sql::outline_virtual_table(sql);
  if (!outline) return std::nullopt;
  const auto is_its_module = [&](const std::string& name) { return text::same_name(name, outline->module); };
  if (std::ranges::none_of(stand_ins, is_its_module) || has_module(database, outline->module))
    return std::nullopt;

  std::vector<std::string> columns;
  std::ranges::transform(sql::module_columns(*outline), std::back_inserter(columns), stand_in_column);
  if (columns.empty()) columns.emplace_back("value");  // A table must have one.
  const sql::Head head = sql::head_of(sql);
  return fmt::format("CREATE TABLE {}{}({})", head.is_conditional ? "IF NOT EXISTS " : "", head.written_name,
                     text::join(columns));
}

std::vector<std::string> replace_with_stand_ins(Connection& connection) {
  const std::vector<std::string>& stand_ins = connection.settings().modules;
  std::vector<std::string> names;
  if (stand_ins.empty()) return names;
  for (const SchemaObject& table : objects_where(connection, "main", "type = 'table' AND rootpage = 0")) {
    if (!as_stand_in_table(connection.unrecorded(), stand_ins, table.sql)) continue;
    // DROP TABLE would need the module.
    const bool was_writable = connection.writable_schema();
    connection.set_writable_schema(true);
    connection.execute("DELETE FROM main.sqlite_master WHERE type = 'table' AND name = ?1",
                       std::vector<Value>{table.name});
    connection.unrecorded().execute("PRAGMA writable_schema = RESET");
    connection.set_writable_schema(was_writable);
    connection.execute(table.sql);
    names.push_back(table.name);
  }
  return names;
}

std::string advice_on_missing_module(Connection& connection, std::string_view message, std::string_view sql) {
  if (std::string advice = advice_on_host(connection.settings(), message); !advice.empty()) return advice;
  std::vector<std::string> missing = connection.settings().modules;
  if (missing.empty()) return "";
  const bool may_be_hidden_column = complaint_of(message) == Complaint::NoSuchColumn &&
                                    sql::functions_called(sql::parse(sql)).contains("match");
  if (!may_be_hidden_column && !is_unanswered_match(message)) return "";
  std::erase_if(missing, [&](const std::string& name) { return has_module(connection.unrecorded(), name); });
  if (missing.empty()) return "";
  return fmt::format(
      "A stand-in's table has no MATCH and no hidden columns. To search a table of {}, load the real module "
      "with --load EXTENSION.",
      text::join(missing, " or "));
}

void add_types_from_arguments(Table& virtual_table) {
  const std::optional<sql::VirtualTableOutline> outline =
      sql::outline_virtual_table(virtual_table.object.sql);
  if (!outline || outline->module != "vec0") return;
  for (const sql::ModuleColumn& argument : sql::module_columns(*outline)) {
    for (Column& column : virtual_table.columns) {
      if (!column.type.empty() || !text::same_name(column.name, argument.name)) continue;
      column.type = argument.type;
      column.affinity = affinity_of(column.type);
    }
  }
}

std::vector<std::string> tables_made_by(const SchemaObject& virtual_table, const Settings& settings) {
  Connection scratch(with_application_code_only(settings));
  std::vector<std::string> names;
  try {
    scratch.execute(virtual_table.sql);
  } catch (const SqlError&) {
    return names;  // Its module is missing, or needs other tables.
  }
  for (SchemaObject& table : objects_where(scratch, "main", "type = 'table' AND rootpage > 0"))
    names.push_back(std::move(table.name));
  return names;
}

}  // namespace sqlrun::db
