#include "framework/assertions/name_slips.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "exec/warning.hpp"
#include "framework/assertions/slips.hpp"
#include "framework/diff/display.hpp"
#include "framework/objects.hpp"
#include "sql/spelling.hpp"

namespace sqlrun::framework {
namespace {

/// The argument's text, if it is written as a string.
std::optional<std::string> string_written_for(const Call& call, std::string_view parameter) {
  const std::optional<sql::Token> token =
      sql::only_token(sql::without_parentheses(call.argument(parameter)->value.text()));
  return token && token->kind == sql::TokenKind::String ? std::optional(token->name()) : std::nullopt;
}

/// The names of `a`, `a, b`, `t.a` or `t(a, b)`. None for any other text, such as words with only space
/// between.
std::vector<std::string> names_spelt_by(std::string_view text) {
  std::vector<std::string> names;
  bool after_name = false;
  for (const sql::Token& token : sql::tokenize(text)) {
    if (token.is_name() ? after_name : !token.is_any({",", ".", "(", ")"})) return {};
    after_name = token.is_name();
    if (after_name) names.push_back(token.name());
  }
  // A word with a full stop is a sentence.
  return text.ends_with('.') ? std::vector<std::string>() : names;
}

bool is_quoted_query(Call& call, std::string_view parameter) {
  const std::optional<std::string> text = string_written_for(call, parameter);
  if (!text) return false;
  const std::string_view query = sql::without_parentheses(*text);
  return sql::first_token(query).is_any({"SELECT", "WITH"}) && !call.connection().compile_error(query);
}

/// Whether it has a list of columns, a third part or a wildcard, outside any quotes.
bool has_more_than_a_name(const std::vector<sql::Token>& tokens) {
  return std::ranges::count_if(tokens, [](const sql::Token& token) { return token.is("."); }) > 1 ||
         std::ranges::any_of(tokens, [](const sql::Token& token) {
           return token.is_any({"(", "%", "*"});
         });
}

/// An object that `t, u`, `t;`, `TABLE t` or `t ` names.
std::optional<std::string> object_inside(Call& call, const std::string& name) {
  std::vector<std::string> parts = sql::split_names(name.substr(0, name.find(';')));
  const sql::Token first = sql::first_token(name);
  if (first.is_any({"TABLE", "VIEW", "INDEX", "TRIGGER", "PROC", "PROCEDURE"}))
    parts.emplace_back(
        sql::trimmed(std::string_view(name).substr(first.offset_in(name) + first.text.size())));
  const auto found = std::ranges::find_if(parts, [&](const std::string& part) {
    return part != name && (find_object(call.connection(), part) || call.find_procedure(part) != nullptr);
  });
  return found == parts.end() ? std::nullopt : std::optional(*found);
}

}  // namespace

void warn_of_text_that_is_never_null(Call& call) {
  const std::optional<std::string> text = string_written_for(call, "Actual");
  if (is_quoted_query(call, "Actual")) {
    exec::warn(call.state(), call.trace(), "this checks the text of a query, which is never NULL",
               "Write the query in parentheses, with no quotes.");
  } else if (text && (!names_spelt_by(*text).empty() || find_object(call.connection(), *text))) {
    exec::warn(call.state(), call.trace(),
               fmt::format("this checks only the text {}, which is never NULL", show_cell(*text)),
               "Check a column with AssertColumn('t', 'c', Nullable => 0), its rows with "
               "AssertEmptyTable((SELECT * FROM t WHERE c IS NULL)), or a variable without quotes.");
  }
}

void warn_of_query_compared_as_text(Call& call) {
  const auto differs_by_type = [&](std::string_view query, std::string_view other) {
    return !std::holds_alternative<std::string>(call.value(other)) && is_quoted_query(call, query);
  };
  if (!differs_by_type("Actual", "Expected") && !differs_by_type("Expected", "Actual")) return;
  exec::warn(call.state(), call.trace(), "this compares the text of a query, and not its result",
             "Write the query in parentheses, with no quotes.");
}

void warn_of_more_than_a_name(Call& call, const std::string& name) {
  if (has_more_than_a_name(sql::tokenize(name))) {
    exec::warn(call.state(), call.trace(),
               fmt::format("{} is taken as the name of one object, so this looks for no column and matches "
                           "no pattern",
                           show_cell(name)),
               "For a column, write AssertEmptyTable((SELECT * FROM pragma_table_xinfo('t') WHERE name = "
               "'c')). Put an odd name in [brackets].");
  } else if (const std::optional<std::string> part = object_inside(call, name)) {
    exec::warn(call.state(), call.trace(),
               fmt::format("{} is taken as one name, so this passes although {} exists", show_cell(name),
                           show_cell(*part)),
               "Make one call for each object, with nothing but its name. Put an odd name in [brackets].");
  }
}

bool message_spells_other_names(const Call& call, const std::vector<std::string>& checked) {
  if (!has_positional_message(call) || has_name(checked, note_of(call))) return false;
  return std::ranges::any_of(names_spelt_by(string_written_for(call, "Message").value_or("")),
                             [&](const std::string& name) { return !has_name(checked, name); });
}

bool message_spells_table_name(Call& call, const std::string& checked) {
  if (!message_spells_other_names(call, {checked})) return false;
  const std::string message = note_of(call);
  if (message.find_first_of("_.") != std::string::npos) return true;
  std::vector<std::string> others;
  for (db::SchemaObject& object : db::list_objects(call.connection())) {
    if (object.has_rows() && !text::same_name(object.name, checked)) others.push_back(std::move(object.name));
  }
  return !text::nearest_names(message, others).empty();
}

}  // namespace sqlrun::framework
