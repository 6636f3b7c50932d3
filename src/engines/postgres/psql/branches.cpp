#include "engines/postgres/psql/branches.hpp"

#include <fmt/format.h>

namespace sqlrun::postgres {

bool Branches::is_branching(std::string_view command) {
  return command == "if" || command == "elif" || command == "else" || command == "endif";
}

std::optional<std::string> Branches::follow(std::string_view command, int line,
                                            const std::function<bool()>& condition) {
  if (command == "if") open_.push_back({.line = line, .is_decided = is_skipping()});
  if (open_.empty()) return fmt::format("\\{} has no \\if before it in this file.", command);
  if (command == "endif") {
    open_.pop_back();
    return std::nullopt;
  }
  Block& block = open_.back();
  if (block.has_else) return fmt::format("\\{} cannot come after \\else.", command);
  block.has_else = command == "else";
  block.is_running = !block.is_decided && (block.has_else || condition());
  block.is_decided |= block.is_running;
  return std::nullopt;
}

std::optional<int> Branches::open_line() const {
  return open_.empty() ? std::nullopt : std::optional(open_.back().line);
}

}  // namespace sqlrun::postgres
