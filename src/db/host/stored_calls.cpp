#include "db/host/stored_calls.hpp"

#include <fmt/format.h>

#include <vector>

#include "db/sql_error.hpp"
#include "sql/head.hpp"
#include "sql/lexer.hpp"
#include "text/names.hpp"

namespace sqlrun::db {
namespace {

// It goes by tokens, so that no syntax that the parser lacks can hide a call.
bool calls_sqlrun(std::string_view definition) {
  const std::vector<sql::Token> tokens = sql::tokenize(definition);
  for (std::size_t i = 1; i + 1 < tokens.size(); ++i) {
    const bool names_a_table = tokens[i - 1].is_any({"TABLE", "REFERENCES", "ON"});
    if (tokens[i + 1].is("(") && text::same_name(tokens[i].name(), "sqlrun") && !names_a_table) return true;
  }
  return false;
}

Rows rows_or_none(HostConnection& host, const std::string& query) {
  try {
    return host.query(query);
  } catch (const SqlError&) {
    return {};  // What cannot be read cannot be running either.
  }
}

}  // namespace

std::optional<std::string> object_that_calls_sqlrun(HostConnection& host) {
  const Rows schemas = rows_or_none(host, "PRAGMA database_list");
  for (std::size_t s = 0; s < schemas.size(); ++s) {
    // The text decides what an object is, whatever its row says.
    const Rows objects = rows_or_none(host, fmt::format("SELECT name, sql FROM {}.sqlite_master",
                                                        text::quote_name(to_text(schemas[s][1]))));
    for (std::size_t i = 0; i < objects.size(); ++i) {
      const std::string definition = to_text(objects[i][1]);
      if (text::fold(definition).find("sqlrun") == std::string::npos) continue;
      const sql::Head::Object kind = sql::head_of(definition).object;
      if (kind != sql::Head::Object::View && kind != sql::Head::Object::Trigger && calls_sqlrun(definition))
        return to_text(objects[i][0]);
    }
  }
  return std::nullopt;
}

}  // namespace sqlrun::db
