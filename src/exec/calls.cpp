// Calling procedures.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "exec/arguments.hpp"
#include "exec/session.hpp"
#include "exec/warning.hpp"
#include "lang/embedded_calls.hpp"
#include "sql/definitions.hpp"
#include "sql/spelling.hpp"

namespace sqlrun::exec {
namespace {

using Passing = lang::Parameter::Mode;

constexpr std::size_t deepest_calls = 200;

std::string variable_for_output(const lang::Argument& argument, const lang::Parameter& parameter) {
  const std::optional<sql::Token> token = sql::only_token(argument.value.text());
  if (token && (token->is_name() || token->kind == sql::TokenKind::Parameter)) return token->name();
  throw Mistake(
      fmt::format("{} is an OUT parameter, so it needs a variable, not {}. DECLARE one, and pass that.",
                  parameter.name, argument.value.text()));
}

// A plan that left out a branch, a loop or a callee could hide the very scan that is looked for.
void require_plan(const lang::Call& call, const lang::Procedure& procedure) {
  const auto is_plain = [](const lang::Statement& statement) {
    const auto* sql = std::get_if<lang::Sql>(&statement.node);
    return sql != nullptr && sql::outline_query(sql->text.text()) &&
           !lang::has_embedded_call(sql->text.text());
  };
  const auto other = std::ranges::find_if_not(procedure.body, is_plain);
  if (other == procedure.body.end() && !procedure.body.empty()) return;
  Mistake mistake(fmt::format(
      "A CALL has no query plan unless its procedure is only SELECT, INSERT, UPDATE and DELETE, but {} has "
      "{}.",
      call.procedure.full(), procedure.body.empty() ? "no statement" : "more at " + other->span.place()));
  mistake.hint = "Move the query into a procedure of its own, or pass it as (SELECT ...) or in a string.";
  throw Mistake(std::move(mistake));
}

/// Text such as `1,2` or ` [1]`, which a slice takes as one value.
bool looks_like_a_list(const db::Value& value) {
  const auto* text = std::get_if<std::string>(&value);
  if (text == nullptr || text->starts_with('[')) return false;
  const std::size_t start = text->find_first_not_of(" \t\r\n");
  return text->find(',') != std::string::npos || (start != std::string::npos && (*text)[start] == '[');
}

}  // namespace

const Routine& Session::routine_named(const lang::Name& name) {
  const Routine* routine = program_.find(name, frame().procedure);
  if (routine == nullptr) {
    Mistake unknown("no such procedure: " + name.full());
    unknown.hint = text::did_you_mean(name.full(), program_.names(true));
    throw Mistake(std::move(unknown));
  }
  if (!state_.removed_procedures.empty() && state_.removed_procedures.contains(routine->name())) {
    throw Mistake("no such procedure: " + name.full());
  }
  if (mode_ == Mode::Loading && routine->origin() == Routine::Origin::Framework) {
    throw Aborted(
        fmt::format("{} cannot be called at top level. Move it into a test or a setup.", name.full()));
  }
  return *routine;
}

const std::vector<lang::Parameter>& Session::parameters_of(const lang::Procedure& procedure) {
  const auto is_shape = [](const lang::Parameter& parameter) { return parameter.like.has_value(); };
  if (std::none_of(procedure.parameters.begin(), procedure.parameters.end(), is_shape))
    return procedure.parameters;
  auto found = spelt_out_parameters_.find(&procedure);
  if (found == spelt_out_parameters_.end()) {
    found =
        spelt_out_parameters_.emplace(&procedure, ShapeFinder(program_, connection_).parameters_of(procedure))
            .first;
  }
  return found->second;
}

Session::Flow Session::step(const lang::Call& call) {
  invoke(call, false);
  return Flow::Next;
}

std::optional<CallResult> Session::invoke(const lang::Call& call, bool result_wanted) {
  const Routine& routine = routine_named(call.procedure);
  const std::vector<lang::Parameter>& parameters = parameters_of(routine.procedure());
  const std::vector<const lang::Argument*> arguments = match_arguments(call, routine, parameters);
  if (routine.builtin() != nullptr) {
    call_builtin(routine, arguments);
    // Only now: an argument may raise an error, which a CATCH may swallow.
    if (routine.is_assertion()) state_.asserted = true;
    return std::nullopt;
  }

  std::vector<std::optional<db::Value>> values(parameters.size());
  std::vector<std::pair<std::size_t, std::string>> outputs;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (arguments[i] == nullptr) continue;
    if (parameters[i].mode != Passing::In) {
      outputs.emplace_back(i, frame().variable(variable_for_output(*arguments[i], parameters[i])).name);
    }
    if (parameters[i].mode != Passing::Out) values[i] = argument_value(*arguments[i]);
  }
  Frame callee{.result_wanted = result_wanted};
  run_body(routine, callee, std::move(values));
  if (observer_ != nullptr && statement_ != nullptr) observer_->statement_resumes(*statement_);
  for (const auto& [index, name] : outputs) frame().variable(name).assign(callee.variables[index].value);
  if (callee.out_rows) return CallResult{std::move(*callee.out_rows), ""};
  if (callee.last_query) return CallResult{std::move(*callee.last_query), std::move(callee.last_query_sql)};
  return std::nullopt;
}

CallResult Session::result_of(const lang::Call& call) {
  if (std::optional<CallResult> result = invoke(call, true)) return std::move(*result);
  // The procedure skipped its query or had no row for OUT. Its result is empty, but still has its columns.
  const std::optional<Shape> shape =
      ShapeFinder(program_, connection_).result_of(routine_named(call.procedure).procedure());
  if (!shape) {
    throw Mistake(
        fmt::format("{} gave no result: it ran no query of its own, and no OUT.", call.procedure.full()));
  }
  db::Rows none;
  for (const ShapeColumn& column : *shape) none.columns.push_back(column.name);
  return {std::move(none), ""};
}

std::vector<Session::Bound> Session::statements_of(const lang::Call& call) {
  const Routine& routine = routine_named(call.procedure);
  const lang::Procedure& original = routine.procedure();
  require_plan(call, original);
  std::vector<std::optional<db::Value>> values;
  for (const lang::Argument* argument : match_arguments(call, routine, parameters_of(original)))
    values.push_back(argument != nullptr ? std::optional(argument_value(*argument)) : std::nullopt);

  Frame callee{.procedure = &original};
  const ActiveFrame active(*this, callee);
  declare_parameters(original, std::move(values));
  if (observer_ != nullptr) callee.procedure = &observer_->version_of(original);
  std::vector<Bound> statements;
  for (const lang::Statement& statement : callee.procedure->body) {
    if (observer_ != nullptr) observer_->statement_starts(statement);
    const lang::Span sql = std::get<lang::Sql>(statement.node).text;
    statements.push_back(bind(sql.text(), sql));
  }
  return statements;
}

void Session::declare_parameters(const lang::Procedure& procedure,
                                 std::vector<std::optional<db::Value>> values) {
  const std::vector<lang::Parameter>& parameters = parameters_of(procedure);
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    std::optional<db::Value>& value = values[i];
    if (const auto& fallback = parameters[i].default_value; fallback && !value) value = evaluate(*fallback);
    Variable& variable = frame().variables.emplace_back(parameters[i].name, parameters[i].type);
    if (value) variable.assign(std::move(*value));
    if (!parameters[i].is_list || !looks_like_a_list(variable.value)) continue;
    warn(state_, trace(),
         fmt::format("the list {} of {} is given text that is no JSON array, and so has just one value",
                     variable.name, procedure.name.full()),
         "Write json_array(1, 2) for several values, or json_array('a, b') for one that has a comma.");
  }
  frame().parameter_count = parameters.size();
}

void Session::call(const Routine& routine, std::vector<db::Value> values, std::size_t already_run) {
  const std::vector<lang::Parameter>& parameters = parameters_of(routine.procedure());
  std::vector<std::optional<db::Value>> given(std::make_move_iterator(values.begin()),
                                              std::make_move_iterator(values.end()));
  for (std::size_t i = given.size(); i < parameters.size(); ++i) {
    if (!parameters[i].default_value)
      throw Mistake(fmt::format("nothing gives parameter {} a value.", parameters[i].name));
  }
  given.resize(parameters.size());
  Frame callee;
  try {
    run_body(routine, callee, std::move(given), already_run);
  } catch (const db::SqlError& error) {
    raise(error);
  }
}

void Session::run_body(const Routine& routine, Frame& callee, std::vector<std::optional<db::Value>> values,
                       std::size_t already_run) {
  const lang::Procedure& procedure = routine.procedure();
  if (frames_.size() > deepest_calls) {
    throw Aborted(fmt::format(
        "calls are nested more than {} deep, which is the limit. Does {} call itself without end?",
        deepest_calls, routine.name()));
  }
  callee.procedure = &procedure;
  const ActiveFrame active(*this, callee);
  declare_parameters(procedure, std::move(values));
  if (routine.origin() == Routine::Origin::Source) callee.position = procedure.name.span;

  if (const auto found = state_.spies.empty() ? state_.spies.end() : state_.spies.find(routine.name());
      found != state_.spies.end()) {
    // A copy, because the spy's command may call SpyProcedure again and so replace it.
    const Spy spy = found->second;
    log_call(spy);
    const TemporaryLocals temporary(callee);
    if (spy.command) execute(*spy.command);
    if (!spy.call_original) return;
  }
  if (procedure.kind == lang::Procedure::Kind::Signature) {
    throw Mistake(fmt::format("{0} is declared, but has no body. Define it, or CALL SpyProcedure('{0}').",
                              routine.name()));
  }
  for (Diagnostic& warning : routine.warnings())
    warn(state_, trace(), std::move(warning.message), std::move(warning.hint));
  if (observer_ != nullptr) {
    if (routine.origin() == Routine::Origin::Generated) return run_unobserved(routine);
    callee.procedure = &observer_->version_of(procedure);
  }
  if (procedure.is_atomic) return run_atomically(callee.procedure->body);
  execute(std::span(callee.procedure->body).subspan(already_run));
}

void Session::run_atomically(const lang::Block& block) {
  connection_.execute("SAVEPOINT sqlrun_group");
  try {
    execute(block);
    connection_.execute("RELEASE sqlrun_group");
  } catch (...) {
    try {
      connection_.execute("ROLLBACK TO sqlrun_group");
      connection_.execute("RELEASE sqlrun_group");
    } catch (const db::SqlError&) {
      // The failure ended the whole transaction, or the test's time is up.
    }
    throw;
  }
}

void Session::run_unobserved(const Routine& helper) {
  observer_->helper_starts(connection_, helper.name());
  Observer* observer = std::exchange(observer_, nullptr);
  std::exception_ptr stopped;
  try {
    execute(helper.procedure().body);
  } catch (...) {
    stopped = std::current_exception();
  }
  observer_ = observer;
  observer_->helper_ended(connection_, helper.name());
  if (stopped) std::rethrow_exception(stopped);
}

void Session::log_call(const Spy& spy) {
  std::vector<std::string> columns;
  std::vector<db::Value> values;
  for (const Variable& parameter : frame().variables) {
    columns.push_back(text::quote_name(parameter.name));
    values.push_back(parameter.value);
  }
  const std::string slots = text::join(std::vector<std::string>(values.size(), "?"));
  const std::string row =
      values.empty() ? " DEFAULT VALUES" : fmt::format("({}) VALUES ({})", text::join(columns), slots);
  write_spy_log(state_, connection_, "INSERT INTO " + spy.log_table + row, values);
}

}  // namespace sqlrun::exec
