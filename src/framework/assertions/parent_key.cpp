#include "framework/assertions/parent_key.hpp"

#include <fmt/format.h>

#include <array>

#include "framework/call.hpp"
#include "text/plural.hpp"

namespace sqlrun::framework {
namespace {

bool has_own_collations(db::Connection& connection, const db::Table& table, const db::Index& index) {
  const std::array<db::Value, 2> which{index.name, table.object.schema};
  const db::Rows terms = connection.query("SELECT name, coll FROM pragma_index_xinfo(?, ?) WHERE key", which);
  for (std::size_t i = 0; i < terms.size(); ++i) {
    const db::Column* column = table.column(db::to_text(terms[i][0]));
    if (column == nullptr ||
        !text::same_name(column->collation.empty() ? "BINARY" : column->collation, db::to_text(terms[i][1])))
      return false;
  }
  return true;
}

/// A key that names no parent columns takes the primary key, whatever its collations.
bool names_parent_columns(db::Connection& connection, const db::Table& child, const db::ForeignKey& key) {
  const std::array<db::Value, 4> which{child.object.name, child.object.schema, key.parent,
                                       key.columns.front()};
  return db::is_null(connection.scalar(R"(SELECT 1 FROM pragma_foreign_key_list(?, ?) )"
                                       R"(WHERE "table" = ? AND "from" = ? AND "to" ISNULL)",
                                       which));
}

}  // namespace

std::optional<std::string> fault_of_parent(db::Connection& connection, const db::Table& child,
                                           const db::ForeignKey& key) {
  // A parent is looked for in its child's schema alone.
  const std::vector<db::SchemaObject> named = db::objects_where(
      connection, child.object.schema, "name = ? COLLATE NOCASE AND type IN ('table', 'view')", {key.parent});
  if (named.empty()) return "does not exist";
  if (named.front().kind != db::SchemaObject::Kind::Table) return "is not an ordinary table";
  const std::optional<db::Table> parent = db::describe_table(connection, key.parent, child.object.schema);
  if (!parent) return "does not exist";
  const std::vector<std::string>& columns = key.parent_columns;
  if (columns.empty()) return "has no primary key";
  for (const std::string& column : columns) {
    if (parent->column(column) == nullptr) return "has no column " + column;
  }
  if (columns.size() != key.columns.size())
    return "has a primary key of " + text::counted(columns.size(), "column");
  const db::Column* alias = parent->rowid_alias();
  if (alias != nullptr && same_names(columns, {alias->name})) return std::nullopt;
  if (same_names(columns, parent->primary_key()) && !names_parent_columns(connection, child, key))
    return std::nullopt;

  bool has_key = false;
  for (const db::Index& index : parent->indexes) {
    if (!index.unique || index.partial || !same_names(columns, index.columns)) continue;
    if (has_own_collations(connection, *parent, index)) return std::nullopt;
    has_key = true;
  }
  return fmt::format("has no unique key ({}){}", text::join(columns),
                     has_key ? " in the columns' own collations" : "");
}

}  // namespace sqlrun::framework
