#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "db/connection.hpp"
#include "db/query_plan.hpp"
#include "db/table_reads.hpp"
#include "framework/assertions/slips.hpp"
#include "framework/bodies.hpp"
#include "framework/objects.hpp"

namespace sqlrun::framework {
namespace {

using Plan = std::vector<db::PlanStep>;

using PlannedStatements = std::vector<exec::TableArgument>;

PlannedStatements planned_statements(Call& call) {
  if (const std::optional<lang::Call>& called = call.argument("Query")->call)
    return call.statements_of(*called);
  return {statement_argument(call, "Query")};
}

Plan plan_of(Call& call, const PlannedStatements& statements) {
  Plan plan;
  for (const exec::TableArgument& statement : statements) {
    const Plan steps = db::query_plan(call.connection(), statement.sql, statement.parameters);
    plan.insert(plan.end(), steps.begin(), steps.end());
  }
  return plan;
}

std::string show_plan(const Plan& plan) {
  std::string shown = plan.empty() ? "The query plan is empty." : "The query plan:";
  for (const db::PlanStep& step : plan) shown += "\n" + std::string(2 * step.depth, ' ') + step.detail;
  return shown;
}

std::string show_scan(const db::TableScan& scan) {
  using Place = db::TableScan::Place;
  const std::string step = "SCAN " + (scan.table.empty() ? "a table-valued function" : scan.table);
  if (scan.place == Place::Trigger) return fmt::format("{} in the trigger '{}'", step, scan.trigger);
  return scan.place == Place::ForeignKeyAction ? step + " in a foreign key's action" : step;
}

void assert_uses_index(Call& call) {
  const std::string& name = object_name_argument(call, "IndexName");
  const PlannedStatements statements = planned_statements(call);
  const db::HiddenWork hidden(call.connection());  // EXPLAIN of a write sets changes() to 0.
  const Plan plan = plan_of(call, statements);
  const std::optional<db::SchemaObject> index = find_object(call.connection(), name);
  if (!index || index->kind != db::SchemaObject::Kind::Index) {
    std::vector<std::string> names;
    for (const db::SchemaObject& object : db::list_objects(call.connection())) {
      if (object.kind == db::SchemaObject::Kind::Index) names.push_back(object.name);
    }
    fail(call,
         fmt::format("There is no index '{}'.{} {}", name, text::did_you_mean(name, names), show_plan(plan)));
  }
  const auto other =
      has_positional_message(call) ? find_object(call.connection(), note_of(call)) : std::nullopt;
  constexpr std::string_view cure = "Make one call for each index";
  if (!other) warn_of_name_as_message(call, {index->name}, cure);
  if (other && other->kind == db::SchemaObject::Kind::Index)
    warn_of_object_as_message(call, index->name, cure);
  const auto reads_it = [&](const exec::TableArgument& statement) {
    return db::reads_index(call.connection(), statement.sql, statement.parameters, index->schema,
                           index->name);
  };
  if (std::ranges::none_of(statements, reads_it))
    fail(call, fmt::format("The query does not use the index '{}'. {}", index->name, show_plan(plan)));
}

void assert_no_table_scan(Call& call) {
  const PlannedStatements statements = planned_statements(call);
  const db::HiddenWork hidden(call.connection());  // EXPLAIN of a write sets changes() to 0.
  const Plan plan = plan_of(call, statements);
  warn_of_statement_as_message(call);
  std::vector<std::string> scans;
  for (const exec::TableArgument& statement : statements) {
    for (const db::TableScan& scan : db::table_scans(call.connection(), statement.sql, statement.parameters))
      scans.push_back(show_scan(scan));
  }
  if (!scans.empty())
    fail(call, fmt::format("The query reads a whole table: {}. {}", text::join(scans), show_plan(plan)));
}

}  // namespace

Bodies plan_assertions() {
  return {{"AssertUsesIndex", assert_uses_index}, {"AssertNoTableScan", assert_no_table_scan}};
}

}  // namespace sqlrun::framework
