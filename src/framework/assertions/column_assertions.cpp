#include <fmt/format.h>

#include <algorithm>

#include "framework/assertions/slips.hpp"
#include "framework/bodies.hpp"
#include "framework/diff/compare.hpp"
#include "framework/diff/display.hpp"
#include "framework/diff/table_diff.hpp"
#include "framework/objects.hpp"
#include "framework/schema_change.hpp"
#include "sql/spelling.hpp"
#include "sql/table_outline.hpp"

namespace sqlrun::framework {
namespace {

bool is_nullable(const db::Table& table, const db::Column& column) {
  return !column.not_null && &column != table.rowid_alias();
}

/// A column of a table or a result. A property is none if the source does not report it.
struct ColumnShape {
  std::string name;
  bool named = true;  ///< False for a VALUES list, whose column names SQLite makes up.
  std::optional<std::string> type;
  bool computed = false;  ///< An expression has no declared type, so `type` only names its affinity.
  std::optional<bool> nullable;
};
using ColumnShapes = std::vector<ColumnShape>;

// An INTEGER PRIMARY KEY is never NULL even without NOT NULL, and only its table shows that it is one.
// `origin` keeps the last table that was looked up.
bool origin_is_nullable(db::Connection& connection, const db::ColumnInfo& column,
                        std::optional<db::Table>& origin) {
  if (!origin || origin->object.name != column.table || origin->object.schema != column.schema)
    origin = db::describe_table(connection, column.table, column.schema);
  if (!origin) return true;
  const db::Column* source = origin->column(column.origin);
  return source != nullptr && is_nullable(*origin, *source);
}

// A procedure declares the types of its last query. Another query may have run, so they are used only if the
// column names agree.
ColumnShapes shapes_of_call(const exec::TableArgument& table, const std::vector<std::string>& names) {
  const std::vector<lang::ResultColumn> declared = table.called_shape();
  const bool lines_up = std::ranges::equal(names, declared, text::same_name, {}, &lang::ResultColumn::name);
  ColumnShapes shapes;
  for (std::size_t i = 0; i < names.size(); ++i) {
    shapes.push_back({names[i]});
    if (lines_up && !declared[i].type.name.empty()) shapes[i].type = declared[i].type.name;
  }
  return shapes;
}

ColumnShapes shapes_of(db::Connection& connection, const exec::TableArgument& table) {
  if (table.called) return shapes_of_call(table, table.called->columns);
  ColumnShapes shapes;
  std::optional<db::Table> origin;
  for (const db::ColumnInfo& column : connection.describe(table.sql)) {
    const bool computed = column.table.empty();
    shapes.push_back({column.name, !table.by_position, column.declared_type, computed,
                      computed || origin_is_nullable(connection, column, origin)});
  }
  if (std::ranges::none_of(shapes, &ColumnShape::computed)) return shapes;
  const std::vector<std::string> types = affinity_types(connection, table.sql, table.parameters);
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    if (shapes[i].computed) shapes[i].type = types.at(i);
  }
  return shapes;
}

bool same_type(const ColumnShape& a, const ColumnShape& b) {
  if (!a.type || !b.type) return true;
  return a.computed || b.computed ? db::affinity_of(*a.type) == db::affinity_of(*b.type)
                                  : sql::same_sql(*a.type, *b.type);
}

/// Where two properties count as equal but are spelled differently, spells them alike. The diff then marks
/// only real differences.
void spell_alike(ColumnShape& shape, ColumnShape& other) {
  if (!other.named) other.name = shape.name;
  if (!shape.named || text::same_name(shape.name, other.name)) shape.name = other.name;
  if (same_type(shape, other)) shape.type = other.type = other.type ? other.type : shape.type;
  if (!shape.nullable || !other.nullable)
    shape.nullable = other.nullable = std::max(shape.nullable, other.nullable);
}

db::Rows rows_of_shapes(const ColumnShapes& shapes) {
  db::Rows rows{{"name", "place", "type", "nullable"}, {}};
  std::int64_t place = 0;
  for (const ColumnShape& shape : shapes) {
    rows.cells.insert(rows.cells.end(),
                      {shape.name, ++place, shape.type ? db::Value(*shape.type) : db::Value(),
                       shape.nullable ? db::Value(std::int64_t{*shape.nullable ? 1 : 0}) : db::Value()});
  }
  return rows;
}

void assert_same_columns(Call& call, std::string_view expected_parameter, std::string_view actual_parameter) {
  ColumnShapes expected = shapes_of(call.connection(), statement_argument(call, expected_parameter));
  ColumnShapes actual = shapes_of(call.connection(), statement_argument(call, actual_parameter));
  for (std::size_t i = 0; i < std::min(expected.size(), actual.size()); ++i)
    spell_alike(actual[i], expected[i]);
  const db::Rows wanted = rows_of_shapes(expected);
  const db::Rows found = rows_of_shapes(actual);
  const Unmatched unmatched = match_rows(wanted, found, 0);
  if (unmatched.empty()) return;
  ShownRows shown = show_unmatched(wanted, found, unmatched, 0);
  fail(call, "Unexpected/missing column(s)\n" + shown.text, std::move(shown.diff));
}

void assert_equals_table_schema(Call& call) { assert_same_columns(call, "Expected", "Actual"); }
void assert_same_meta_data(Call& call) { assert_same_columns(call, "ExpectedCommand", "ActualCommand"); }

/// None if the default is an expression.
std::optional<db::Value> literal_default(db::Connection& connection, const db::Column& column) {
  if (!column.default_sql) return db::Null{};
  const sql::DefaultForm form = sql::form_of_default(*column.default_sql);
  if (form == sql::DefaultForm::Expression) return std::nullopt;
  if (form == sql::DefaultForm::Name) return sql::Name::from(*column.default_sql).name;
  return connection.scalar("SELECT " + *column.default_sql);
}

bool has_default(db::Connection& connection, const db::Column& column, const db::Value& wanted) {
  const std::optional<db::Value> literal = literal_default(connection, column);
  if (literal && (equal(*literal, wanted) || equal(db::with_affinity(*literal, column.affinity), wanted)))
    return true;
  const auto* sql = std::get_if<std::string>(&wanted);
  return sql != nullptr && column.default_sql &&
         (sql::same_sql(*sql, *column.default_sql) || sql::same_sql(*sql, "(" + *column.default_sql + "\n)"));
}

std::vector<std::string> column_differences(Call& call, const db::Table& table, const db::Column& column) {
  std::vector<std::string> differences;
  if (const std::optional<std::string> type = text_option(call, "Type");
      type && !sql::same_sql(*type, column.type))
    differences.push_back(fmt::format("expected type <{}> but was <{}>", *type, column.type));
  if (call.given("Nullable") && flag_argument(call, "Nullable") != is_nullable(table, column)) {
    differences.emplace_back(is_nullable(table, column) ? "expected NOT NULL but it is nullable"
                                                        : "expected nullable but it is NOT NULL");
  }
  if (call.given("DefaultValue") && !has_default(call.connection(), column, call.value("DefaultValue"))) {
    differences.push_back(
        fmt::format("expected default <{}> but {}", show_cell(call.value("DefaultValue")),
                    column.default_sql ? "was <" + *column.default_sql + ">" : "it has none"));
  }
  return differences;
}

void assert_column(Call& call) {
  const db::Table table = table_named_by(call, "TableName");
  const std::string& name = name_argument(call, "ColumnName");
  const db::Column* column =
      table.column(name) != nullptr ? table.column(name) : table.column(sql::unquoted(name));
  if (column == nullptr) {
    fail(call, fmt::format("'{}' has no column '{}'.{}", table.object.name, name,
                           choices(name, "Its columns", column_names(table))));
  }
  warn_of_number_as_message(call, "Pass an option by name, as in Nullable => 0 or DefaultValue => 0");
  if (!warn_of_type_as_message(call, table) && !text::same_name(note_of(call), column->name) &&
      !warn_of_column_as_message(call, column_names(table), "Make one call for each column")) {
    warn_of_name_as_message(call, {table.object.name, column->name},
                            "Make one call for each column, and check a type with Type => '...'");
  }
  const std::vector<std::string> differences = column_differences(call, table, *column);
  if (!differences.empty())
    fail(call, fmt::format("{}.{}: {}.", table.object.name, column->name, text::join(differences, "; ")));
}

}  // namespace

Bodies column_assertions() {
  return {{"AssertEqualsTableSchema", assert_equals_table_schema},
          {"AssertResultSetsHaveSameMetaData", assert_same_meta_data},
          {"AssertColumn", assert_column}};
}

}  // namespace sqlrun::framework
