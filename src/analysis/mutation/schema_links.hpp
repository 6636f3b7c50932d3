#pragma once

#include <set>
#include <string_view>
#include <vector>

#include "load/project.hpp"

// How the tables and views of a schema lead to one another, through definitions, triggers and foreign keys.
// They go by name alone, so namesakes in different schemas count as one.

namespace sqlrun::analysis {

/// A table or view, together with its indexes and triggers.
using TableId = std::size_t;
using TableIds = std::set<TableId>;

/// The part of a schema that some statements depend on.
struct Extent {
  TableIds used;    ///< They may read or write these, and fire their triggers.
  TableIds needed;  ///< Those, and the tables that SQLite looks into to enforce their foreign keys.
  bool whole_schema = false;
};

/// Whether SQL that has this word in it may depend on objects that it does not name.
bool looks_at_the_schema(std::string_view word);

class SchemaLinks {
 public:
  /// A child table that is empty and stays so changes no result, though it does change a query plan.
  enum class Children { WithRows, All };

  explicit SchemaLinks(const load::LoadedProject& project);

  std::size_t size() const { return tables_.size(); }
  bool is_view(TableId table) const { return views_.contains(table); }
  /// Null if the schema has no table or view of this name.
  const TableId* find(std::string_view table) const;
  /// Adds the table of this name, and the table of any index or trigger of this name.
  void add_named(std::string_view name, TableIds& tables) const;
  /// Its children, and the tables whose definitions or triggers name it.
  TableIds users_of(TableId table) const;

  /// Of statements that name these tables.
  Extent extent_of(const TableIds& named, Children children) const;

 private:
  struct Key {
    TableId other = 0;
    bool writes_to_child = false;  ///< It has an action such as CASCADE or SET NULL.
  };
  struct Links {
    TableIds names;
    TableIds named_by;
    std::vector<Key> parents;
    std::vector<Key> children;
    std::vector<Key> children_with_rows;
    bool looks_at_the_schema = false;
  };

  void link_names_in(const db::SchemaObject& object);
  void link_keys_of(const db::Table& table, bool has_rows);

  std::vector<Links> tables_;
  TableIds views_;
  text::NameMap<TableId> ids_;
  text::NameMap<TableIds> by_index_or_trigger_;
};

}  // namespace sqlrun::analysis
