#include "engines/postgres/psql/scanner.hpp"

#include <algorithm>
#include <utility>

#include "text/names.hpp"

namespace sqlrun::postgres {

Scanner::Stop Scanner::scan(Backslash backslash) {
  while (at_ < line_.size() || start_line()) {
    if (within_ == Within::Comment) {
      scan_comment();
    } else if (within_ != Within::Code) {
      scan_quoted();
    } else if (const std::optional<Stop> stop = scan_code(backslash)) {
      return *stop;
    }
  }
  // A comment that is left open goes to the server, which refuses it.
  if (within_ == Within::Comment && query_.text.empty() && !skipping_)
    query_ = {"/*", comment_line_, comment_line_};
  return Stop::End;
}

Query Scanner::take_query() {
  parentheses_ = blocks_ = 0;
  first_words_.clear();
  return std::exchange(query_, {});
}

MetaCommand Scanner::take_command() {
  std::string_view line = rest();
  MetaCommand command = take_meta_command(line, variables_);
  at_ = line_.size() - line.size();
  return command;
}

std::string_view Scanner::take_rows() {
  const std::string_view all = unread_;
  while (!unread_.empty()) {
    const std::size_t length = all.size() - unread_.size();
    if (take_line() == "\\.") return all.substr(0, length);
  }
  return all;
}

std::string_view Scanner::take_line() {
  const std::string_view line = unread_.substr(0, unread_.find('\n'));
  unread_.remove_prefix(std::min(line.size() + 1, unread_.size()));
  ++lines_taken_;
  return line;
}

bool Scanner::start_line() {
  while (!unread_.empty()) {
    if (!query_.text.empty()) query_.text += '\n';
    line_ = take_line();
    line_number_ = lines_taken_;
    at_ = 0;
    expansions_.clear();
    if (!line_.empty()) return true;
  }
  return false;
}

std::optional<Scanner::Stop> Scanner::scan_code(Backslash backslash) {
  const std::string_view text = rest();
  if (const std::size_t gap = text.find_first_not_of(" \t\n\r\f"); gap != 0) {
    keep_gap(gap);
  } else if (text.starts_with("--")) {
    at_ += std::min(text.find_first_of("\n\r"), text.size());
  } else if (text.starts_with("/*")) {
    within_ = Within::Comment;
    comment_line_ = line_number_;
  } else if (text[0] == '\'') {
    open(backslash == Backslash::Escapes ? Within::EscapingString : Within::String, 1);
  } else if (text::has_prefix(text, "e'")) {
    open(Within::EscapingString, 2);
  } else if (text[0] == '"') {
    open(Within::Name, 1);
  } else if (const std::string_view tag = dollar_tag(text); !tag.empty()) {
    dollar_tag_ = tag;
    open(Within::Dollars, tag.size());
  } else if (is_word_character(text[0])) {
    scan_word();
  } else if (text[0] == ':') {
    scan_colon();
  } else if (text.starts_with("\\;") || text.starts_with("\\:")) {
    if (text[1] == ';') first_words_.clear();
    ++at_;
    keep(1);
  } else if (text[0] == '\\') {
    ++at_;
    return Stop::Backslash;
  } else {
    keep(1);
    if (skipping_) return std::nullopt;
    if (text[0] == '(') ++parentheses_;
    if (text[0] == ')' && parentheses_ > 0) --parentheses_;
    if (text[0] == ';' && parentheses_ == 0 && blocks_ == 0) return Stop::Semicolon;
  }
  return std::nullopt;
}

void Scanner::open(Within within, std::size_t length) {
  within_ = within;
  keep(length);
}

void Scanner::scan_quoted() {
  const std::string_view text = rest();
  const std::string_view close = within_ == Within::Dollars ? std::string_view(dollar_tag_)
                                 : within_ == Within::Name  ? "\""
                                                            : "'";
  const bool escapes = within_ == Within::EscapingString;
  const std::size_t at = escapes ? text.find_first_of("'\\") : text.find(close);
  if (at == std::string_view::npos) return keep(text.size());
  if (escapes && (text[at] == '\\' || text.substr(at).starts_with("''"))) return keep(at + 2);
  // In other quoting, a doubled quote can be read as closing and opening again.
  keep(at + close.size());
  within_ = Within::Code;
}

void Scanner::scan_comment() {
  const bool opens = rest().starts_with("/*");
  const bool closes = rest().starts_with("*/");
  keep_gap(opens || closes ? 2 : 1);
  comment_depth_ += static_cast<int>(opens) - static_cast<int>(closes);
  if (comment_depth_ == 0) within_ = Within::Code;
}

void Scanner::scan_word() {
  const std::string_view text = rest();
  const bool is_number = text[0] >= '0' && text[0] <= '9';
  std::size_t length = 1;
  while (length < text.size() && (is_word_character(text[length]) || (text[length] == '$' && !is_number)))
    ++length;
  if (!skipping_) follow_blocks(text.substr(0, length));
  keep(length);
}

/// A semicolon between the BEGIN and END of a function's body does not end the statement.
void Scanner::follow_blocks(std::string_view word) {
  constexpr std::size_t create_or_replace_function = 4;
  if (first_words_.size() < create_or_replace_function) first_words_.push_back(text::fold(word));
  const std::size_t kind = first_words_.size() > 1 && first_words_[1] == "or" ? 3 : 1;
  const bool defines_routine = first_words_[0] == "create" && kind < first_words_.size() &&
                               (first_words_[kind] == "function" || first_words_[kind] == "procedure");
  if (!defines_routine || parentheses_ > 0) return;
  if (text::same_name(word, "begin") || (blocks_ > 0 && text::same_name(word, "case"))) ++blocks_;
  if (blocks_ > 0 && text::same_name(word, "end")) --blocks_;
}

void Scanner::scan_colon() {
  if (rest().starts_with("::")) return keep(2);
  std::optional<Variables::Reference> reference = skipping_ ? std::nullopt : variables_.reference_at(rest());
  if (!reference) return keep(1);
  if (!reference->is_plain) {
    at_ += reference->length;
    return add(reference->replacement);
  }
  const std::size_t left = rest().size();
  std::erase_if(expansions_, [&](const Expansion& expansion) { return expansion.after >= left; });
  // A value that refers to its own variable would never end.
  if (std::ranges::count(expansions_, reference->name, &Expansion::name) > 0) return keep(reference->length);
  expansions_.push_back({std::string(reference->name), left - reference->length});
  line_.replace(at_, reference->length, reference->replacement);
}

void Scanner::keep(std::size_t length) {
  const std::string_view kept = rest().substr(0, length);
  at_ += kept.size();
  add(kept);
}

void Scanner::keep_gap(std::size_t length) {
  const std::string_view gap = rest().substr(0, length);
  at_ += gap.size();
  if (!skipping_ && !query_.text.empty()) query_.text += gap;
}

void Scanner::add(std::string_view sql) {
  if (skipping_) return;
  if (query_.text.empty()) query_.first_line = line_number_;
  query_.last_line = line_number_;
  query_.text += sql;
}

}  // namespace sqlrun::postgres
