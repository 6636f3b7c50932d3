#include "framework/snapshots/row_text.hpp"

#include <utf8proc.h>

#include <array>
#include <charconv>
#include <limits>
#include <optional>

#include "framework/diff/display.hpp"
#include "sql/lexer.hpp"
#include "sql/spelling.hpp"
#include "text/lines.hpp"

namespace sqlrun::framework {
namespace {

std::string cell_text(const db::Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) return text::quote_text(escaped(*text));
  return std::holds_alternative<db::Blob>(value) ? db::to_literal(value) : db::to_text(value);
}

/// None unless all of the text is the number.
template <class Number, class... Base>
std::optional<Number> number_in(std::string_view text, Base... base) {
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, base...);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

char byte_in(std::string_view two_digits) {
  const std::optional<unsigned> byte = number_in<unsigned>(two_digits, 16);
  if (!byte || two_digits.size() != 2) throw BadRowText("a byte is not two hexadecimal digits");
  return static_cast<char>(*byte);
}

std::string character_in(std::string_view digits) {
  const std::optional<utf8proc_int32_t> code = number_in<utf8proc_int32_t>(digits, 16);
  if (!code || !utf8proc_codepoint_valid(*code)) throw BadRowText("a \\u{...} names no character");
  std::array<utf8proc_uint8_t, 4> bytes{};
  return {bytes.begin(), bytes.begin() + utf8proc_encode_char(*code, bytes.data())};
}

/// Adds what the escape at the start of `rest` stands for, and gives its length.
std::size_t add_escape(std::string_view rest, std::string& plain) {
  constexpr std::string_view letters = "\\nrt";
  constexpr std::string_view meanings = "\\\n\r\t";
  const char letter = rest.size() > 1 ? rest[1] : ' ';
  if (const std::size_t known = letters.find(letter); known != std::string_view::npos) {
    plain += meanings[known];
    return 2;
  }
  if (letter == 'x') {
    plain += byte_in(rest.substr(2, 2));
    return 4;
  }
  const std::size_t end = rest.find('}');
  if (!rest.starts_with("\\u{") || end == std::string_view::npos)
    throw BadRowText("a backslash starts no known escape");
  plain += character_in(rest.substr(3, end - 3));
  return end + 1;
}

std::string unescaped(std::string_view text) {
  std::string plain;
  for (std::size_t at = text.find('\\'); at != std::string_view::npos; at = text.find('\\')) {
    plain += text.substr(0, at);
    text.remove_prefix(at + add_escape(text.substr(at), plain));
  }
  return plain.append(text);
}

/// The text between the commas that stand outside quotes, without the space around it.
std::vector<std::string_view> cells_in(std::string_view line) {
  std::vector<std::string_view> cells;
  bool in_quotes = false;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= line.size(); ++at) {
    if (at < line.size() && line[at] == '\'') in_quotes = !in_quotes;
    if (at < line.size() && (in_quotes || line[at] != ',')) continue;
    const std::string_view cell = text::without_indent(line.substr(start, at - start));
    cells.push_back(cell.substr(0, cell.find_last_not_of(" \t") + 1));
    start = at + 1;
  }
  if (in_quotes) throw BadRowText("a quote is not closed");
  return cells;
}

/// None unless all of the text is one token of that kind.
std::optional<sql::Token> as_token(std::string_view cell, sql::TokenKind kind) {
  const sql::Token token = sql::first_token(cell);
  return token.kind == kind && token.text.size() == cell.size() ? std::optional(token) : std::nullopt;
}

db::Value value_in(std::string_view cell) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  if (const std::optional<std::int64_t> integer = number_in<std::int64_t>(cell)) return *integer;
  if (const auto string = as_token(cell, sql::TokenKind::String)) return unescaped(string->name());
  if (cell == "NULL") return {};
  if (cell == "Inf" || cell == "-Inf") return cell == "Inf" ? infinity : -infinity;
  if (as_token(cell, sql::TokenKind::Blob)) {
    db::Blob blob;
    const std::string_view digits = cell.substr(2, cell.size() - 3);
    for (std::size_t at = 0; at < digits.size(); at += 2) blob.bytes += byte_in(digits.substr(at, 2));
    return blob;
  }
  // Digits alone are an integer that is too large, which must not turn into a real.
  const bool is_real = cell.find_first_of(".e") != std::string_view::npos &&
                       cell.find_first_not_of("0123456789+-.e") == std::string_view::npos;
  if (const std::optional<double> real = is_real ? number_in<double>(cell) : std::nullopt) return *real;
  throw BadRowText(cell.empty() ? "a value is missing" : show_value(std::string(cell)) + " is no value");
}

bool is_plain_word(std::string_view name) {
  return as_token(name, sql::TokenKind::Word) && escaped(name) == name;
}

}  // namespace

std::string row_text(std::span<const db::Value> row) {
  std::string line;
  for (const db::Value& value : row) line.append(line.empty() ? "" : ", ").append(cell_text(value));
  return line;
}

std::vector<db::Value> read_row_text(std::string_view line) {
  std::vector<db::Value> row;
  for (const std::string_view cell : cells_in(line)) row.push_back(value_in(cell));
  return row;
}

std::string heading_text(const std::vector<std::string>& columns) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const std::string& name : columns) names.push_back(is_plain_word(name) ? name : cell_text(name));
  return text::join(names);
}

std::vector<std::string> read_heading_text(std::string_view line) {
  std::vector<std::string> columns;
  for (const std::string_view cell : cells_in(line)) {
    const std::optional<sql::Token> string = as_token(cell, sql::TokenKind::String);
    if (!string && !is_plain_word(cell))
      throw BadRowText(show_value(std::string(cell)) + " is no column's name");
    columns.push_back(string ? unescaped(string->name()) : std::string(cell));
  }
  return columns;
}

}  // namespace sqlrun::framework
