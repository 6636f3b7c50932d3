#include "db/messages.hpp"

#include <fmt/format.h>

#include <utility>

#include "sql/lexer.hpp"
#include "text/names.hpp"

namespace sqlrun::db {
namespace {

/// What follows the first `words`; none if the text lacks them.
std::optional<std::string_view> after(std::string_view text, std::string_view words) {
  const std::size_t start = text.find(words);
  return start == std::string_view::npos ? std::nullopt : std::optional(text.substr(start + words.size()));
}

}  // namespace

Complaint complaint_of(std::string_view message) {
  if (message.starts_with("no such table: ")) return Complaint::NoSuchTable;
  if (message.starts_with("no such column: ")) return Complaint::NoSuchColumn;
  if (message.starts_with("no such function")) return Complaint::NoSuchFunction;
  if (message.starts_with("no such collation")) return Complaint::NoSuchCollation;
  if (message.starts_with("no such module")) return Complaint::NoSuchModule;
  if (message.starts_with("ambiguous column name")) return Complaint::AmbiguousColumn;
  if (message.starts_with("unrecognized token") || message == "incomplete input")
    return Complaint::Unfinished;
  if (message.ends_with("already exists")) return Complaint::AlreadyExists;
  const bool is_syntax = message.starts_with("near ") && message.ends_with("syntax error");
  return is_syntax ? Complaint::UnexpectedToken : Complaint::Other;
}

std::optional<std::string_view> missing_table(std::string_view message) {
  if (complaint_of(message) != Complaint::NoSuchTable) return std::nullopt;
  const std::string_view name = after(message, ": ").value_or("");
  return name.starts_with("main.") ? after(name, ".") : name;
}

bool is_unanswered_match(std::string_view message) {
  return text::same_name(message, "unable to use function MATCH in the requested context");
}

bool is_missing_tokenizer(std::string_view message) {
  return after(message, "no such tokenizer: ") || after(message, "unknown tokenizer: ");
}

std::optional<Lack> lack_in(std::string_view message) {
  using Kind = Lack::Kind;
  for (const auto& [words, kind] : {std::pair("no such function: ", Kind::Function),
                                    {"unknown function: ", Kind::Function},
                                    {"no such collation sequence: ", Kind::Collation},
                                    {"no such module: ", Kind::Module}}) {
    if (const std::optional<std::string_view> rest = after(message, words)) {
      const std::string_view name = rest->substr(0, rest->find_first_of("(;\n"));
      return Lack{kind, std::string(name.substr(0, name.find_last_not_of(' ') + 1))};
    }
  }
  return std::nullopt;
}

std::string check_failure(std::string_view name, std::string_view condition) {
  // SQLite names an unnamed CHECK by its text, which it unquotes as if it were one name.
  const sql::Token first = sql::Lexer(condition).next();
  const bool starts_quoted = first.kind == sql::TokenKind::QuotedName || first.kind == sql::TokenKind::String;
  const std::string unquoted = starts_quoted ? first.name() : std::string(condition);
  return fmt::format("CHECK constraint failed: {}", name.empty() ? std::string_view(unquoted) : name);
}

std::string not_null_failure(std::string_view table, std::string_view column) {
  return fmt::format("NOT NULL constraint failed: {}.{}", table, column);
}

std::string unique_failure(std::string_view table, const std::vector<std::string>& columns) {
  return fmt::format("UNIQUE constraint failed: {}.{}", table,
                     text::join(columns, fmt::format(", {}.", table)));
}

bool is_unique_failure_of(std::string_view message, std::string_view column) {
  return message.starts_with("UNIQUE constraint failed: ") &&
         text::fold(fmt::format("{},", message)).find(text::fold(fmt::format(".{},", column))) !=
             std::string::npos;
}

std::string expression_index_failure(std::string_view index) {
  return "UNIQUE constraint failed: index " + text::quote_text(index);
}

std::string foreign_key_failure() { return "FOREIGN KEY constraint failed"; }

Blame blame_in(std::string_view message) {
  if (malformed_object(message)) message = after(message, ") - ").value_or("");
  const auto until = [](std::string_view text, std::string_view end) {
    return text.substr(0, text.rfind(end));
  };
  if (const auto table = missing_table(message)) return {Blame::On::Table, *table};
  if (const auto name = after(message, "no such function: ")) return {Blame::On::Function, *name};
  if (const auto name = after(message, "unknown function: ")) return {Blame::On::Function, until(*name, "(")};
  if (const auto name = after(message, "wrong number of arguments to function "))
    return {Blame::On::ArgumentCount, until(*name, "(")};
  const Complaint complaint = complaint_of(message);
  if (complaint != Complaint::UnexpectedToken && complaint != Complaint::Unfinished) return {};
  return {Blame::On::Token, until(after(message, "\"").value_or(message), "\"")};
}

std::optional<std::string_view> malformed_object(std::string_view message) {
  const std::optional<std::string_view> rest = after(message, "malformed database schema (");
  return rest ? std::optional(rest->substr(0, rest->find(") - "))) : std::nullopt;
}

TraceEvent read_trace(std::string_view line) {
  constexpr std::string_view trigger = "-- TRIGGER ";
  constexpr std::string_view nested = "-- ";
  if (line.starts_with(trigger)) return {TraceEvent::Kind::Trigger, line.substr(trigger.size())};
  if (line.starts_with(nested)) return {TraceEvent::Kind::Nested, line.substr(nested.size())};
  return {TraceEvent::Kind::Statement, line};
}

}  // namespace sqlrun::db
