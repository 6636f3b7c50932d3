#include "load/stand_ins.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <set>
#include <utility>

#include "db/application.hpp"
#include "db/binder.hpp"
#include "db/connection.hpp"
#include "db/newer_sqlite.hpp"
#include "sql/tree.hpp"
#include "text/names.hpp"

namespace sqlrun::load {
namespace {

constexpr std::size_t most_function_parameters = 127;

/// Functions by their folded names and arities, with -1 for any.
using Signatures = std::set<std::pair<std::string, int>>;

/// Whether it calls one of `aggregates` on the rows around it: not in a query with rows of its own, nor over
/// a window.
bool calls_aggregate(const sql::Node& node, const Signatures& aggregates) {
  using Kind = sql::Node::Kind;
  if (node.kind == Kind::Select && node.child(Kind::From) != nullptr) return false;
  if (node.kind == Kind::Function && node.child(Kind::Window) == nullptr) {
    const auto arity = std::ranges::count_if(node.children, [](const sql::Node& child) {
      return child.kind != Kind::Distinct && child.kind != Kind::OrderBy && child.kind != Kind::Where &&
             child.kind != Kind::Star;
    });
    const std::string name = text::fold(node.name().name);
    if (aggregates.contains({name, static_cast<int>(arity)}) || aggregates.contains({name, -1})) return true;
  }
  return std::ranges::any_of(node.children,
                             [&](const sql::Node& child) { return calls_aggregate(child, aggregates); });
}

/// A stand-in is an aggregate if its body calls one: SQLite's, the application's or another stand-in.
void mark_aggregates(db::Settings& settings) {
  db::Connection real(db::with_application_code_only(settings));
  Signatures aggregates;
  const db::Rows rows = real.query("SELECT name, narg, builtin FROM pragma_function_list WHERE type <> 's'");
  Signatures stand_ins;
  for (const db::FunctionDefinition& function : settings.functions)
    stand_ins.emplace(text::fold(function.name), function.arity);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto arity = static_cast<int>(std::get<std::int64_t>(rows[i][1]));
    const std::pair signature(text::fold(db::to_text(rows[i][0])), std::max(arity, -1));
    // A stand-in replaces one of SQLite's functions, but not one of the application's.
    if (!db::is_true(rows[i][2]) || !stand_ins.contains(signature)) aggregates.insert(signature);
  }
  for (bool found_more = true; std::exchange(found_more, false);) {
    for (db::FunctionDefinition& function : settings.functions) {
      auto& body = std::get<db::FunctionDefinition::Expression>(function.body);
      if (body.aggregates || !calls_aggregate(sql::parse_expression(body.sql), aggregates)) continue;
      body.aggregates = found_more = true;
      aggregates.emplace(text::fold(function.name), function.arity);
    }
  }
}

}  // namespace

void declare_stand_ins(const Scripts& scripts, db::Settings& settings, source::Diagnostics& diagnostics) {
  text::NameMap<lang::Span> places;
  const auto is_new = [&](const std::string& what, lang::Span place) {
    const auto [earlier, added] = places.emplace(what, place);
    if (!added) {
      diagnostics.error(place, fmt::format("{} is already defined at {}", what, earlier->second.place()),
                        "remove one of them");
    }
    return added;
  };
  std::optional<db::Connection> syntax_checker;
  for (const auto& script : scripts) {
    for (const lang::Function& function : script->functions) {
      const std::size_t arity = function.parameters.size();
      if (!is_new(fmt::format("function {}({} arguments)", function.name.name, arity), function.name.span))
        continue;
      if (!syntax_checker) syntax_checker.emplace();
      const auto error = syntax_checker->compile_error(db::select_expression(function.body.text()));
      if (error && error->phase() == db::SqlError::Phase::Syntax) {
        const auto feature = db::feature_behind(error->what(), function.body.text());
        diagnostics.error(function.body, error->what(),
                          feature ? db::advice_on(*feature) : "a function's body is one SQLite expression");
      } else if (arity > most_function_parameters || function.name.name.size() > UINT8_MAX) {
        diagnostics.error(function.name.span, "SQLite takes at most 127 parameters, and a name of 255 bytes");
      } else {
        settings.functions.push_back(
            {function.name.name, static_cast<int>(arity),
             db::FunctionDefinition::Expression{function.parameters, std::string(function.body.text())}});
      }
    }
    for (const lang::Collation& collation : script->collations) {
      if (is_new("collation " + collation.name.name, collation.name.span)) {
        settings.collations.push_back({collation.name.name, collation.like});
      }
    }
    for (const lang::Module& module : script->modules) {
      if (is_new("module " + module.name.name, module.name.span))
        settings.modules.push_back(module.name.name);
    }
  }
  if (!settings.functions.empty()) mark_aggregates(settings);
}

}  // namespace sqlrun::load
