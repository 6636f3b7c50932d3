#include "lang/placeholders.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <functional>
#include <optional>

#include "sql/lexer.hpp"

namespace sqlrun::lang {
namespace {

bool fits_parameter_name(char c) {
  const auto byte = static_cast<unsigned char>(c);
  return byte >= 0x80 || std::isalnum(byte) != 0 || c == '_';
}

// Install stores a query in its plain form and reads that back, so the form must show what is optional,
// and what is a list.
constexpr std::string_view optional_mark = "/*narg*/";
constexpr std::string_view list_start = "SELECT +value FROM json_each(iif(";

class PlaceholderNamer {
 public:
  explicit PlaceholderNamer(std::string_view query) : query_(query), tokens_(sql::tokenize(query)) {
    for (const sql::Token& token : tokens_) {
      if (token.kind == sql::TokenKind::Parameter || token.is_name()) words_.insert(token.name());
    }
  }

  PlainQuery run() && {
    for (std::size_t at = 0; at < tokens_.size(); ++at) {
      if (tokens_[at].kind == sql::TokenKind::Parameter) {
        rewrite_parameter(at);
      } else if (is_macro(at)) {
        rewrite_macro(at);
      }
    }
    plain_.sql += query_.substr(copied_);
    return std::move(plain_);
  }

 private:
  bool is_macro(std::size_t at) const {
    return at + 5 < tokens_.size() && tokens_[at].is("sqlc") && tokens_[at + 1].is(".") &&
           tokens_[at + 2].is_any({"arg", "narg", "slice", "embed"}) && tokens_[at + 3].is("(") &&
           tokens_[at + 5].is(")");
  }

  void rewrite_macro(std::size_t at) {
    const sql::Token& argument = tokens_[at + 4];
    if (tokens_[at + 2].is("embed")) return replace(at, at + 5, fmt::format("{}.*", argument.text));
    std::string sql = use(argument.name());
    if (tokens_[at + 2].is("narg")) {
      plain_.optional.insert(sql.substr(1));
      sql.insert(0, optional_mark);
    } else if (tokens_[at + 2].is("slice")) {
      // A variable holds one value, so several are passed as a JSON array.
      plain_.lists.insert(sql.substr(1));
      sql = fmt::format("{0}{1} LIKE '[%', {1}, json_array({1})))", list_start, sql);
    }
    replace(at, at + 5, sql);
  }

  void rewrite_parameter(std::size_t at) {
    std::string_view& written = tokens_[at].text;
    // SQLite ends `?1` at its last digit, even if a word follows.
    if (written.starts_with('?')) written = written.substr(0, written.find_first_not_of("0123456789", 1));
    std::string name(written.substr(1));
    const std::string_view before = query_.substr(0, tokens_[at].offset_in(query_));
    if (before.ends_with(optional_mark)) plain_.optional.insert(name);
    if (before.ends_with(list_start)) plain_.lists.insert(name);
    if (const auto number = number_of(name)) return replace(at, at, use(numbered_name(*number)));
    // aiosql's `:user.name` reads an attribute of an argument.
    const bool has_attribute =
        at + 2 < tokens_.size() && tokens_[at + 1].is(".") && tokens_[at + 2].is_name();
    if (has_attribute) name += "__" + tokens_[at + 2].name();
    replace(at, has_attribute ? at + 2 : at, use(name));
  }

  /// As in SQLite, a bare `?` is one more than the highest number so far.
  std::optional<std::uint64_t> number_of(std::string_view digits) const {
    if (digits.empty()) return highest_ + 1;
    std::uint32_t number = 0;
    const auto [end, failure] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
    if (failure != std::errc() || end != digits.data() + digits.size()) return {};
    return number;
  }

  std::string numbered_name(std::uint64_t number) {
    highest_ = std::max(highest_, number);
    std::string name = fmt::format("p{}", number);
    while (words_.contains(name)) name += '_';
    return name;
  }

  std::string use(std::string name) {
    std::ranges::replace_if(name, std::not_fn(fits_parameter_name), '_');
    if (name.empty()) name = "_";
    if (used_.insert(name).second) plain_.parameters.push_back(name);
    return ":" + name;
  }

  void replace(std::size_t first, std::size_t last, std::string_view sql) {
    const std::size_t begin = tokens_[first].offset_in(query_);
    if (begin < copied_) return;  // The argument of a macro.
    const std::string_view old = sql::text_between(tokens_[first], tokens_[last]);
    plain_.sql.append(query_.substr(copied_, begin - copied_)).append(sql);
    const auto lost_lines = std::ranges::count(old, '\n') - std::ranges::count(sql, '\n');
    plain_.sql.append(static_cast<std::size_t>(lost_lines), '\n');
    copied_ = begin + old.size();
    if (copied_ < query_.size() && fits_parameter_name(query_[copied_])) plain_.sql += ' ';
  }

  std::string_view query_;
  std::vector<sql::Token> tokens_;
  text::NameSet words_;
  text::NameSet used_;
  std::uint64_t highest_ = 0;
  std::size_t copied_ = 0;
  PlainQuery plain_;
};

}  // namespace

PlainQuery name_placeholders(std::string_view query) { return PlaceholderNamer(query).run(); }

}  // namespace sqlrun::lang
