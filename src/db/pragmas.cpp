#include "db/pragmas.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "db/connection.hpp"
#include "sql/head.hpp"
#include "text/names.hpp"

namespace sqlrun::db {

bool lasts_as_long_as_the_connection(std::string_view pragma) {
  constexpr std::string_view lasting[] = {
      "analysis_limit",    "automatic_index",          "busy_timeout",       "cache_size",
      "cache_spill",       "case_sensitive_like",      "cell_size_check",    "count_changes",
      "full_column_names", "ignore_check_constraints", "legacy_alter_table", "max_page_count",
      "query_only",        "read_uncommitted",         "recursive_triggers", "reverse_unordered_selects",
      "secure_delete",     "short_column_names",       "synchronous",        "temp_store",
      "trusted_schema"};
  return std::find(std::begin(lasting), std::end(lasting), pragma) != std::end(lasting);
}

void refuse_pragma_of_the_process(std::string_view statement) {
  const std::string name = sql::pragma_name(statement);
  if (!name.ends_with("_heap_limit") && !name.ends_with("_store_directory")) return;
  if (statement.find_first_of("=(") == std::string_view::npos) return;
  throw SqlError(
      SqlError::Phase::Compile,
      fmt::format("PRAGMA {} would change the application's whole process. Run this with the sqlrun program.",
                  name),
      code::error);
}

SavedPragmas::SavedPragmas(Connection& connection)
    : connection_(connection),
      foreign_keys_(connection.foreign_keys()),
      writable_schema_(connection.writable_schema()) {}

void SavedPragmas::save_before(std::string_view statement) {
  const std::string name = sql::pragma_name(statement);
  if (!lasts_as_long_as_the_connection(name)) return;
  const std::string schema = text::fold(sql::head_of(statement).name().qualifier);
  const std::string pragma = schema.empty() ? name : text::quote_name(schema) + "." + name;
  if (restoring_statements_.contains(pragma)) return;
  try {
    // SQLite has no way to read case_sensitive_like.
    const Value value =
        connection_.scalar(name == "case_sensitive_like" ? "SELECT 'a' NOT LIKE 'A'" : "PRAGMA " + pragma);
    restoring_statements_.emplace(pragma, fmt::format("PRAGMA {} = {}", pragma, to_literal(value)));
  } catch (const SqlError&) {
    // The schema is unknown, so the statement will fail too and set nothing.
  }
}

void SavedPragmas::restore() {
  for (const auto& [pragma, statement] : restoring_statements_) connection_.execute(statement);
  restoring_statements_.clear();
  connection_.set_foreign_keys(foreign_keys_);
  connection_.set_writable_schema(writable_schema_);
}

}  // namespace sqlrun::db
