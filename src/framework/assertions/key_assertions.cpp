#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "framework/assertions/parent_key.hpp"
#include "framework/assertions/slips.hpp"
#include "framework/bodies.hpp"
#include "framework/diff/compare.hpp"
#include "framework/diff/table_diff.hpp"
#include "framework/objects.hpp"
#include "sql/spelling.hpp"

namespace sqlrun::framework {
namespace {

std::string key_text(std::vector<std::string> columns) {
  std::ranges::replace(columns, "", "<expression>");
  return "(" + text::join(columns) + ")";
}

std::string what_it_has(std::string_view heading, const std::vector<std::string>& keys) {
  return keys.empty() ? "It has none." : fmt::format("{}: {}.", heading, text::join(keys, "; "));
}

constexpr std::string_view one_list_cure = "List a key's own columns in one string, as in 'a, b'";

bool warn_of_other_column_as_message(Call& call, const db::Table& table,
                                     const std::vector<std::string>& key) {
  std::vector<std::string> others = column_names(table);
  std::erase_if(others, [&](const std::string& name) { return has_name(key, name); });
  return warn_of_column_as_message(call, others, one_list_cure);
}

std::vector<std::string> key_columns_argument(Call& call, const db::Table& table) {
  std::vector<std::string> wanted = names_argument(call, "Columns", column_names(table));
  if (!has_positional_message(call) || warn_of_other_column_as_message(call, table, wanted)) return wanted;
  std::vector<std::string> checked = wanted;
  checked.push_back(table.object.name);
  warn_of_name_as_message(call, checked, one_list_cure);
  return wanted;
}

void assert_primary_key(Call& call) {
  const db::Table table = table_named_by(call, "TableName");
  const std::vector<std::string> wanted = key_columns_argument(call, table);
  const std::vector<std::string> key = table.primary_key();
  if (std::ranges::equal(wanted, key, text::same_name)) return;
  fail(call, fmt::format("Expected the primary key of '{}' to be {} but {}.", table.object.name,
                         key_text(wanted), key.empty() ? "it has none" : "it is " + key_text(key)));
}

void assert_unique(Call& call) {
  const db::Table table = table_named_by(call, "TableName");
  const std::vector<std::string> wanted = key_columns_argument(call, table);
  if (same_names(wanted, table.primary_key())) return;
  std::vector<std::string> keys;
  if (const db::Column* alias = table.rowid_alias()) keys.push_back(key_text({alias->name}));
  for (const db::Index& index : table.indexes) {
    if (!index.unique) continue;
    if (!index.partial && same_names(wanted, index.columns)) return;
    keys.push_back(
        key_text(index.columns) +
        (index.partial ? fmt::format(" in only some rows, by the partial index {}", index.name) : ""));
  }
  fail(call, fmt::format("'{}' has no unique key {}. {}", table.object.name, key_text(wanted),
                         what_it_has("Its unique keys", keys)));
}

std::optional<std::string> delete_action(const Call& call) {
  const std::optional<std::string> given = text_option(call, "OnDelete");
  if (!given) return std::nullopt;
  for (const char* action : {"NO ACTION", "RESTRICT", "SET NULL", "SET DEFAULT", "CASCADE"}) {
    if (sql::same_sql(*given, action)) return action;
  }
  refuse_argument(call, "OnDelete", "'NO ACTION', 'RESTRICT', 'SET NULL', 'SET DEFAULT' or 'CASCADE'");
}

void warn_of_slip_in_message(Call& call, const db::Table& table, const db::ForeignKey& key) {
  if (!has_positional_message(call) || warn_of_action_as_message(call)) return;
  std::vector<std::string> checked = key.columns;
  checked.insert(checked.end(), key.parent_columns.begin(), key.parent_columns.end());
  checked.insert(checked.end(), {table.object.name, key.parent});
  if (warn_of_other_column_as_message(call, table, checked)) return;
  const std::optional<db::Table> parent = db::describe_table(call.connection(), key.parent);
  std::vector<std::string> others = parent ? column_names(*parent) : std::vector<std::string>();
  std::erase_if(others, [&](const std::string& name) { return has_name(checked, name); });
  constexpr std::string_view cure = "Read a key's parent columns from pragma_foreign_key_list";
  if (!warn_of_column_as_message(call, others, cure)) warn_of_name_as_message(call, checked, cure);
}

void assert_foreign_key(Call& call) {
  const db::Table table = table_named_by(call, "TableName");
  const std::vector<std::string> wanted = names_argument(call, "Columns", column_names(table));
  const std::string& given = object_name_argument(call, "Parent");
  const std::optional<std::string> action = delete_action(call);
  const std::optional<db::SchemaObject> parent = find_object(call.connection(), given);
  const auto is_wanted = [&](const db::ForeignKey& key) {
    return parent && text::same_name(parent->name, key.parent) && same_names(wanted, key.columns) &&
           action.value_or(key.on_delete) == key.on_delete && !fault_of_parent(call.connection(), table, key);
  };
  const auto found = std::ranges::find_if(table.foreign_keys, is_wanted);
  if (found != table.foreign_keys.end()) return warn_of_slip_in_message(call, table, *found);
  warn_of_other_column_as_message(call, table, wanted);
  std::vector<std::string> keys;
  for (const db::ForeignKey& key : table.foreign_keys) {
    const std::optional<std::string> fault = fault_of_parent(call.connection(), table, key);
    keys.push_back(fmt::format("{} REFERENCES {}{} ON DELETE {}", key_text(key.columns), key.parent,
                               fault ? " (which " + *fault + ")" : "", key.on_delete));
  }
  fail(call,
       fmt::format("'{}' has no foreign key {} REFERENCES {}{}. {}", table.object.name, key_text(wanted),
                   given, action ? " ON DELETE " + *action : "", what_it_has("Its foreign keys", keys)));
}

/// "shop_id = 8", from a row of foreign_key_check. That finds rows by rowid, so for a WITHOUT ROWID table
/// only the column names are given.
std::string orphan_key(db::Connection& connection, const std::string& schema, Row orphan) {
  const std::string table = db::to_text(orphan[0]);
  const std::array<db::Value, 3> which{table, schema, orphan[3]};
  std::vector<std::string> parts;
  for (const db::Value& name :
       connection
           .query(R"(SELECT "from" FROM pragma_foreign_key_list(?, ?) WHERE id = ? ORDER BY seq)", which)
           .cells) {
    parts.push_back(db::to_text(name));
    if (db::is_null(orphan[1])) continue;
    const std::string lookup =
        fmt::format("SELECT {} FROM {}.{} WHERE _rowid_ = ?", text::quote_name(parts.back()),
                    text::quote_name(schema), text::quote_name(table));
    parts.back() += " = " + db::to_literal(connection.scalar(lookup, orphan.subspan(1, 1)));
  }
  return text::join(parts);
}

void assert_foreign_keys_valid(Call& call) {
  warn_of_object_as_message(call, "", "Leave it out: all tables are checked");
  db::Connection& connection = call.connection();
  db::Rows orphans{{"table", "rowid", "key", "parent"}, {}};
  std::size_t total = 0;
  for (const std::string& schema : db::schemas_in_search_order(connection)) {
    connection.for_each_row(
        fmt::format("PRAGMA {}.foreign_key_check", text::quote_name(schema)), {}, [&](Row row) {
          if (total++ < most_rows_shown)
            orphans.cells.insert(orphans.cells.end(),
                                 {row[0], row[1], orphan_key(connection, schema, row), row[2]});
        });
  }
  if (total > 0) fail(call, "Some foreign keys have no parent row:\n" + list_rows(orphans, total));
}

}  // namespace

Bodies key_assertions() {
  return {{"AssertPrimaryKey", assert_primary_key},
          {"AssertUnique", assert_unique},
          {"AssertForeignKey", assert_foreign_key},
          {"AssertForeignKeysValid", assert_foreign_keys_valid}};
}

}  // namespace sqlrun::framework
