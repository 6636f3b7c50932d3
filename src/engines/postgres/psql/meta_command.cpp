#include "engines/postgres/psql/meta_command.hpp"

#include <algorithm>
#include <charconv>

namespace sqlrun::postgres {
namespace {

constexpr std::string_view blanks = " \t\n\r\f";
constexpr std::string_view word_ends = " \t\n\r\f\\";

std::string_view take(std::string_view& line, std::size_t count) {
  const std::string_view taken = line.substr(0, count);
  line.remove_prefix(taken.size());
  return taken;
}

/// `line` starts after the backslash, and is not empty.
char take_escape(std::string_view& line) {
  const bool is_hex = line[0] == 'x';
  const std::string_view digits = is_hex ? line.substr(1, 2) : line.substr(0, 3);
  unsigned code = 0;
  const auto [end, error] =
      std::from_chars(digits.data(), digits.data() + digits.size(), code, is_hex ? 16 : 8);
  if (error == std::errc()) {
    take(line, static_cast<std::size_t>(end - line.data()));
    return static_cast<char>(code);
  }
  const char letter = take(line, 1)[0];
  const std::size_t known = std::string_view("ntbrf").find(letter);
  return known == std::string_view::npos ? letter : "\n\t\b\r\f"[known];
}

/// `line` starts after the opening quote. False if there is no closing one.
bool take_single_quoted(std::string_view& line, std::string& argument) {
  while (!line.empty()) {
    const char c = take(line, 1)[0];
    if (c == '\'' && !line.starts_with('\'')) return true;
    if (c == '\'') take(line, 1);
    argument += c == '\\' && !line.empty() ? take_escape(line) : c;
  }
  return false;
}

void take_argument(std::string_view& line, const Variables& variables, MetaCommand& command) {
  std::string& argument = command.arguments.emplace_back();
  while (!line.empty() && word_ends.find(line[0]) == std::string_view::npos) {
    if (const auto reference = variables.reference_at(line)) {
      argument += reference->replacement;
      take(line, reference->length);
    } else if (line[0] == '\'') {
      take(line, 1);
      command.has_open_quote = !take_single_quoted(line, argument);
    } else if (line[0] == '"' || line[0] == '`') {
      const std::size_t close = line.find(line[0], 1);
      command.has_backticks |= line[0] == '`';
      command.has_open_quote = close == std::string_view::npos;
      argument += take(line, command.has_open_quote ? line.size() : close + 1);
    } else {
      argument += take(line, 1);
    }
  }
}

}  // namespace

std::string MetaCommand::file_name() const {
  return arguments.empty() ? "" : arguments[0].substr(0, arguments[0].find_last_not_of(';') + 1);
}

std::string MetaCommand::joined(std::size_t first, std::string_view separator) const {
  std::string all;
  for (std::size_t at = first; at < arguments.size(); ++at)
    all.append(at == first ? "" : separator).append(arguments[at]);
  return all;
}

MetaCommand take_meta_command(std::string_view& line, const Variables& variables) {
  MetaCommand command{.name = std::string(take(line, line.find_first_of(word_ends)))};
  if (command.name == "copy" || command.name == "COPY" || command.name == "!") {
    if (command.name == "COPY") command.name = "copy";
    command.arguments.emplace_back(take(line, line.size()));
    return command;
  }
  while (true) {
    take(line, line.find_first_not_of(blanks));
    if (line.empty() || line[0] == '\\') break;
    take_argument(line, variables, command);
  }
  // Two backslashes lead back to SQL.
  if (line.starts_with("\\\\")) take(line, 2);
  return command;
}

}  // namespace sqlrun::postgres
