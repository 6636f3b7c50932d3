// Calling the framework's procedures that are written in C++.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "exec/arguments.hpp"
#include "exec/session.hpp"
#include "sql/spelling.hpp"
#include "text/unicode.hpp"

namespace sqlrun::exec {
namespace {

constexpr std::size_t longest_label = 60;

bool takes_table(const lang::Parameter& parameter) { return text::same_name(parameter.type.name, "TABLE"); }

std::string label_of(std::string_view written) {
  std::string label;
  for (const char c : written) {
    const bool is_space = c == ' ' || c == '\n' || c == '\t';
    if (label.size() >= longest_label && !text::continues_character(c)) return label + "...";
    if (!is_space || !label.ends_with(' ')) label += is_space ? ' ' : c;
  }
  return label;
}

// A message is never checked, so the writer of `AssertEmptyTable((CALL a()), (CALL b()))` would be misled.
void refuse_call_as_message(const lang::Parameter& parameter, const lang::Argument& argument) {
  if (parameter.name != "Message" || !argument.call || !argument.name.empty()) return;
  Mistake mistake(fmt::format("{} is in the place of the Message, and would not be checked.",
                              label_of(argument.value.text())));
  mistake.hint = "Give it an assertion of its own, or write Message => (CALL ...).";
  throw Mistake(std::move(mistake));
}

}  // namespace

sql::Name resolve_table_name(db::Connection& connection, std::string_view text) {
  std::optional<sql::Name> parsed = sql::Name::parse(text);
  if (!parsed || parsed->name == text ||
      !connection.compile_error("SELECT 1 FROM " + text::quote_name(text))) {
    return {"", std::string(text)};
  }
  return std::move(*parsed);
}

db::Rows read_rows(BuiltinCall& call, TableArgument table) {
  if (!table.called) return call.row_allowance().query(call.connection(), table.sql, table.parameters);
  call.row_allowance().take(table.called->cells);
  return std::move(*table.called);
}

class Session::FrameworkCall final : public BuiltinCall {
 public:
  FrameworkCall(Session& session, const Routine& routine, const std::vector<const lang::Argument*>& arguments)
      : session_(session),
        parameters_(routine.procedure().parameters),
        arguments_(arguments),
        values_(parameters_.size()),
        row_allowance_(session.row_allowance()) {
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      if (i >= parameters_.size()) {
        extra_.push_back(session.argument_value(*arguments[i]));
      } else if (arguments[i] == nullptr) {
        if (const auto& fallback = parameters_[i].default_value) values_[i] = session.evaluate(*fallback);
      } else if (!takes_table(parameters_[i])) {
        refuse_call_as_message(parameters_[i], *arguments[i]);
        Variable typed(parameters_[i].name, parameters_[i].type);
        typed.assign(session.argument_value(*arguments[i]));
        values_[i] = std::move(typed.value);
        if (session.observer_ != nullptr) session.observer_->framework_given(values_[i]);
      }
    }
  }

  bool given(std::string_view parameter) const override { return arguments_[index_of(parameter)] != nullptr; }
  const lang::Argument* argument(std::string_view parameter) const override {
    return arguments_[index_of(parameter)];
  }
  const db::Value& value(std::string_view parameter) const override { return values_[index_of(parameter)]; }
  const std::vector<db::Value>& extra_arguments() const override { return extra_; }
  Session& session() override { return session_; }
  db::Connection& connection() override { return session_.connection_; }
  TestState& state() override { return session_.state_; }
  std::vector<CallSite> trace() const override { return session_.trace(); }
  RowAllowance& row_allowance() override { return row_allowance_; }
  std::vector<std::string> procedure_names() const override { return session_.program_.names(); }

  const std::vector<lang::Parameter>& parameters_of(const lang::Procedure& procedure) const override {
    return session_.parameters_of(procedure);
  }

  const lang::Procedure* find_procedure(std::string_view name) const override {
    const lang::Procedure* caller = session_.frame().procedure;
    const Routine* routine = session_.program_.find({"", std::string(name), {}}, caller);
    if (const auto parsed = sql::Name::parse(name); parsed && routine == nullptr)
      routine = session_.program_.find({parsed->qualifier, parsed->name, {}}, caller);
    const bool usable = routine != nullptr && routine->origin() != Routine::Origin::Framework &&
                        !session_.state_.removed_procedures.contains(routine->name());
    return usable ? &routine->procedure() : nullptr;
  }

  TableArgument table(std::string_view parameter) override {
    const lang::Argument& argument = *arguments_[index_of(parameter)];
    const std::string_view written = argument.value.text();
    if (argument.call) {
      return {.label = label_of(written),
              .called = session_.result_of(*argument.call).rows,
              .called_shape = [this, &call = *argument.call] { return shape_of(call); }};
    }
    if (const std::optional<std::string_view> query = as_query(written)) {
      Bound bound = session_.bind_with_calls(lang::Span::of(*argument.value.file, *query));
      return {.label = label_of(written),
              .by_position = sql::first_token(*query).is("VALUES"),
              .sql = std::move(bound.sql),
              .parameters = std::move(bound.parameters)};
    }
    return named_table(parameter, argument);
  }

  std::vector<TableArgument> statements_of(const lang::Call& call) override {
    std::vector<TableArgument> statements;
    for (Bound& bound : session_.statements_of(call))
      statements.push_back({.sql = std::move(bound.sql), .parameters = std::move(bound.parameters)});
    return statements;
  }

 private:
  std::vector<lang::ResultColumn> shape_of(const lang::Call& call) {
    const std::optional<Shape> shape = ShapeFinder(session_.program_, connection())
                                           .result_of(session_.routine_named(call.procedure).procedure());
    std::vector<lang::ResultColumn> columns;
    for (const ShapeColumn& column : shape.value_or(Shape())) columns.push_back({column.name, column.type});
    return columns;
  }

  TableArgument named_table(std::string_view parameter, const lang::Argument& argument) {
    const std::string forms = "a table's name in quotes, (SELECT ...), (VALUES ...) or (CALL ...)";
    const std::string_view written = argument.value.text();
    const std::optional<sql::Token> token = sql::only_token(written);
    if (token && token->kind == sql::TokenKind::Word && session_.frame().find(written) == nullptr) {
      throw Mistake(fmt::format("{} must be {}. Write '{}'.", parameter, forms, written));
    }
    const db::Value value = session_.evaluate(argument.value);
    if (session_.observer_ != nullptr) session_.observer_->framework_given(value);
    const auto* name = std::get_if<std::string>(&value);
    if (name == nullptr)
      throw Mistake(fmt::format("{} must be {}, but was {}.", parameter, forms, db::to_literal(value)));
    return {.label = *name,
            .name = *name,
            .sql = "SELECT * FROM " + resolve_table_name(connection(), *name).quoted()};
  }

  std::size_t index_of(std::string_view name) const {
    const auto found = std::find_if(parameters_.begin(), parameters_.end(),
                                    [&](const lang::Parameter& parameter) { return parameter.name == name; });
    if (found == parameters_.end())
      throw std::logic_error(fmt::format("the signature has no parameter {}", name));
    return found - parameters_.begin();
  }

  Session& session_;
  const std::vector<lang::Parameter>& parameters_;
  const std::vector<const lang::Argument*>& arguments_;
  std::vector<db::Value> values_;
  std::vector<db::Value> extra_;
  RowAllowance row_allowance_;
};

void Session::call_builtin(const Routine& routine, const std::vector<const lang::Argument*>& arguments) {
  for (const lang::Argument* argument : arguments) {
    if (argument != nullptr && routine.is_assertion()) warn_of_slips_in_query(*argument);
  }
  FrameworkCall call(*this, routine, arguments);
  routine.builtin()(call);
}

}  // namespace sqlrun::exec
