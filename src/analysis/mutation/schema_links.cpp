#include "analysis/mutation/schema_links.hpp"

#include <algorithm>
#include <optional>

#include "analysis/subjects.hpp"
#include "sql/given_names.hpp"

namespace sqlrun::analysis {

bool looks_at_the_schema(std::string_view word) {
  // Any other PRAGMA statement is a setting or spells out its object. A pragma function may be given any
  // name.
  constexpr std::string_view words[] = {"AssertForeignKeysValid",
                                        "ALTER",
                                        "ANALYZE",
                                        "REINDEX",
                                        "VACUUM",
                                        "dbstat",
                                        "bytecode",
                                        "foreign_key_check",
                                        "integrity_check",
                                        "quick_check",
                                        "table_list",
                                        "optimize",
                                        "schema_version",
                                        "incremental_vacuum"};
  return text::has_prefix(word, "pragma_") || text::has_prefix(word, "sqlite_") ||
         std::ranges::any_of(words, [&](std::string_view one) { return text::same_name(word, one); });
}

SchemaLinks::SchemaLinks(const load::LoadedProject& project) {
  const db::Catalog& catalog = project.catalog();
  // An index or trigger may be on a shadow table, which the catalog does not list.
  for (const db::SchemaObject& object : catalog.objects()) {
    const TableId table = ids_.try_emplace(object.table, ids_.size()).first->second;
    if (object.kind == db::SchemaObject::Kind::View) views_.insert(table);
    if (!object.has_rows()) by_index_or_trigger_[object.name].insert(table);
  }
  tables_.resize(ids_.size());
  for (const db::SchemaObject& object : catalog.objects()) link_names_in(object);
  std::optional<db::Connection> base;
  for (const db::Table& table : catalog.tables()) {
    if (table.foreign_keys.empty()) continue;
    if (!base) base.emplace(project.base());
    link_keys_of(table,
                 !db::is_null(base->scalar("SELECT 1 FROM " + table.object.quoted_name() + " LIMIT 1")));
  }
}

void SchemaLinks::link_names_in(const db::SchemaObject& object) {
  using Kind = db::SchemaObject::Kind;
  if (object.kind == Kind::Table || object.kind == Kind::Index) return;
  const TableId owner = ids_.at(object.table);
  sql::for_each_possible_name(object.sql, [&](const std::string& name) {
    if (looks_at_the_schema(name)) tables_[owner].looks_at_the_schema = true;
    if (const TableId* named = find(name)) {
      tables_[owner].names.insert(*named);
      tables_[*named].named_by.insert(owner);
    }
  });
}

void SchemaLinks::link_keys_of(const db::Table& table, bool has_rows) {
  const TableId child = ids_.at(table.object.name);
  for (const db::ForeignKey& key : table.foreign_keys) {
    const TableId* parent = find(key.parent);
    if (parent == nullptr) continue;
    const bool writes = writes_to_child(key.on_delete) || writes_to_child(key.on_update);
    tables_[child].parents.push_back({*parent, writes});
    tables_[*parent].children.push_back({child, writes});
    if (has_rows) tables_[*parent].children_with_rows.push_back({child, writes});
  }
}

const TableId* SchemaLinks::find(std::string_view table) const {
  const auto found = ids_.find(table);
  return found == ids_.end() ? nullptr : &found->second;
}

void SchemaLinks::add_named(std::string_view name, TableIds& tables) const {
  if (const TableId* table = find(name)) tables.insert(*table);
  if (const auto found = by_index_or_trigger_.find(name); found != by_index_or_trigger_.end())
    tables.insert(found->second.begin(), found->second.end());
}

TableIds SchemaLinks::users_of(TableId table) const {
  TableIds users = tables_[table].named_by;
  for (const Key& key : tables_[table].children) users.insert(key.other);
  return users;
}

Extent SchemaLinks::extent_of(const TableIds& named, Children children) const {
  Extent extent;
  const auto is_written_through = [&](const Key& key) {
    return key.writes_to_child && extent.used.contains(key.other);
  };
  std::vector<TableId> pending(named.begin(), named.end());
  while (!pending.empty()) {
    while (!pending.empty()) {
      const TableId table = pending.back();
      pending.pop_back();
      if (!extent.used.insert(table).second) continue;
      const Links& links = tables_[table];
      extent.whole_schema = extent.whole_schema || links.looks_at_the_schema;
      extent.needed.insert(table);
      pending.insert(pending.end(), links.names.begin(), links.names.end());
      for (const Key& key : links.parents) extent.needed.insert(key.other);
      for (const Key& key : children == Children::All ? links.children : links.children_with_rows)
        extent.needed.insert(key.other);
    }
    for (const TableId table : extent.needed) {
      if (!extent.used.contains(table) && std::ranges::any_of(tables_[table].parents, is_written_through))
        pending.push_back(table);
    }
  }
  return extent;
}

}  // namespace sqlrun::analysis
