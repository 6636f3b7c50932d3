#include "commands/options/settings_file.hpp"

// survey/toml_file.cpp has the library's code.
#define TOML_HEADER_ONLY 0
#define TOML_ENABLE_FORMATTERS 0

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <optional>
#include <set>

#include "source/diagnostic.hpp"
#include "text/names.hpp"

// toml++ stops at its first error. So it is given one entry at a time: all mistakes are then told together,
// and the sound entries still say which reports of an earlier run must be replaced.

namespace sqlrun::commands {
namespace {

constexpr const char* expected_entry =
    "expected `name = value` or `name = [value, value]`, with text in quotes";

/// One `name = value`, which may span lines.
struct Entry {
  std::string_view source;
  /// The same with every bare word in quotes, so that a value means what it would on the command line:
  /// `format = tap` is accepted, and `tag = 1.10` keeps its zero.
  std::string quoted;
  /// What to say if it is not TOML.
  const char* likely_fault = expected_entry;
};

std::optional<toml::table> as_toml(std::string_view text) {
  try {
    return toml::parse(std::string(text) + '\n');
  } catch (const toml::parse_error&) {
    return std::nullopt;
  }
}

/// Of the string that `text` starts with; 0 if it is not closed.
std::size_t string_length(std::string_view text) {
  const bool spans_lines = text.starts_with(std::string(3, text[0]));
  const std::string_view quote = text.substr(0, spans_lines ? 3 : 1);
  for (std::size_t i = quote.size(); i < text.size() && (spans_lines || text[i] != '\n'); ++i) {
    if (text.substr(i).starts_with(quote)) return spans_lines ? text.find_first_not_of(text[0], i) : i + 1;
    if (text[i] == '\\' && text[0] == '"') ++i;
  }
  return 0;
}

/// JSON's `\/` and surrogate pairs, which programs that write this file often use, as TOML spells them.
std::string without_json_escapes(std::string_view string) {
  const auto as_json = nlohmann::json::parse(string, nullptr, false);
  return as_json.is_string() ? as_json.dump() : std::string(string);
}

/// Whether `text` starts with a line feed and then `name =`.
bool next_line_is_an_entry(std::string_view text) {
  if (!text.starts_with('\n')) return false;
  const std::size_t mark = text.find_first_of("=\n#[],\"'", 1);
  return mark != std::string_view::npos && text[mark] == '=';
}

/// An entry ends with the first line that leaves no array open, or where the next entry starts.
Entry first_entry(std::string_view text) {
  Entry entry;
  std::string_view rest = text;
  for (bool in_array = false; !rest.empty() && (in_array ? !next_line_is_an_entry(rest) : rest[0] != '\n');) {
    std::string_view token = rest.substr(0, rest.find_first_of(" \t\n#=[],\"'"));
    if (!token.empty()) {
      entry.quoted += fmt::format("'{}'", token);
    } else if (rest[0] == '#') {
      token = rest.substr(0, rest.find('\n'));
    } else if (rest[0] == '"' || rest[0] == '\'') {
      const std::size_t length = string_length(rest);
      token = rest.substr(0, length == 0 ? rest.find('\n') : length);
      const std::string string = without_json_escapes(token);
      entry.quoted += string;
      if (!as_toml("name = " + string)) {
        entry.likely_fault = length == 0 ? "a quote is not closed"
                                         : "unknown escape: double each backslash, or use 'single quotes'";
      }
    } else {
      token = rest.substr(0, 1);
      entry.quoted += token;
      if (token == "[" || token == "]") in_array = token == "[";
    }
    rest.remove_prefix(token.size());
  }
  entry.source = text.substr(0, text.size() - rest.size());
  return entry;
}

const Option& option_for(std::string_view key) {
  std::string name(key);
  std::ranges::replace(name, '_', '-');
  if (const Option* option = find_option(name)) return *option;
  throw Error(fmt::format("unknown option '{}'.{}", key, text::did_you_mean(name, option_names(""))));
}

/// A number that only TOML spells this way, such as `1_000`, as the command line would. Else `value` itself.
std::string plain_number(const std::string& value) {
  const toml::table table = as_toml("name = " + value).value_or(toml::table());
  if (const auto* integer = table["name"].as_integer()) return std::to_string(integer->get());
  if (const auto* real = table["name"].as_floating_point()) return fmt::format("{:.17e}", real->get());
  return value;
}

Word word_for(const Option& option, const toml::node& value) {
  const std::optional<std::string> written = value.value<std::string>();
  if (!written) throw Error(expected_entry);
  std::string expected;
  for (const std::string& spelling : {*written, plain_number(*written)}) {
    try {
      Settings trial;
      option.apply(trial, spelling);
      return {&option, spelling};
    } catch (const Error& refusal) {
      expected = refusal.what();
    }
  }
  throw Error(fmt::format("'{}' takes {}, not '{}'", option.name, expected, *written));
}

void read_entry(const Entry& entry, std::set<const Option*>& seen, std::vector<Word>& words) {
  if (entry.source.starts_with('['))
    throw Error("this file has no tables: write each option as `name = value`");
  const std::optional<toml::table> table = as_toml(entry.quoted);
  if (!table) throw Error(entry.likely_fault);
  for (const auto& [key, value] : *table) {
    const Option& option = option_for(key.str());
    if (option.name == "update-snapshots") {
      throw Error(
          "'update-snapshots' cannot be set here, as no snapshot could ever fail. Give it on the command "
          "line");
    }
    if (!seen.insert(&option).second) throw Error(fmt::format("'{}' is set twice", option.name));
    const toml::array* const values = value.as_array();
    if (values == nullptr) {
      words.push_back(word_for(option, value));
    } else if (option.kind == Option::Kind::List || values->size() == 1) {
      for (const toml::node& one : *values) words.push_back(word_for(option, one));
    } else {
      throw Error(fmt::format("'{}' takes one value", option.name));
    }
  }
}

}  // namespace

std::vector<Word> read_settings(const source::File& file, std::vector<std::string>& mistakes) {
  std::vector<Word> words;
  std::set<const Option*> seen;
  const std::string_view text = file.text();
  for (std::size_t at = 0; (at = text.find_first_not_of(" \t\n", at)) != std::string_view::npos;) {
    const Entry entry = first_entry(text.substr(at));
    at += entry.source.size();
    try {
      read_entry(entry, seen, words);
    } catch (const Error& error) {
      mistakes.push_back(
          source::render(source::error_at(source::Span::of(file, entry.source), error.what())));
    }
  }
  return words;
}

}  // namespace sqlrun::commands
