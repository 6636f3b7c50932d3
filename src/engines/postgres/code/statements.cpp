#include "engines/postgres/code/statements.hpp"

#include <algorithm>
#include <utility>

#include "text/unicode.hpp"

namespace sqlrun::postgres {
namespace {

/// Where the name stands in CREATE [OR REPLACE] FUNCTION or PROCEDURE.
std::optional<std::size_t> routine_name_at(Tokens tokens) {
  const std::size_t kind = word_at(tokens, 1, "or") ? 3 : 1;
  const bool is_routine = word_at(tokens, kind, "function") || word_at(tokens, kind, "procedure");
  if (!word_at(tokens, 0, "create") || !is_routine || kind + 1 >= tokens.size()) return std::nullopt;
  return kind + 1;
}

/// A semicolon does not end a statement inside parentheses (a rule's actions) or BEGIN ATOMIC ... END.
std::size_t statement_length(Tokens tokens) {
  const bool is_routine = routine_name_at(tokens).has_value();
  int parentheses = 0;
  bool atomic = false;
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    const Token& token = tokens[at];
    if (token.is("(")) ++parentheses;
    if (token.is(")")) --parentheses;
    if (is_routine && token.is("begin") && word_at(tokens, at + 1, "atomic")) atomic = true;
    if (atomic && token.is("end") && (tokens[at - 1].is(";") || tokens[at - 1].is("atomic"))) atomic = false;
    if (token.is(";") && parentheses <= 0 && !atomic) return at;
  }
  return tokens.size();
}

}  // namespace

std::vector<Tokens> statements_of(Tokens tokens) {
  std::vector<Tokens> statements;
  while (!tokens.empty()) {
    const std::size_t length = statement_length(tokens);
    if (length > 0) statements.push_back(tokens.first(length));
    tokens = tokens.subspan(std::min(length + 1, tokens.size()));
  }
  return statements;
}

bool word_at(Tokens tokens, std::size_t at, std::string_view word) {
  return at < tokens.size() && tokens[at].is(word);
}

std::string_view text_of(Tokens tokens) {
  return {tokens.front().text.data(), tokens.back().text.data() + tokens.back().text.size()};
}

Tokens parenthesised(Tokens tokens) {
  int depth = 0;
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    if (tokens[at].is("(")) ++depth;
    if (tokens[at].is(")")) --depth;
    if (depth == 0) return tokens.first(at + 1);
  }
  return tokens;
}

std::optional<Routine> routine_of(Tokens statement) {
  const bool is_block = statement[0].is("do");
  Routine routine{
      .statement = text_of(statement), .body = text_of(statement), .replaces = word_at(statement, 1, "or")};
  if (auto at = routine_name_at(statement)) {
    routine.name = statement[*at].name();
    for (; word_at(statement, *at + 1, ".") && *at + 2 < statement.size(); *at += 2) {
      routine.schema = std::exchange(routine.name, statement[*at + 2].name());
    }
    if (word_at(statement, *at + 1, "("))
      routine.parameters = text_of(parenthesised(statement.subspan(*at + 1)));
  } else if (!is_block) {
    return std::nullopt;
  }
  for (std::size_t at = 1; at < statement.size(); ++at) {
    const bool starts_body = is_block ? !statement[at - 1].is("language") : statement[at - 1].is("as");
    if (starts_body && statement[at].kind == Token::Kind::String) routine.body = statement[at].inside;
    routine.returns_text |= statement[at].is("text") || statement[at].is("varchar");
    routine.returns_set |=
        statement[at - 1].is("returns") && (statement[at].is("setof") || statement[at].is("table"));
  }
  return routine;
}

std::string_view kept_name(std::string_view name) {
  constexpr std::size_t longest = 63;
  std::size_t length = 0;
  while (length < name.size()) {
    const std::size_t next = length + text::first_character(name.substr(length)).length;
    if (next > longest) break;
    length = next;
  }
  return name.substr(0, length);
}

std::size_t copy_direction_at(Tokens statement) {
  std::size_t at = 0;
  while (at < statement.size() && !statement[at].is("from") && !statement[at].is("to")) {
    at += parenthesised(statement.subspan(at)).size();
    if (statement[at - 1].is(".")) ++at;  // After a dot, a keyword is a name.
  }
  return at;
}

CopyEnd copy_end_of(Tokens statement) {
  if (!word_at(statement, 0, "copy")) return CopyEnd::NoCopy;
  const std::size_t at = copy_direction_at(statement);
  if (at + 1 >= statement.size()) return CopyEnd::NoCopy;
  const Token& end = statement[at + 1];
  if (end.is("program")) return CopyEnd::Program;
  const bool is_client = end.is("stdin") || end.is("stdout");
  if (statement[at].is("from")) return is_client ? CopyEnd::FromClient : CopyEnd::FromFile;
  return is_client ? CopyEnd::ToClient : CopyEnd::ToFile;
}

}  // namespace sqlrun::postgres
