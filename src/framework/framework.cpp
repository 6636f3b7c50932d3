#include "framework/framework.hpp"

#include <stdexcept>

#include "framework/bodies.hpp"
#include "lang/parser.hpp"

namespace sqlrun::framework {
namespace {

constexpr std::string_view assertions_sql =
#include "embedded/assertions.sql.inc"
    ;
constexpr std::string_view doubles_sql =
#include "embedded/doubles.sql.inc"
    ;
constexpr std::string_view migrations_sql =
#include "embedded/migrations.sql.inc"
    ;

lang::Script parse_embedded(const std::string& name, std::string_view sql) {
  source::Diagnostics diagnostics;
  lang::Script script = lang::parse_script(
      std::make_shared<const source::File>("framework_sql/" + name, std::string(sql)), diagnostics);
  diagnostics.throw_if_any();
  return script;
}

text::NameMap<exec::Builtin> bodies_by_name() {
  text::NameMap<exec::Builtin> bodies;
  for (const auto group :
       {value_assertions, table_assertions, snapshot_assertion, object_assertions, column_assertions,
        key_assertions, plan_assertions, expectations, table_doubles, code_doubles, migration_steps}) {
    for (const Body& body : group()) bodies.emplace(body.name, body.run);
  }
  return bodies;
}

}  // namespace

Framework::Framework() {
  scripts_.push_back(parse_embedded("assertions.sql", assertions_sql));
  scripts_.push_back(parse_embedded("doubles.sql", doubles_sql));
  scripts_.push_back(parse_embedded("migrations.sql", migrations_sql));

  const text::NameMap<exec::Builtin> bodies = bodies_by_name();
  for (const lang::Script& script : scripts_) {
    for (const lang::Procedure& procedure : script.procedures) {
      const auto body = bodies.find(procedure.name.name);
      if (body == bodies.end()) throw std::logic_error(procedure.name.full() + " has no body");
      procedures_.push_back({&procedure, body->second});
    }
  }
}

}  // namespace sqlrun::framework
