#include "lang/code_in_strings.hpp"

#include "lang/walk.hpp"
#include "sql/lexer.hpp"

namespace sqlrun::lang {
namespace {

// This is asked of every argument, so nothing is read unless the words are there.
bool may_hold_code(std::string_view sql) {
  for (std::size_t at = sql.find('\''); at < sql.size(); ++at) {
    if (text::has_prefix(sql.substr(at), "CALL") || text::has_prefix(sql.substr(at), "EXPECT")) return true;
  }
  return false;
}

void find_code_in_strings(std::string_view sql, CodeInStrings& found);

void find_code(std::string_view piece, CodeInStrings& found) {
  const std::vector<sql::Token> tokens = sql::tokenize(piece);
  const auto token_at = [&](std::size_t at) { return at < tokens.size() ? tokens[at] : sql::Token(); };
  for (std::size_t at = 0; at + 1 < tokens.size(); ++at) {
    const bool starts_statement =
        at == 0 || tokens[at - 1].is_any({";", "THEN", "ELSE", "BEGIN", "TRY", "CATCH"});
    if (starts_statement && tokens[at].is("EXPECT") && tokens[at + 1].is("ERROR")) found.expects_error = true;
    if (!tokens[at].is("CALL") || !tokens[at + 1].is_name()) continue;
    const bool is_qualified = token_at(at + 2).is(".");
    const std::size_t name_at = at + (is_qualified ? 3 : 1);
    // The arguments may be in the next piece.
    if (token_at(name_at + 1).is("(") || name_at + 1 == tokens.size())
      found.calls.push_back({is_qualified ? tokens[at + 1].name() : "", tokens[name_at].name(), {}});
  }
  find_code_in_strings(piece, found);
}

void find_code_in_strings(std::string_view sql, CodeInStrings& found) {
  if (!may_hold_code(sql)) return;
  for (const sql::Token& token : sql::tokenize(sql)) {
    if (token.kind == sql::TokenKind::String) find_code(token.name(), found);
  }
}

}  // namespace

CodeInStrings code_in_strings(const Statement& statement) {
  CodeInStrings found;
  if (std::holds_alternative<ExecuteImmediate>(statement.node) ||
      std::holds_alternative<Assign>(statement.node) || std::holds_alternative<Call>(statement.node)) {
    for_each_sql(statement, [&](Span sql) { find_code_in_strings(sql.text(), found); });
  }
  return found;
}

bool may_expect_error(const Statement& statement) {
  return std::holds_alternative<ExpectError>(statement.node) || code_in_strings(statement).expects_error;
}

}  // namespace sqlrun::lang
