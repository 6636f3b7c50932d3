#include "analysis/coverage/refusals.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/subjects.hpp"
#include "db/application.hpp"
#include "db/create_object.hpp"
#include "framework/schema_change.hpp"
#include "sql/references.hpp"
#include "sql/spelling.hpp"
#include "sql/table_outline.hpp"

namespace sqlrun::analysis {
namespace {

using Suspect = CoveragePoints::Constraint;
using Suspects = std::vector<const Suspect*>;

std::string label_for(const Suspect& suspect) { return fmt::format("sqlrun_constraint_{}", suspect.point); }

/// A primary key refuses in the words of a UNIQUE on the same columns. It shares its index with such a
/// constraint, unless it is the rowid.
bool could_give(const Suspect& suspect, int code) {
  if (code == db::code::constraint_unique || code == db::code::constraint_notnull || suspect.is_check())
    return true;
  return suspect.index == nullptr && suspect.table->rowid_alias() == nullptr;
}

bool says_fail(std::string_view sql) {
  return std::ranges::any_of(sql::tokenize(sql), [](const sql::Token& token) { return token.is("FAIL"); });
}

/// Not if it has kept the rows before the refused one, nor if it may call the application's functions, whose
/// effects no rollback undoes.
bool can_run_again(const Refusal& refusal, const db::Connection& connection) {
  const auto fails = [](const db::SchemaObject* trigger) { return says_fail(trigger->sql); };
  return refusal.parameters && !says_fail(refusal.sql) &&
         std::ranges::none_of(refusal.triggers_fired, fails) &&
         !db::may_have_run_application_code(connection);
}

/// The table's definition as the test has it, which may be a fake's, with a label on each suspect's CHECK.
std::optional<db::SchemaObject> with_checks_labelled(db::Connection& connection, const db::Table& table,
                                                     Suspects suspects) {
  std::erase_if(suspects, [&](const Suspect* one) { return one->table != &table || !one->is_check(); });
  if (suspects.empty()) return std::nullopt;
  const std::vector<db::SchemaObject> live =
      db::objects_where(connection, table.object.schema, "type = 'table' AND name = ?", {table.object.name});
  const std::optional<sql::TableOutline> outline =
      live.empty() ? std::nullopt : sql::outline_table(live[0].sql);
  if (!outline) return std::nullopt;
  std::vector<sql::Replacement> labels;
  for (const sql::TableClause& clause : outline->clauses) {
    const auto suspect = std::ranges::find_if(suspects, [&](const Suspect* one) {
      return clause.kind == sql::TableClause::Kind::Check && clause.body == one->clause.body;
    });
    if (suspect == suspects.end()) continue;
    labels.push_back(
        {clause.text, fmt::format("CONSTRAINT {} CHECK ({}\n)", label_for(**suspect), clause.body)});
    suspects.erase(suspect);
  }
  db::SchemaObject labelled = live[0];
  labelled.sql = sql::replaced(live[0].sql, labels);
  return labelled;
}

/// SQLite's message names an index that has an expression among its terms.
void add_constant_term(db::Connection& connection, const db::SchemaObject& index) {
  if (db::objects_where(connection, index.schema, "name = ? AND sql = ?", {index.name, index.sql}).empty())
    return;
  const std::string_view first = sql::outline_index(index.sql).value().terms.at(0);
  db::SchemaObject changed = index;
  changed.sql = sql::replaced(index.sql, {{first, fmt::format("1 + 1, {}", first)}});
  connection.execute(index.drop_statement());
  db::create_object(connection, changed);
}

/// The error of the statement once each suspect, and each of the test's own indexes, has a message of its
/// own; empty if there is none.
std::string message_with_labels(const Suspects& suspects, const std::vector<db::SchemaObject>& added_indexes,
                                const Refusal& refusal, db::Connection& connection) {
  const db::HiddenWork hidden(connection);
  connection.execute("SAVEPOINT sqlrun_refusal");
  std::string message;
  try {
    std::set<const db::Table*> tables;
    std::vector<db::SchemaObject> labelled;
    for (const db::SchemaObject& index : added_indexes) add_constant_term(connection, index);
    for (const Suspect* suspect : suspects) {
      if (suspect->index != nullptr) add_constant_term(connection, *suspect->index);
      if (!tables.insert(suspect->table).second) continue;
      if (auto table = with_checks_labelled(connection, *suspect->table, suspects))
        labelled.push_back(std::move(*table));
    }
    framework::redefine(connection, labelled);
    connection.execute(refusal.sql, refusal.parameters.value());
  } catch (const db::SqlError& error) {
    message = error.what();
  }
  // The statement may have said OR ROLLBACK.
  if (connection.in_transaction()) {
    connection.execute("ROLLBACK TO sqlrun_refusal");
    connection.execute("RELEASE sqlrun_refusal");
  }
  return message;
}

}  // namespace

RefusalFinder::RefusalFinder(const db::Catalog& catalog, const CoveragePoints& points)
    : catalog_(catalog), points_(points) {
  for (const db::Table& child : catalog.tables()) {
    for (const db::ForeignKey& key : child.foreign_keys) {
      const bool deletes = key.on_delete == "CASCADE";
      const bool updates = writes_to_child(key.on_update) || (writes_to_child(key.on_delete) && !deletes);
      const db::Table* parent = catalog.table(key.parent, child.object.schema);
      if (parent != nullptr && (deletes || updates))
        children_written_.emplace(parent, Child{&child, updates});
    }
  }
}

std::set<const db::Table*> RefusalFinder::tables_written(const Refusal& refusal,
                                                         db::Connection& connection) const {
  std::set<const db::Table*> written;
  std::vector<const db::Table*> touched;
  const auto touch = [&](const db::Table* table, bool has_new_values) {
    if (table == nullptr) return;
    if (has_new_values) written.insert(table);
    if (std::ranges::find(touched, table) == touched.end()) touched.push_back(table);
  };
  const auto touch_targets = [&](std::string_view sql, const std::string& own_schema) {
    using Use = sql::Reference::Use;
    for (const sql::Reference& target : sql::references_in(sql)) {
      if (target.use != Use::Insert && target.use != Use::Update && target.use != Use::Delete) continue;
      std::string schema = target.schema.empty() ? own_schema : target.schema;
      if (schema.empty() && connection.unrecorded().has_table("temp", target.name)) schema = "temp";
      touch(catalog_.table(target.name, schema), target.use != Use::Delete);
    }
  };
  touch_targets(refusal.sql, "");
  for (const db::SchemaObject* trigger : refusal.triggers_fired)
    touch_targets(trigger->sql, trigger->schema == "temp" ? "" : trigger->schema);
  for (std::size_t i = 0; i < touched.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows
    const auto [first, last] = children_written_.equal_range(touched[i]);
    for (auto child = first; child != last; ++child) touch(child->second.table, child->second.is_updated);
  }
  return written;
}

std::optional<std::size_t> RefusalFinder::point_of(const db::SqlError& error, const Refusal& refusal,
                                                   LiveSchema& live, db::Connection& connection) const {
  const auto [first, last] = points_.constraints.equal_range(std::string_view(error.what()));
  if (first == last) return std::nullopt;
  const std::set<const db::Table*> written = tables_written(refusal, connection);
  Suspects suspects;
  for (auto entry = first; entry != last; ++entry) {
    const Suspect& suspect = entry->second;
    if ((refusal.met_unknown_trigger || written.contains(suspect.table)) && could_give(suspect, error.code()))
      suspects.push_back(&suspect);
  }
  const std::size_t replaced = std::erase_if(suspects, [&](const Suspect* one) {
    return one->index != nullptr ? !live.has(*one->index, connection)
                                 : !live.has(*one->table, one->clause, connection);
  });
  if (suspects.empty()) return std::nullopt;
  // The test's own tables may have a CHECK of the same text, and its own indexes the same columns.
  const bool may_be_the_tests =
      suspects.front()->is_check() &&
      (refusal.met_unknown_trigger || replaced > 0 || live.was_changed_by_the_test());
  const std::vector<db::SchemaObject> added_indexes =
      error.code() == db::code::constraint_unique
          ? live.added_unique_indexes(*suspects.front()->table, connection)
          : std::vector<db::SchemaObject>();
  if (suspects.size() == 1 && !may_be_the_tests && added_indexes.empty()) return suspects.front()->point;
  if (!can_run_again(refusal, connection)) return std::nullopt;

  const std::string message = message_with_labels(suspects, added_indexes, refusal, connection);
  const auto refused = std::ranges::find_if(suspects, [&](const Suspect* suspect) {
    if (suspect->is_check()) return message == db::check_failure(label_for(*suspect), "");
    if (suspect->index != nullptr) return message == db::expression_index_failure(suspect->index->name);
    return message == error.what();
  });
  return refused == suspects.end() ? std::nullopt : std::optional((*refused)->point);
}

}  // namespace sqlrun::analysis
