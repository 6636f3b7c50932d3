#include "engines/postgres/code/tokens.hpp"

#include <algorithm>
#include <optional>

#include "text/names.hpp"

namespace sqlrun::postgres {
namespace {

Token open_token(std::string_view rest) { return {Token::Kind::String, rest, rest.substr(rest.size())}; }

/// `start` is the place after the opening quote.
Token quoted_token(Token::Kind kind, std::string_view rest, std::size_t start, bool backslash_escapes) {
  const char quote = rest[start - 1];
  for (std::size_t at = start; at < rest.size(); ++at) {
    const bool doubled = rest[at] == quote && at + 1 < rest.size() && rest[at + 1] == quote;
    if (doubled || (backslash_escapes && rest[at] == '\\')) {
      ++at;
    } else if (rest[at] == quote) {
      return {kind, rest.substr(0, at + 1), rest.substr(start, at - start)};
    }
  }
  return open_token(rest);
}

std::optional<Token> dollar_quoted_token(std::string_view rest) {
  const std::string_view tag = dollar_tag(rest);
  if (tag.empty()) return std::nullopt;
  const std::size_t close = rest.find(tag, tag.size());
  if (close == std::string_view::npos) return open_token(rest);
  return Token{Token::Kind::String, rest.substr(0, close + tag.size()),
               rest.substr(tag.size(), close - tag.size())};
}

Token first_token(std::string_view rest, Backslash backslash) {
  if (rest.starts_with("/*")) return open_token(rest);
  if (rest[0] == '"') return quoted_token(Token::Kind::QuotedName, rest, 1, false);
  if (rest[0] == '\'') return quoted_token(Token::Kind::String, rest, 1, backslash == Backslash::Escapes);
  if (text::has_prefix(rest, "e'")) return quoted_token(Token::Kind::String, rest, 2, true);
  if (rest[0] == '$') {
    if (const auto token = dollar_quoted_token(rest)) return *token;
  }
  if (!is_word_character(rest[0])) return {Token::Kind::Symbol, rest.substr(0, 1), rest.substr(0, 1)};
  std::size_t length = 1;
  while (length < rest.size() && (is_word_character(rest[length]) || rest[length] == '$')) ++length;
  return {Token::Kind::Word, rest.substr(0, length), rest.substr(0, length)};
}

/// The length of the space or comment that `rest` starts with; 0 if it starts with neither.
std::size_t gap_length(std::string_view rest) {
  if (rest.starts_with("--")) return std::min(rest.find_first_of("\n\r"), rest.size());
  if (!rest.starts_with("/*")) return std::min(rest.find_first_not_of(" \t\n\r\f\v"), rest.size());
  int depth = 0;
  for (std::size_t at = 0; at + 1 < rest.size(); ++at) {
    const std::string_view pair = rest.substr(at, 2);
    if (pair != "/*" && pair != "*/") continue;
    ++at;
    depth += pair == "/*" ? 1 : -1;
    if (depth == 0) return at + 1;
  }
  return 0;
}

}  // namespace

bool is_word_character(char c) {
  const char letter = text::fold(c);
  return (letter >= 'a' && letter <= 'z') || (c >= '0' && c <= '9') || c == '_' ||
         static_cast<unsigned char>(c) >= 0x80;
}

bool Token::is(std::string_view word) const { return text::same_name(text, word); }

std::string Token::name() const {
  if (kind != Kind::QuotedName) return text::fold(inside);
  std::string name;
  for (std::size_t at = 0; at < inside.size(); at += inside[at] == '"' ? 2 : 1) name += inside[at];
  return name;
}

std::string Token::value() const {
  if (text.starts_with('$')) return std::string(inside);
  const bool has_escapes = !text.starts_with('\'');
  std::string value;
  for (std::size_t at = 0; at < inside.size(); ++at) {
    const std::string_view pair = inside.substr(at, 2);
    if (pair == "''" || (has_escapes && (pair == "\\'" || pair == "\\\\"))) ++at;
    value += inside[at];
  }
  return value;
}

std::string_view dollar_tag(std::string_view text) {
  if (!text.starts_with('$')) return {};
  std::size_t length = 1;
  while (length < text.size() && is_word_character(text[length])) ++length;
  if (length == text.size() || text[length] != '$' || (text[1] >= '0' && text[1] <= '9')) return {};
  return text.substr(0, length + 1);
}

std::vector<Token> tokenize(std::string_view sql, Backslash backslash) {
  std::vector<Token> tokens;
  while (!sql.empty()) {
    std::size_t length = gap_length(sql);
    if (length == 0) length = tokens.emplace_back(first_token(sql, backslash)).text.size();
    sql.remove_prefix(length);
  }
  return tokens;
}

}  // namespace sqlrun::postgres
