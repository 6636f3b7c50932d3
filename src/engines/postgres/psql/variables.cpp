#include "engines/postgres/psql/variables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "engines/postgres/code/tokens.hpp"
#include "text/names.hpp"

namespace sqlrun::postgres {
namespace {

/// These always have a value: unsetting one turns it off, and setting it to nothing turns it on.
constexpr std::array<std::string_view, 4> switches{"AUTOCOMMIT", "ON_ERROR_ROLLBACK", "ON_ERROR_STOP",
                                                   "QUIET"};

bool is_switch(std::string_view name) { return std::ranges::count(switches, name) > 0; }

}  // namespace

std::optional<bool> psql_boolean(std::string_view value) {
  const auto starts = [&](std::string_view word) { return !value.empty() && text::has_prefix(word, value); };
  if (text::same_name(value, "o")) return std::nullopt;
  if (starts("true") || starts("yes") || starts("on") || value == "1") return true;
  if (starts("false") || starts("no") || starts("off") || value == "0") return false;
  return std::nullopt;
}

Variables::Variables()
    : values_{{"AUTOCOMMIT", "on"},
              {"ECHO", "none"},
              {"LAST_ERROR_MESSAGE", ""},
              {"LAST_ERROR_SQLSTATE", "00000"},
              {"ON_ERROR_ROLLBACK", "off"},
              {"ON_ERROR_STOP", "1"},
              {"QUIET", "on"},
              {"VERBOSITY", "default"}} {}

std::optional<std::string> Variables::set(const std::string& name, std::string value) {
  if (name.empty() || !std::ranges::all_of(name, is_word_character)) {
    return fmt::format("'{}' cannot be a variable's name, which has only letters, digits and underscores.",
                       name);
  }
  if (is_switch(name)) {
    if (value.empty()) value = "on";
    const bool is_interactive = name == "ON_ERROR_ROLLBACK" && text::same_name(value, "interactive");
    if (!psql_boolean(value) && !is_interactive)
      return fmt::format("{} must be on or off, not '{}'.", name, value);
  }
  // psql's values are C strings.
  value.resize(std::min(value.find('\0'), value.size()));
  put(name, std::move(value));
  return std::nullopt;
}

void Variables::unset(const std::string& name) {
  if (is_switch(name)) return put(name, "off");
  values_.erase(name);
}

const std::string* Variables::find(std::string_view name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? nullptr : &found->second;
}

bool Variables::is_on(std::string_view name) const {
  const std::string* value = find(name);
  return value != nullptr && psql_boolean(*value).value_or(false);
}

std::optional<Variables::Reference> Variables::reference_at(std::string_view text) const {
  if (text.size() < 2 || text[0] != ':') return std::nullopt;
  const char close = text.starts_with(":{?") ? '}' : text[1] == '\'' || text[1] == '"' ? text[1] : '\0';
  const std::size_t start = close == '}' ? 3 : close == '\0' ? 1 : 2;
  std::size_t end = start;
  while (end < text.size() && is_word_character(text[end])) ++end;
  if (end == start || (close != '\0' && (end == text.size() || text[end] != close))) return std::nullopt;

  const std::string_view name = text.substr(start, end - start);
  const std::string* value = find(name);
  if (close == '}') return Reference{end + 1, name, value == nullptr ? "FALSE" : "TRUE"};
  if (value == nullptr) return std::nullopt;
  if (close == '\0') return Reference{end, name, *value, true};
  return Reference{end + 1, name, close == '"' ? text::quote_name(*value) : quoted_literal(*value)};
}

std::string quoted_literal(std::string_view text) {
  if (text.find('\\') == std::string_view::npos) return text::quote_text(text);
  std::string literal = " E'";
  for (const char c : text) literal.append(c == '\'' || c == '\\' ? 2 : 1, c);
  return literal + "'";
}

}  // namespace sqlrun::postgres
