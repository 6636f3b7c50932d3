#include "framework/assertions/slips.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "exec/warning.hpp"
#include "framework/assertions/name_slips.hpp"
#include "framework/diff/compare.hpp"
#include "framework/diff/display.hpp"
#include "framework/objects.hpp"
#include "sql/definitions.hpp"
#include "sql/spelling.hpp"
#include "sql/tree.hpp"

namespace sqlrun::framework {
namespace {

bool is_written_as_literal(std::string_view expression) {
  const sql::Node tree = sql::parse_expression(expression);
  const sql::Node* node = &tree.unwrapped();
  if (node->kind == sql::Node::Kind::Unary) node = &node->children.front().unwrapped();
  return node->kind == sql::Node::Kind::Literal || node->is("TRUE") || node->is("FALSE");
}

bool is_comparison(const sql::Node& written) {
  using enum sql::Node::Kind;
  const sql::Node& node = written.unwrapped();
  if (node.kind == In || node.kind == NullTest || node.kind == Between) return true;
  constexpr std::string_view operators[] = {"=",  "==", "<>",     "!=",   "<",   "<=", ">",
                                            ">=", "IS", "IS NOT", "LIKE", "AND", "OR"};
  return node.kind == Binary &&
         std::ranges::any_of(operators, [&](std::string_view one) { return node.is(one); });
}

/// Whether the query puts a text together, as `SELECT group_concat(name) ...` does. That may give NULL.
bool composes_text(const sql::Node& query) {
  const sql::Node* results = query.child(sql::Node::Kind::Results);
  return results != nullptr && sql::any_node(*results, [](const sql::Node& node) {
           return node.is("||") || node.is("group_concat") || node.is("string_agg");
         });
}

bool is_word_of_a_type(const sql::Token& token) {
  return token.is_any({"INT",    "INTEGER",  "TINYINT",  "SMALLINT",  "MEDIUMINT", "BIGINT",    "INT2",
                       "INT8",   "UNSIGNED", "BIG",      "TEXT",      "CHAR",      "CHARACTER", "VARCHAR",
                       "NCHAR",  "NVARCHAR", "VARYING",  "CLOB",      "STRING",    "BLOB",      "REAL",
                       "DOUBLE", "FLOAT",    "NUMERIC",  "DECIMAL",   "PRECISION", "BOOL",      "BOOLEAN",
                       "DATE",   "TIME",     "DATETIME", "TIMESTAMP", "JSON",      "JSONB",     "UUID",
                       "ANY",    "NOT",      "NULL",     "NULLABLE",  "PRIMARY",   "KEY",       "UNIQUE"});
}

/// `TEXT`, `VARCHAR(20) NOT NULL`, `INTEGER DEFAULT 0` or `DEFAULT 0`
bool spells_a_type(std::string_view message) {
  const std::vector<sql::Token> tokens = sql::tokenize(message);
  const auto end = std::ranges::find_if(tokens, [](const sql::Token& token) { return token.is("DEFAULT"); });
  const auto belongs = [](const sql::Token& token) {
    return is_word_of_a_type(token) || token.kind == sql::TokenKind::Number || token.is_any({"(", ",", ")"});
  };
  if (tokens.size() == 2 && end == tokens.begin()) return tokens.back().kind != sql::TokenKind::Word;
  return !tokens.empty() && is_word_of_a_type(tokens.front()) && std::all_of(tokens.begin(), end, belongs);
}

void warn_of_message(Call& call, std::string_view kind, std::string_view cure) {
  exec::warn(call.state(), call.trace(),
             fmt::format("{} looks like {}, but in this place it is the Message, and is not checked",
                         show_cell(call.value("Message")), kind),
             fmt::format("{}. If it is a message, pass it by name: Message => '...'.", cure));
}

}  // namespace

bool has_positional_message(const Call& call) {
  const lang::Argument* message = call.argument("Message");
  return message != nullptr && message->name.empty() &&
         std::holds_alternative<std::string>(call.value("Message"));
}

void warn_of_text_condition(Call& call) {
  const db::Value& condition = call.value("Condition");
  if (!std::holds_alternative<std::string>(condition)) return;
  exec::warn(
      call.state(), call.trace(),
      fmt::format("the condition is the text {}, which is true if it starts with a number other than 0",
                  show_cell(condition)),
      "Write a condition without quotes, as in Assert(a = b), or compare text with AssertEquals.");
}

bool warn_of_literal_beside_value(Call& call, std::string_view parameter) {
  if (!call.given("Message") || std::holds_alternative<std::string>(call.value("Message")) ||
      !is_written_as_literal(call.argument(parameter)->value.text())) {
    return false;
  }
  exec::warn(call.state(), call.trace(),
             fmt::format("this checks only the literal {}, because the second argument is the Message",
                         show_cell(call.value(parameter))),
             "To compare two values, use AssertEquals or AssertNotEquals.");
  return true;
}

void warn_of_quantity_beside_number(Call& call) {
  if (!call.given("Message") || !is_number(call.value("Message"))) return;
  const std::string_view written = call.argument("Condition")->value.text();
  const bool is_query = sql::first_token(sql::without_parentheses(written)).is("SELECT");
  const bool is_quantity = is_query || !equal(call.value("Condition"), std::int64_t{1});
  if (is_quantity && !is_written_as_literal(written))
    warn_of_number_as_message(call, "To compare two values, use AssertEquals");
}

void warn_of_check_as_message(Call& call) {
  const lang::Argument* message = call.argument("Message");
  if (message == nullptr || !message->name.empty() || has_positional_message(call)) return;
  const sql::Node tree = sql::parse_expression(message->value.text());
  const sql::Node& node = tree.unwrapped();
  if (node.kind == sql::Node::Kind::Select ? !composes_text(node) : is_comparison(node))
    warn_of_message(call, "a value to check", "Make one call for each check, with any message last");
}

void warn_of_filter_as_message(Call& call, const exec::TableArgument& table) {
  if (!has_positional_message(call)) return;
  std::string message = note_of(call);
  if (text::has_prefix(message, "WHERE ")) message.erase(0, message.find(' '));
  if (is_comparison(sql::parse_expression(message)) &&
      !call.connection().compile_error(fmt::format("SELECT 1 FROM ({}) WHERE ({})", table.sql, message)))
    warn_of_message(call, "a condition", "Give a query in place of the table: (SELECT * FROM t WHERE ...)");
}

void warn_of_number_as_message(Call& call, std::string_view cure) {
  const lang::Argument* message = call.argument("Message");
  if (message != nullptr && message->name.empty() && is_number(call.value("Message")) &&
      is_written_as_literal(message->value.text())) {
    warn_of_message(call, "a value to check", cure);
  }
}

void warn_of_statement_as_message(Call& call) {
  if (!has_positional_message(call)) return;
  const std::string message = note_of(call);
  if (sql::outline_query(message) && !call.connection().compile_error(message))
    warn_of_message(call, "a statement", "Make one call for each statement");
}

bool warn_of_type_as_message(Call& call, const db::Table& table) {
  if (!has_positional_message(call)) return false;
  const std::string message = note_of(call);
  const auto has_that_type = [&](const db::Column& column) {
    return !column.type.empty() && sql::same_sql(column.type, message);
  };
  if (!spells_a_type(message) && std::ranges::none_of(table.columns, has_that_type)) return false;
  warn_of_message(call, "a type", "Check it with the options Type => '...', Nullable and DefaultValue");
  return true;
}

bool warn_of_action_as_message(Call& call) {
  if (!has_positional_message(call)) return false;
  const std::string message = note_of(call);
  for (const std::string prefix : {"", "ON DELETE ", "DELETE ", "ON UPDATE "}) {
    for (const char* action : {"NO ACTION", "RESTRICT", "SET NULL", "SET DEFAULT", "CASCADE"}) {
      if (!sql::same_sql(message, prefix + action)) continue;
      warn_of_message(call, "an action",
                      prefix == "ON UPDATE "
                          ? std::string("Read on_update from pragma_foreign_key_list")
                          : fmt::format("Check it with the option OnDelete => '{}'", action));
      return true;
    }
  }
  return false;
}

void warn_of_option_as_message(Call& call) {
  if (!has_positional_message(call)) return;
  for (const char* option : {"Ordered", "AllColumns"}) {
    if (text::same_name(note_of(call), option))
      warn_of_message(call, "an option", fmt::format("Write {} => 1", option));
  }
}

bool warn_of_column_as_message(Call& call, const std::vector<std::string>& columns, std::string_view cure) {
  if (!has_positional_message(call)) return false;
  const std::string message = note_of(call);
  const auto is_column = [&](const std::string& name) { return has_name(columns, name); };
  if (!is_column(message) && !std::ranges::all_of(sql::split_names(message), is_column)) return false;
  warn_of_message(call, "a column", cure);
  return true;
}

bool warn_of_object_as_message(Call& call, std::string_view subject, std::string_view cure) {
  if (!has_positional_message(call)) return false;
  const std::string message = note_of(call);
  if (text::same_name(message, subject) || !find_object(call.connection(), message)) return false;
  warn_of_message(call, "a table or another object", cure);
  return true;
}

void warn_of_name_as_message(Call& call, const std::vector<std::string>& checked, std::string_view cure) {
  if (message_spells_other_names(call, checked)) warn_of_message(call, "a name", cure);
}

void warn_of_table_as_message(Call& call, const std::string& subject) {
  constexpr std::string_view cure = "Make one call for each table";
  if (!warn_of_object_as_message(call, subject, cure) && message_spells_table_name(call, subject))
    warn_of_message(call, "a table's name", cure);
}

void warn_of_pattern_as_message(Call& call) {
  if (!call.given("Message") || call.given("ExpectedMessage") || call.given("ExpectedMessagePattern")) return;
  if (call.given("ExpectedErrorNumber") && note_of(call).find('%') == std::string::npos) return;
  exec::warn(
      call.state(), call.trace(),
      fmt::format("Message only labels a failure, so the error is not compared with {}",
                  show_cell(call.value("Message"))),
      "Write ExpectedMessage => '...' or ExpectedMessagePattern => '%...%'. To keep a label and accept "
      "any message, add ExpectedMessagePattern => '%'.");
}

}  // namespace sqlrun::framework
