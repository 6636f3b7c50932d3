#include "analysis/coverage/live_schema.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "exec/program.hpp"
#include "framework/doubles/fake_keys.hpp"
#include "lang/walk.hpp"
#include "sql/definitions.hpp"
#include "sql/references.hpp"
#include "sql/spelling.hpp"

namespace sqlrun::analysis {
namespace {

/// None unless it is a CREATE, DROP or ALTER.
std::optional<sql::Head> head_of_definition(const lang::Statement& statement) {
  const std::string_view written = statement.span.text();
  const auto starts_with = [&](std::string_view verb) { return text::has_prefix(written, verb); };
  if (!starts_with("CREATE") && !starts_with("DROP") && !starts_with("ALTER")) return std::nullopt;
  const sql::Head head = sql::head_of(written);
  return head.object == sql::Head::Object::None ? std::nullopt : std::optional(head);
}

bool creates_part_of_a_fixture(std::string_view procedure) {
  return std::ranges::any_of(std::array{"_create_tables", "_create_indexes", "_create_triggers"},
                             [&](std::string_view step) { return text::has_suffix(procedure, step); });
}

text::NameMap<std::int64_t> schema_versions(db::Connection& connection) {
  text::NameMap<std::int64_t> versions;
  for (const std::string& schema : db::schemas_in_search_order(connection)) {
    versions[schema] =
        connection.unrecorded().integer(fmt::format("PRAGMA {}.schema_version", text::quote_name(schema)));
  }
  return versions;
}

bool is_same_clause(const sql::TableClause& a, const sql::TableClause& b) {
  if (a.kind != b.kind || !std::ranges::equal(a.columns, b.columns, text::same_name)) return false;
  // A fake's foreign key names its parent's columns, even if the real one does not.
  if (a.kind == sql::TableClause::Kind::ForeignKey)
    return text::same_name(a.parent, b.parent) && sql::same_sql(a.on_delete, b.on_delete);
  return sql::same_sql(a.text, b.text);
}

bool uses_a_virtual_table(std::string_view statement, const db::Catalog& catalog) {
  return std::ranges::any_of(sql::references_in(statement), [&](const sql::Reference& reference) {
    const db::Table* table = catalog.table(reference.name);
    return table != nullptr && table->object.kind == db::SchemaObject::Kind::VirtualTable;
  });
}

/// Allows for what fakes do to a trigger: INSTEAD OF becomes BEFORE, and commands to an FTS table change.
bool is_same_trigger(std::string_view original, std::string_view stored, const db::Catalog& catalog) {
  const sql::TriggerOutline a = sql::outline_trigger(original).value();
  const std::optional<sql::TriggerOutline> b = sql::outline_trigger(stored);
  const auto is_same_statement = [&](std::string_view written, std::string_view found) {
    return sql::same_sql(written, found) || uses_a_virtual_table(written, catalog);
  };
  return b && (a.timing == b->timing || a.timing == sql::TriggerOutline::Timing::InsteadOf) &&
         sql::same_sql(a.event_and_table, b->event_and_table) && sql::same_sql(a.when, b->when) &&
         std::ranges::equal(a.statements, b->statements, is_same_statement);
}

}  // namespace

SourceSchema::SourceSchema(const load::LoadedProject& project) : catalog_(project.catalog()) {
  for (const db::SchemaObject& object : catalog_.objects()) names_.insert(object.name);
  for (const exec::Routine* routine : project.program().defined()) {
    const lang::Procedure& procedure = routine->procedure();
    const bool is_helper = creates_part_of_a_fixture(procedure.name.name);
    if (!is_helper && text::has_prefix(procedure.name.name, "test")) continue;
    lang::for_each_statement(procedure.body, [&](const lang::Statement& statement) {
      const std::optional<sql::Head> head = head_of_definition(statement);
      if (is_helper) {
        of_helpers_.insert(&statement);
      } else if (std::holds_alternative<lang::ExecuteImmediate>(statement.node) ||
                 (head && (head->verb == sql::Head::Verb::Alter || defines(head->name().name)))) {
        setups_may_replace_objects_ = true;
      }
    });
  }
}

void LiveSchema::follow(const lang::Statement& statement, db::Connection& connection) {
  note_what_took_effect(connection);
  const std::optional<sql::Head> head = head_of_definition(statement);
  if (!head || sources_.builds_a_fixture(statement)) return;
  std::string name = head->name().name;
  if (head->is_temp && !sources_.defines(name)) return;
  started_ = {head->verb, head->object == sql::Head::Object::Trigger, std::move(name),
              sql::outline_alteration(statement.span.text())};
  versions_ = schema_versions(connection);
}

void LiveSchema::note_what_took_effect(db::Connection& connection) {
  const std::uint64_t epoch = connection.activity().schema_epoch;
  const bool is_new_schema = std::exchange(epoch_, epoch) != epoch;
  if (!started_ && (changes_.empty() || !is_new_schema)) return;
  text::NameMap<std::int64_t> versions = schema_versions(connection);
  std::erase_if(changes_, [&](const Change& change) { return versions[change.schema] < change.version; });
  if (!started_) return;
  for (const auto& [schema, version] : versions) {
    if (version <= versions_[schema]) continue;
    changes_.push_back(*started_);
    changes_.back().schema = schema;
    changes_.back().version = version;
  }
  started_.reset();
}

void LiveSchema::forget() {
  changes_.clear();
  started_.reset();
}

// Goes back through the changes, to find what had the object's or the column's name at the start.
bool LiveSchema::is_the_tests_own(const db::SchemaObject& object, std::string column) const {
  using Kind = sql::Alteration::Kind;
  const std::string column_now = column;
  std::string name = object.name;
  for (auto change = changes_.rbegin(); change != changes_.rend(); ++change) {
    if (!text::same_name(change->schema, object.schema) ||
        change->of_a_trigger != (object.kind == db::SchemaObject::Kind::Trigger))
      continue;
    const std::optional<sql::Alteration>& altered = change->alteration;
    if (altered && altered->kind == Kind::RenameTable) {
      if (text::same_name(altered->new_name, name)) name = change->name;
      continue;
    }
    if (!text::same_name(change->name, name)) continue;
    if (change->verb == sql::Head::Verb::Create) return true;
    if (change->verb == sql::Head::Verb::Drop) break;  // A helper or a double has made it since.
    if (!altered) continue;
    if (altered->kind == Kind::AddColumn && text::same_name(altered->column, column)) return true;
    if (altered->kind == Kind::RenameColumn && text::same_name(altered->new_name, column))
      column = altered->column;
  }
  return !text::same_name(name, object.name) || !text::same_name(column, column_now);
}

std::optional<std::string> LiveSchema::stored_sql(const db::SchemaObject& object,
                                                  db::Connection& connection) {
  if (!connection.unrecorded().has_table(object.schema, "sqlite_master")) return std::nullopt;  // Detached.
  const std::string query = fmt::format(
      "SELECT rowid, sql FROM {}.sqlite_master WHERE name = ?1 COLLATE NOCASE AND type {} 'trigger'",
      text::quote_name(object.schema), object.kind == db::SchemaObject::Kind::Trigger ? "=" : "<>");
  db::Value& rowid = rowids_[&object];
  const std::array<db::Value, 2> parameters{object.name, rowid};
  db::Rows found = connection.query(query + " AND rowid = ?2", parameters);
  if (found.empty()) found = connection.query(query, std::span(parameters).first(1));
  if (found.empty()) return std::nullopt;
  rowid = found.cells[0];
  return db::to_text(found.cells[1]);
}

// A TEMP trigger does not hide its namesake, but SQLite's trace cannot tell the two apart.
bool LiveSchema::is_hidden_by_temp(const db::SchemaObject& object, db::Connection& connection) const {
  if (object.schema == "temp" || object.kind == db::SchemaObject::Kind::Index) return false;
  if (object.kind == db::SchemaObject::Kind::Trigger)
    return is_the_tests_own({.kind = object.kind, .schema = "temp", .name = object.name});
  return !db::objects_where(connection, "temp", "name = ? COLLATE NOCASE AND type IN ('table', 'view')",
                            {object.name})
              .empty();
}

bool LiveSchema::has(const db::SchemaObject& object, db::Connection& connection) {
  if (is_the_tests_own(object) || is_hidden_by_temp(object, connection)) return false;
  const std::optional<std::string> stored = stored_sql(object, connection);
  if (!stored || *stored == object.sql) return stored.has_value();
  return object.kind == db::SchemaObject::Kind::Trigger
             ? is_same_trigger(object.sql, *stored, sources_.catalog())
             : sql::same_sql(object.sql, *stored);
}

bool LiveSchema::has(const db::Table& table, const sql::TableClause& clause, db::Connection& connection) {
  const auto is_own = [&](const std::string& column) { return is_the_tests_own(table.object, column); };
  if (is_the_tests_own(table.object) || std::ranges::any_of(clause.columns, is_own)) return false;
  const std::optional<std::string> stored = stored_sql(table.object, connection);
  if (!stored || *stored == table.object.sql) return stored.has_value();
  const std::optional<sql::TableOutline> outline = sql::outline_table(*stored);
  return outline && std::ranges::any_of(outline->clauses, [&](const sql::TableClause& found) {
           return is_same_clause(clause, found);
         });
}

std::vector<db::SchemaObject> LiveSchema::added_unique_indexes(const db::Table& table,
                                                               db::Connection& connection) {
  std::vector<db::SchemaObject> added;
  const std::array<db::Value, 2> names{table.object.name, table.object.schema};
  const db::Rows indexes =
      connection.query("SELECT name FROM pragma_index_list(?, ?) WHERE \"unique\" AND origin = 'c'", names);
  const std::vector<const db::SchemaObject*> originals = sources_.catalog().objects_on(table);
  for (const db::Value& name : indexes.cells) {
    const auto is_original = [&](const db::SchemaObject* object) {
      return object->kind == db::SchemaObject::Kind::Index &&
             text::same_name(object->name, db::to_text(name)) && has(*object, connection);
    };
    if (std::ranges::any_of(originals, is_original)) continue;
    for (db::SchemaObject& index :
         db::objects_where(connection, table.object.schema, "type = 'index' AND name = ?", {name})) {
      if (!framework::is_key_index(index)) added.push_back(std::move(index));
    }
  }
  return added;
}

}  // namespace sqlrun::analysis
