#include "invariant/step.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "text/unicode.hpp"

namespace sqlrun::invariant {
namespace {

using Speller = std::function<std::string(const db::Value&)>;

/// A literal that a report shows unchanged, so that it can be pasted.
std::string pastable(const db::Value& value) {
  const auto* written = std::get_if<std::string>(&value);
  if (written == nullptr || text::visible(*written, text::Lines::Escape) == *written)
    return db::to_literal(value);
  return fmt::format("CAST({} AS TEXT)", db::to_literal(db::Blob{*written}));
}

std::string where_clause(const Step& step, const Speller& spell) {
  std::vector<std::string> tests;
  tests.reserve(step.key.size());
  for (const Cell& cell : step.key)
    tests.push_back(cell.name + (db::is_null(cell.value) ? " IS NULL" : " = " + spell(cell.value)));
  return " WHERE " + text::join(tests, " AND ");
}

std::string write_statement(const Step& step, const Speller& spell) {
  if (step.kind == StepKind::Delete) return "DELETE FROM " + step.target + where_clause(step, spell);
  std::vector<std::string> names;
  std::vector<std::string> values;
  for (const Cell& cell : step.values) {
    names.push_back(cell.name);
    values.push_back((step.kind == StepKind::Update ? cell.name + " = " : "") + spell(cell.value));
  }
  if (step.kind == StepKind::Update)
    return "UPDATE " + step.target + " SET " + text::join(values) + where_clause(step, spell);
  const std::string head =
      (step.kind == StepKind::Replace ? "INSERT OR REPLACE INTO " : "INSERT INTO ") + step.target;
  if (values.empty()) return head + " DEFAULT VALUES";
  return head + "(" + text::join(names) + ") VALUES (" + text::join(values) + ")";
}

std::string call_statement(const Step& step) {
  std::string variables;
  std::vector<std::string> arguments;
  for (const Cell& cell : step.values) {
    if (std::ranges::count(step.outputs, cell.name, &OutParameter::name) == 0)
      arguments.push_back((cell.name.empty() ? "" : cell.name + " => ") + pastable(cell.value));
  }
  for (const OutParameter& output : step.outputs) {
    const auto given = std::ranges::find(step.values, output.name, &Cell::name);
    variables += fmt::format("LET {} := {}; ", output.variable,
                             given == step.values.end() ? "NULL" : pastable(given->value));
    arguments.push_back(output.name + " => " + output.variable);
  }
  return fmt::format("{}CALL {}({})", variables, step.target, text::join(arguments));
}

}  // namespace

BoundStep bound(const Step& step) {
  BoundStep result;
  result.sql = write_statement(step, [&](const db::Value& value) {
    result.parameters.push_back(value);
    return "?" + std::to_string(result.parameters.size());
  });
  return result;
}

std::string text_of(const Step& step) {
  return (step.kind == StepKind::Call ? call_statement(step) : write_statement(step, pastable)) + ";";
}

std::vector<std::string> lines_of(std::span<const Step> steps) {
  std::vector<std::string> lines;
  bool in_transaction = false;
  for (const Step& step : steps) {
    if (step.defers && !in_transaction) lines.emplace_back("BEGIN;");
    lines.push_back(text_of(step));
    if (in_transaction && !step.defers) lines.emplace_back("COMMIT;");
    in_transaction = step.defers;
  }
  return lines;
}

}  // namespace sqlrun::invariant
