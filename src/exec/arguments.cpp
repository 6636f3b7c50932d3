#include "exec/arguments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "sql/spelling.hpp"

namespace sqlrun::exec {
namespace {

bool is_optional(const lang::Parameter& parameter) {
  return parameter.default_value || parameter.mode == lang::Parameter::Mode::Out;
}

[[noreturn]] void refuse_call(const lang::Call& call, const Routine& routine,
                              const std::vector<lang::Parameter>& parameters, const std::string& problem) {
  std::vector<std::string> shown;
  for (const lang::Parameter& parameter : parameters) {
    const std::string name = parameter.name + (shown.size() >= routine.positional_limit() ? " => ..." : "");
    shown.push_back(is_optional(parameter) ? "[" + name + "]" : name);
  }
  throw Mistake(fmt::format("wrong arguments for {0}: {1}. It is called as {0}({2}).", call.procedure.full(),
                            problem, text::join(shown)));
}

}  // namespace

std::vector<const lang::Argument*> match_arguments(const lang::Call& call, const Routine& routine,
                                                   const std::vector<lang::Parameter>& parameters) {
  const auto refuse = [&](const std::string& problem) { refuse_call(call, routine, parameters, problem); };
  const std::size_t most_positional = std::min(parameters.size(), routine.positional_limit());
  std::vector<const lang::Argument*> matched(parameters.size());
  std::size_t position = 0;
  for (const lang::Argument& argument : call.arguments) {
    if (argument.name.empty()) {
      if (position < most_positional) {
        matched[position++] = &argument;
      } else if (routine.is_variadic()) {
        matched.push_back(&argument);
      } else {
        refuse(fmt::format("at most {} can be given by position", most_positional));
      }
      continue;
    }
    const auto named = std::find_if(
        parameters.begin(), parameters.end(),
        [&](const lang::Parameter& parameter) { return text::same_name(parameter.name, argument.name); });
    if (named == parameters.end()) refuse("there is no parameter " + argument.name);
    if (std::exchange(matched[named - parameters.begin()], &argument) != nullptr)
      refuse(named->name + " is given twice");
  }
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (matched[i] == nullptr && !is_optional(parameters[i])) refuse(parameters[i].name + " is missing");
  }
  return matched;
}

std::optional<std::string_view> as_query(std::string_view argument) {
  const std::string_view inside = sql::without_parentheses(argument);
  return sql::first_token(inside).is_any({"SELECT", "WITH", "VALUES"}) ? std::optional(inside) : std::nullopt;
}

}  // namespace sqlrun::exec
