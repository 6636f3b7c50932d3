#include "invariant/procedure_use.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "lang/walk.hpp"
#include "sql/given_names.hpp"
#include "sql/spelling.hpp"
#include "sql/tree.hpp"

namespace sqlrun::invariant {
namespace {

/// How well a piece of SQL shows what a parameter is for, from the weakest to the strongest.
enum class Evidence { None, InSum, SameName, Compared, Stored, KeyCompared, KeyStored };

bool is_key_or_reference(const db::Table& table, const db::Column& column) {
  const auto has_it = [&](const std::vector<std::string>& names) {
    return std::ranges::any_of(names, [&](const auto& name) { return text::same_name(name, column.name); });
  };
  return column.key_position > 0 ||
         std::ranges::any_of(table.foreign_keys, has_it, &db::ForeignKey::columns) ||
         std::ranges::any_of(table.indexes,
                             [&](const db::Index& key) { return key.unique && has_it(key.columns); });
}

class ProcedureReader {
 public:
  ProcedureReader(const exec::Program& program, const db::Catalog& catalog, Thresholds& thresholds)
      : program_(program), catalog_(catalog), thresholds_(thresholds) {}

  ProcedureUse read_all(const lang::Procedure& procedure, const std::vector<std::string>& parameters) {
    Aliases own;
    for (const std::string& name : parameters) own[name] = name;
    read(procedure, own);
    for (const std::string& name : parameters) {
      // A shape's parameters end in an underscore.
      const std::string column = name.ends_with('_') ? name.substr(0, name.size() - 1) : name;
      for (const db::Table* table : touched_) {
        const bool is_stored = use_.filled.contains(table->object.name);
        note(name, *table, column, Evidence::SameName, !is_stored);
      }
    }
    return std::move(use_);
  }

 private:
  using Kind = sql::Node::Kind;
  /// For each parameter of the procedure that is being read, the subject's parameter that it is given.
  using Aliases = text::NameMap<std::string>;
  struct Source {
    std::string alias;
    const db::Table* table = nullptr;
  };
  struct Scope {
    const Aliases& aliases;
    std::vector<Source> sources;
  };

  void read(const lang::Procedure& procedure, const Aliases& aliases) {
    if (!entered_.emplace(&procedure, aliases).second) return;
    lang::for_each_statement(procedure.body, [&](const lang::Statement& statement) {
      lang::for_each_sql(statement, [&](lang::Span piece) { read_sql(piece.text(), aliases); });
      lang::for_each_call(statement, [&](const lang::Call& call) { read_call(call, procedure, aliases); });
      std::visit([&](const auto& node) { read_insert_target(node); }, statement.node);
    });
  }

  template <class Statement>
  void read_insert_target(const Statement& statement) {
    if constexpr (requires { statement.target.table; }) {
      const lang::Name& name = statement.target.table;
      if (const db::Table* table = catalog_.table(name.name, name.qualifier)) note_write(*table, true);
    }
  }

  void note_write(const db::Table& table, bool inserts) {
    if (use_.written.insert(table.object.name).second) touched_.push_back(&table);
    if (inserts) use_.filled.insert(table.object.name);
  }

  void read_call(const lang::Call& call, const lang::Procedure& caller, const Aliases& aliases) {
    const exec::Routine* callee = program_.find(call.procedure, &caller);
    if (callee == nullptr || callee->origin() != exec::Routine::Origin::Source) return;
    const std::vector<lang::Parameter>& parameters = callee->procedure().parameters;
    Aliases passed;
    for (std::size_t i = 0; i < call.arguments.size(); ++i) {
      const lang::Argument& argument = call.arguments[i];
      const std::optional<sql::Token> token = sql::only_token(argument.value.text());
      const auto known = token ? aliases.find(token->name()) : aliases.end();
      if (known == aliases.end() || (argument.name.empty() && i >= parameters.size())) continue;
      passed[argument.name.empty() ? parameters[i].name : argument.name] = known->second;
    }
    read(callee->procedure(), passed);
  }

  void read_sql(std::string_view text, const Aliases& aliases) {
    note_names_and_thresholds(text);
    read_node(sql::parse(text), {aliases, {}});
  }

  void note_names_and_thresholds(std::string_view text) {
    thresholds_.read(text);
    sql::for_each_possible_name(text, [&](const std::string& word) {
      const db::Table* named = use_.words.insert(word).second ? catalog_.table(word) : nullptr;
      if (named != nullptr && named->object.kind == db::SchemaObject::Kind::View)
        note_names_and_thresholds(named->object.sql);
    });
  }

  /// The tables of one statement or subquery, without those of the subqueries in it.
  void gather_sources(const sql::Node& parent, std::vector<Source>& sources) const {
    for (const sql::Node& node : parent.children) {
      if (node.kind != Kind::Select) gather_sources(node, sources);
      if (node.kind != Kind::Table && node.kind != Kind::Target) continue;
      const sql::Name name = node.name();
      const sql::Node* alias = node.child(Kind::Name);
      if (const db::Table* table = catalog_.table(name.name, name.qualifier))
        sources.push_back({alias != nullptr ? alias->name().name : name.name, table});
    }
  }

  void read_node(const sql::Node& node, const Scope& outer) {
    if (node.kind != Kind::Select && node.kind != Kind::Insert && node.kind != Kind::Update &&
        node.kind != Kind::Delete)
      return read_parts(node, outer);
    Scope scope{outer.aliases, {}};
    gather_sources(node, scope.sources);
    const sql::Node* target = node.child(Kind::Target);
    if (const db::Table* table = target != nullptr ? catalog_.table(target->name().name) : nullptr) {
      note_write(*table, node.kind == Kind::Insert);
      if (node.kind == Kind::Insert) read_inserted(node, *table, scope);
    }
    scope.sources.insert(scope.sources.end(), outer.sources.begin(), outer.sources.end());
    read_parts(node, scope);
  }

  void read_parts(const sql::Node& node, const Scope& scope) {
    const bool compares = node.kind == Kind::In || node.kind == Kind::Between ||
                          (node.kind == Kind::Binary && !node.is("AND") && !node.is("OR"));
    if (node.kind == Kind::Assignment) {
      pair(node.children.front(), node.children.back(), Evidence::Stored, scope);
    } else if (compares) {
      const bool is_equality = node.kind == Kind::In || node.is("=") || node.is("==") || node.is("IS");
      for (std::size_t i = 1; i < node.children.size(); ++i) {
        const Evidence evidence = is_equality ? Evidence::Compared : Evidence::InSum;
        pair(node.children[0], node.children[i], evidence, scope);
        pair(node.children[i], node.children[0], evidence, scope);
      }
    }
    for (const sql::Node& child : node.children) read_node(child, scope);
  }

  void read_inserted(const sql::Node& insert, const db::Table& table, const Scope& scope) {
    std::vector<std::string> columns;
    if (const sql::Node* names = insert.child(Kind::Names)) {
      for (const sql::Node& name : names->children) columns.push_back(name.name().name);
    } else {
      for (const db::Column& column : table.columns) {
        if (!column.generated && !column.hidden) columns.push_back(column.name);
      }
    }
    const auto read_row = [&](const sql::Node& row) {
      for (std::size_t i = 0; i < std::min(row.children.size(), columns.size()); ++i)
        note_parameters(row.children[i], table, columns[i], Evidence::Stored, {scope.aliases, {}});
    };
    const sql::Node* query = insert.child(Kind::Select);
    for (const sql::Node& clause : (query != nullptr ? *query : insert).children) {
      if (clause.kind == Kind::Values) std::ranges::for_each(clause.children, read_row);
      if (clause.kind == Kind::Results && clause.is("SELECT")) read_row(clause);
    }
  }

  static const db::Table* table_of(const sql::Name& column, const Scope& scope) {
    const auto found = std::ranges::find_if(scope.sources, [&](const Source& source) {
      return (column.qualifier.empty() || text::same_name(column.qualifier, source.alias)) &&
             source.table->column(column.name) != nullptr;
    });
    return found == scope.sources.end() ? nullptr : found->table;
  }

  void pair(const sql::Node& column, const sql::Node& value, Evidence evidence, const Scope& scope) {
    if (column.kind != Kind::Column && column.kind != Kind::Name) return;
    if (const db::Table* table = table_of(column.name(), scope))
      note_parameters(value, *table, column.name().name, evidence, scope);
  }

  void note_parameters(const sql::Node& value, const db::Table& table, const std::string& column,
                       Evidence evidence, const Scope& scope) {
    if (value.kind == Kind::Select) return;
    const bool is_bare = value.kind == Kind::Column && value.name().qualifier.empty() &&
                         table_of(value.name(), scope) == nullptr;
    if (is_bare || value.kind == Kind::Parameter) {
      const auto known = scope.aliases.find(sql::first_token(value.text).name());
      if (known != scope.aliases.end())
        note(known->second, table, column, evidence, evidence == Evidence::Compared);
    }
    const bool keeps_meaning = value.kind == Kind::Parentheses || value.kind == Kind::Aliased ||
                               value.kind == Kind::Cast || value.kind == Kind::Collate ||
                               value.is("coalesce") || value.is("ifnull") || value.is("lower");
    for (const sql::Node& child : value.children) {
      // An operand of another function, such as the modifier of date(), may be anything.
      if (keeps_meaning || value.is("+") || value.is("-"))
        note_parameters(child, table, column, keeps_meaning ? evidence : Evidence::InSum, scope);
    }
  }

  void note(const std::string& parameter, const db::Table& table, const std::string& name, Evidence evidence,
            bool finds_rows) {
    const db::Column* column = table.column(name);
    if (column == nullptr || column->hidden) return;
    if (evidence >= Evidence::Compared && is_key_or_reference(table, *column))
      evidence = evidence == Evidence::Stored ? Evidence::KeyStored : Evidence::KeyCompared;
    if (evidence <= evidence_[parameter]) return;
    evidence_[parameter] = evidence;
    use_.origins[parameter] = {&table, column->name, finds_rows};
  }

  const exec::Program& program_;
  const db::Catalog& catalog_;
  Thresholds& thresholds_;
  ProcedureUse use_;
  std::vector<const db::Table*> touched_;
  text::NameMap<Evidence> evidence_;
  std::set<std::pair<const lang::Procedure*, Aliases>> entered_;
};

}  // namespace

ProcedureUse use_of(const lang::Procedure& procedure, const std::vector<std::string>& parameters,
                    const exec::Program& program, const db::Catalog& catalog, Thresholds& thresholds) {
  return ProcedureReader(program, catalog, thresholds).read_all(procedure, parameters);
}

}  // namespace sqlrun::invariant
