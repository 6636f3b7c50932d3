#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sqlrun::postgres {

/// PostgreSQL's quoting and comments differ from SQLite's, so it has a lexer of its own.
struct Token {
  enum class Kind { Word, QuotedName, String, Symbol };
  Kind kind = Kind::Symbol;
  std::string_view text;
  /// The text without its quotes.
  std::string_view inside;

  /// Whether it is this keyword or symbol.
  bool is(std::string_view word) const;
  /// As the server reads a name: in lower case unless quoted.
  std::string name() const;
  /// A string's text, with doubled and escaped quotes made plain. Other escapes stay as they are.
  std::string value() const;
};

/// What a backslash is in a string that has no E before it. The setting standard_conforming_strings decides.
enum class Backslash { Plain, Escapes };

/// Views into `sql`, without its comments. A quote or comment left open is a String that runs to the end.
std::vector<Token> tokenize(std::string_view sql, Backslash backslash = Backslash::Plain);

/// The `$tag$` that `text` starts with; empty if it starts with none.
std::string_view dollar_tag(std::string_view text);

bool is_word_character(char c);

}  // namespace sqlrun::postgres
