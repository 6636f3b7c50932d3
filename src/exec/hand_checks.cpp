#include "exec/hand_checks.hpp"

#include <algorithm>
#include <vector>

#include "exec/call_paths.hpp"
#include "lang/walk.hpp"
#include "sql/spelling.hpp"
#include "sql/tree.hpp"

namespace sqlrun::exec {
namespace {

template <class... Kinds>
bool has_statement_of(const lang::Block& block) {
  bool found = false;
  lang::for_each_statement(block, [&](const lang::Statement& statement) {
    found = found || (std::holds_alternative<Kinds>(statement.node) || ...);
  });
  return found;
}

/// A name inside a query only picks the rows to check, so an expression that has one adds nothing.
void add_checked_names(lang::Expression expression, text::NameSet& names) {
  const std::vector<sql::Token> tokens = sql::tokenize(expression.text());
  if (std::ranges::any_of(tokens, [](const sql::Token& token) { return token.is_any({"SELECT", "CALL"}); }))
    return;
  for (const sql::Token& token : tokens) {
    if (token.is_name() || token.kind == sql::TokenKind::Parameter) names.insert(token.name());
  }
}

bool asks_for_a_difference(const sql::Node& written) {
  const sql::Node& node = written.unwrapped();
  if (node.is("OR")) return std::ranges::any_of(node.children, asks_for_a_difference);
  if (node.is("AND")) return std::ranges::all_of(node.children, asks_for_a_difference);
  constexpr std::string_view negations[] = {"<>",       "!=",     "NOT",        "NOT LIKE",
                                            "NOT GLOB", "NOT IN", "NOT BETWEEN"};
  return std::ranges::any_of(negations, [&](std::string_view one) { return node.is(one); });
}

}  // namespace

const Routine* HandChecks::callee_of(const lang::Statement& statement) const {
  const auto* call = std::get_if<lang::Call>(&statement.node);
  return call != nullptr ? program_.find(call->procedure, owner_) : nullptr;
}

bool HandChecks::fails(Statements block) const { return always_calls("Fail", block, owner_, program_); }

bool HandChecks::is_check(const lang::If& choice) const {
  return fails(choice.otherwise) ||
         std::ranges::any_of(choice.branches, [&](const lang::If::Branch& each) { return fails(each.body); });
}

const lang::Statement* HandChecks::first_assertion(Statements block) const {
  if (owner_ == nullptr) return nullptr;
  const auto found = std::ranges::find_if(
      block, [&](const lang::Statement& statement) { return may_assert(statement, *owner_, program_); });
  return found == block.end() ? nullptr : &*found;
}

bool HandChecks::runs_on_varying_input(const lang::Try& attempt) const {
  if (owner_ == nullptr) return false;
  bool varies = text::has_prefix(owner_->name.name, "test") && !owner_->parameters.empty();
  lang::for_each_statement(owner_->body, [&](const lang::Statement& outer) {
    if (!is_loop(outer)) return;
    lang::for_each_statement(outer, [&](const lang::Statement& inner) {
      varies = varies || std::get_if<lang::Try>(&inner.node) == &attempt;
    });
  });
  return varies;
}

bool HandChecks::misses_absent_error(const lang::Try& attempt) const {
  const auto checks_the_error = [&](const lang::Statement& statement) {
    const Routine* callee = callee_of(statement);
    // AssertNull(error_message()) asks that there be no error.
    if (callee == nullptr || !callee->is_assertion() || callee == program_.framework_procedure("AssertNull"))
      return false;
    const text::NameSet words = sql::words_in(statement.span.text());
    return words.contains("error_message") || words.contains("error_code");
  };
  // A variable may record which way it went, for a later check.
  return std::ranges::any_of(attempt.handler, checks_the_error) && !fails(attempt.handler) &&
         first_assertion(attempt.body) == nullptr && !has_statement_of<lang::Assign>(attempt.handler) &&
         !runs_on_varying_input(attempt);
}

bool HandChecks::swallows_error(const lang::Try& attempt) const {
  return !has_statement_of<lang::Throw, lang::Assign, lang::Call, lang::ExpectError>(attempt.handler);
}

text::NameSet HandChecks::checked_variables() const {
  text::NameSet names;
  if (owner_ == nullptr) return names;
  lang::for_each_statement(owner_->body, [&](const lang::Statement& statement) {
    if (const auto* choice = std::get_if<lang::If>(&statement.node); choice != nullptr && is_check(*choice)) {
      for (const lang::If::Branch& branch : choice->branches) add_checked_names(branch.condition, names);
    }
    const Routine* callee = callee_of(statement);
    if (callee == nullptr || !callee->is_assertion()) return;
    const std::vector<lang::Parameter>& parameters = callee->procedure().parameters;
    const std::vector<lang::Argument>& arguments = std::get<lang::Call>(statement.node).arguments;
    for (std::size_t i = 0; i < std::min(arguments.size(), parameters.size()); ++i) {
      const std::string& parameter = arguments[i].name.empty() ? parameters[i].name : arguments[i].name;
      if (text::same_name(parameter, "Actual") || text::same_name(parameter, "Condition"))
        add_checked_names(arguments[i].value, names);
    }
  });
  return names;
}

NullCondition meaning_of_null(std::string_view condition) {
  const sql::Node tree = sql::parse_expression(condition);
  const sql::Node& node = tree.unwrapped();
  if (node.kind == sql::Node::Kind::Select || sql::only_token(node.text) ||
      node.kind == sql::Node::Kind::Column)
    return NullCondition::NoValue;
  return asks_for_a_difference(node) ? NullCondition::HidesADifference : NullCondition::Undecided;
}

}  // namespace sqlrun::exec
