#include "analysis/check/check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "analysis/check/key_indexes.hpp"
#include "analysis/check/triggers.hpp"
#include "db/modules.hpp"
#include "db/newer_sqlite.hpp"
#include "load/schema_places.hpp"
#include "sql/definitions.hpp"
#include "sql/head.hpp"
#include "sql/quoted_strings.hpp"
#include "sql/spelling.hpp"
#include "sql/table_outline.hpp"

namespace sqlrun::analysis {
namespace {

using CheckedKind = db::SchemaObject::Kind;

using PlaceOfPart = std::function<std::optional<source::Span>(std::string_view part)>;

std::string hint_for_fault(db::Connection& connection, std::string_view message, std::string_view sql) {
  const std::optional<sql::Feature> feature = db::feature_behind(message, sql);
  return feature ? db::advice_on(*feature) : db::advice_on_missing_module(connection, message, sql);
}

std::string_view what_is_done_with(sql::QuotedString::Use use) {
  if (use == sql::QuotedString::Use::Selected) return "selected";
  return use == sql::QuotedString::Use::Indexed ? "indexed" : "compared with a parameter";
}

/// A warning for each that looks like a slip, and one note for the rest.
void add_quoted_strings(const std::string& subject, const std::vector<sql::QuotedString>& strings,
                        const PlaceOfPart& place_of, Findings& findings) {
  constexpr std::size_t longest_shown = 40;
  std::vector<const sql::QuotedString*> others;
  for (const sql::QuotedString& string : strings) {
    if (string.use == sql::QuotedString::Use::Other) {
      others.push_back(&string);
      continue;
    }
    findings.warnings.push_back(
        {subject,
         fmt::format("{} is no column, so the string {} is {}", string.text,
                     text::quote_text(sql::first_token(string.text).name()), what_is_done_with(string.use)),
         place_of(string.text), "Correct the name, or put a string in single quotes."});
  }
  if (others.empty()) return;
  const std::string_view first = others.front()->text;
  findings.notes.push_back(
      {subject,
       fmt::format("{} is no column, so it is read as a string{}",
                   first.size() > longest_shown ? "a long text in double quotes" : first,
                   others.size() > 1 ? fmt::format(" (the first of {})", others.size()) : ""),
       place_of(first), "use single quotes, as some builds of SQLite refuse a string in double ones"});
}

enum class Remarks { None, All };

class SchemaCheck {
 public:
  SchemaCheck(const db::Image& image, const load::Scripts& scripts, Remarks remarks, Findings& findings)
      : connection_(image), catalog_(connection_), places_(scripts), remarks_(remarks), findings_(findings) {
    connection_.execute("PRAGMA query_only = OFF");
    connection_.set_foreign_keys(false);
  }

  void run() {
    TriggerCompiler triggers(connection_, catalog_);
    for (const db::Table& table : catalog_.tables()) check_table(table.object);
    for (const db::Table& table : catalog_.tables()) check_foreign_keys(table);
    for (const db::SchemaObject& object : catalog_.objects()) {
      if (object.kind == CheckedKind::Index) check_own_columns("index", object);
      if (object.kind == CheckedKind::Trigger) check_trigger(object, triggers);
    }
  }

 private:
  void add_fault(std::string_view kind, const db::SchemaObject& object, std::string reason) {
    std::string hint = hint_for_fault(connection_, reason, object.sql);
    findings_.faults.push_back({fmt::format("{} '{}'", kind, object.name), std::move(reason),
                                places_.of(object), std::move(hint), object});
  }

  void add_strings(std::string_view kind, const db::SchemaObject& object,
                   const std::vector<sql::QuotedString>& strings) {
    add_quoted_strings(
        fmt::format("{} '{}'", kind, object.name), strings,
        [&](std::string_view part) { return places_.of(object, part); }, findings_);
  }

  /// For a table or an index.
  void check_own_columns(std::string_view kind, const db::SchemaObject& object) {
    const db::Table* table = catalog_.table(object.table, object.schema);
    if (table == nullptr || remarks_ == Remarks::None) return;
    std::vector<std::string> columns;
    for (const db::Column& column : table->columns) columns.push_back(column.name);
    add_strings(kind, object, sql::quoted_strings_in(object.sql, columns));
  }

  void check_names_of_view(const db::SchemaObject& view) {
    const sql::Compiles compiles = [&](const std::string& query) {
      return !connection_.compile_error(query);
    };
    const std::string_view query = sql::query_of_definition(view.sql);
    // By itself, the query may mean a TEMP table where the view means one of its own schema.
    if (compiles(std::string(query))) add_strings("view", view, sql::quoted_strings_in(query, compiles));
  }

  void check_trigger(const db::SchemaObject& trigger, TriggerCompiler& compiler) {
    ++findings_.triggers;
    if (const auto reason = compiler.fault_of(trigger)) return add_fault("trigger", trigger, *reason);
    if (remarks_ == Remarks::None) return;
    db::SchemaObject changed = trigger;
    add_strings("trigger", trigger, sql::quoted_strings_in(trigger.sql, [&](const std::string& sql) {
                  changed.sql = sql;
                  return !compiler.fault_of(changed);
                }));
  }

  /// Compiling an INSERT makes SQLite compile the table's defaults, checks and indexes.
  void check_table(const db::SchemaObject& object) {
    const bool is_view = object.kind == CheckedKind::View;
    ++(is_view ? findings_.views : findings_.tables);
    const std::string sql = object.kind == CheckedKind::Table
                                ? fmt::format("INSERT INTO {} DEFAULT VALUES", object.quoted_name())
                                : "SELECT * FROM " + object.quoted_name();
    if (const auto error = connection_.compile_error(sql))
      return add_fault(is_view ? "view" : "table", object, error->what());
    if (is_view && remarks_ == Remarks::All) check_names_of_view(object);
    if (object.kind == CheckedKind::Table) check_own_columns("table", object);
  }

  void check_foreign_keys(const db::Table& child) {
    const db::SchemaObject& table = child.object;
    const std::optional<sql::TableOutline> outline = sql::outline_table(table.sql);
    if (!outline) return;
    const bool all_compile = compiles_with_keys(table.quoted_name());
    for (const sql::TableClause& key : outline->clauses) {
      if (key.kind != sql::TableClause::Kind::ForeignKey) continue;
      ++findings_.foreign_keys;
      const bool is_sound = all_compile || compiles_alone(table, key);
      if (is_sound && (remarks_ == Remarks::None || has_index_for(catalog_, child, key.columns))) continue;
      Fault fault = is_sound ? lack_of_index(table, key) : explain(table, key);
      fault.subject = fmt::format("foreign key {}({})", table.name, text::join(key.columns));
      fault.place = places_.of(table, key.body);
      fault.object = table;
      fault.key_columns = key.columns;
      (is_sound ? findings_.notes : findings_.faults).push_back(std::move(fault));
    }
  }

  static Fault lack_of_index(const db::SchemaObject& table, const sql::TableClause& key) {
    const std::string name = table.name + "_by_" + text::join(key.columns, "_");
    return {.reason = fmt::format("it has no index, so each delete from '{}' reads all of '{}'", key.parent,
                                  table.name),
            .hint = fmt::format("CREATE INDEX {} ON {}({});", text::quote_name(name),
                                text::quote_name(table.name), sql::quoted_list(key.columns))};
  }

  bool compiles_with_keys(const std::string& table) {
    connection_.set_foreign_keys(true);
    const bool compiles = !connection_.compile_error(fmt::format("INSERT INTO {} DEFAULT VALUES", table));
    connection_.set_foreign_keys(false);
    return compiles;
  }

  /// SQLite stops at a table's first broken key without naming it, so each is tried on a table of its own.
  bool compiles_alone(const db::SchemaObject& table, const sql::TableClause& key) {
    const std::string child = text::quote_name(table.schema) + ".sqlrun_child";
    std::vector<std::string> columns;
    for (std::size_t i = 0; i < key.columns.size(); ++i) columns.push_back(fmt::format("c{}", i));
    connection_.execute(
        fmt::format("CREATE TABLE {0}({1}, FOREIGN KEY({1}) {2})", child, text::join(columns), key.body));
    const bool compiles = compiles_with_keys(child);
    connection_.execute("DROP TABLE " + child);
    return compiles;
  }

  Fault explain(const db::SchemaObject& table, const sql::TableClause& key) const {
    const db::Table* parent = catalog_.table(key.parent, table.schema);
    if (parent == nullptr) {
      const std::string guess = text::did_you_mean(key.parent, catalog_.table_names());
      return {.reason = fmt::format("its parent table '{}' does not exist", key.parent),
              .hint = guess.empty() ? guess : guess.substr(1)};
    }
    if (parent->object.kind != CheckedKind::Table) {
      return {.reason = fmt::format("its parent '{}' is not an ordinary table", key.parent)};
    }
    for (const std::string& column : key.parent_columns) {
      if (parent->column(column) == nullptr)
        return {.reason = fmt::format("its parent '{}' has no column '{}'", key.parent, column)};
    }
    return {.reason = fmt::format("it matches no primary or unique key of '{}'", key.parent),
            .hint = "refer to the parent's whole key, or give those columns a UNIQUE index"};
  }

  db::Connection connection_;
  const db::Catalog catalog_;
  load::SchemaPlaces places_;
  Remarks remarks_;
  Findings& findings_;
};

std::optional<db::SqlError> query_statement_error(db::Connection& connection, std::string_view sql) {
  const sql::SqlKind kind = sql::kind_of(sql);
  if (kind == sql::SqlKind::SettingPragma) return {};  // It may act when compiled.
  if (kind != sql::SqlKind::Schema && kind != sql::SqlKind::CreateTemp) return connection.compile_error(sql);
  // DDL is really run, because later statements of the query may need what it creates. It may have been
  // written for an empty database, so only a syntax error counts as a fault.
  try {
    connection.execute(sql);
  } catch (const db::SqlError& error) {
    if (error.phase() == db::SqlError::Phase::Syntax) return error;
  }
  return {};
}

void check_query(db::Connection& connection, const lang::Procedure& query, Findings& findings) {
  const std::string subject = fmt::format("query '{}'", query.name.full());
  const sql::Compiles compiles = [&](const std::string& sql) { return !connection.compile_error(sql); };
  for (const lang::Statement& statement : query.body) {
    const std::string_view text = statement.span.text();
    const std::optional<db::SqlError> error = query_statement_error(connection, text);
    if (!error) {
      const auto place_of = [&](std::string_view part) {
        return source::Span::of(*statement.span.file, part);
      };
      if (sql::kind_of(text) == sql::SqlKind::Data)
        add_quoted_strings(subject, sql::quoted_strings_in(text, compiles), place_of, findings);
      continue;
    }
    source::Span place = statement.span;
    place.begin = std::min(place.end, place.begin + static_cast<std::uint32_t>(error->offset().value_or(0)));
    return findings.faults.push_back(
        {subject, error->what(), place, hint_for_fault(connection, error->what(), text)});
  }
}

void check_queries(const load::LoadedProject& project, Findings& findings) {
  db::Connection connection(project.base());
  for (const auto& script : project.scripts()) {
    for (const lang::Procedure& procedure : script->procedures) {
      if (procedure.kind != lang::Procedure::Kind::NamedQuery) continue;
      ++findings.queries;
      connection.execute("BEGIN");
      check_query(connection, procedure, findings);
      if (connection.in_transaction()) connection.execute("ROLLBACK");
    }
  }
}

}  // namespace

Findings check_project(const load::LoadedProject& project) {
  Findings findings;
  SchemaCheck(project.base(), project.scripts(), Remarks::All, findings).run();
  check_queries(project, findings);
  return findings;
}

std::vector<Fault> schema_faults(const db::Image& image) {
  Findings findings;
  SchemaCheck(image, {}, Remarks::None, findings).run();
  return std::move(findings.faults);
}

}  // namespace sqlrun::analysis
