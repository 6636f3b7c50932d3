#include "engines/postgres/code/settings.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "text/names.hpp"

namespace sqlrun::postgres {
namespace {

enum class Use { Read, ForTransaction, ForSession };

using Spelling = std::pair<std::string_view, std::string_view>;

/// SET has words of its own for these.
constexpr std::array<Spelling, 6> spelt_otherwise{{
    {"time", "timezone"},
    {"schema", "search_path"},
    {"names", "client_encoding"},
    {"xml", "xmloption"},
    {"session", "session_authorization"},
    {"authorization", "session_authorization"},
}};

void note_use(const std::string& name, Use use, Habits& habits) {
  if (name.empty()) {
    (use == Use::Read ? habits.reads_unnamed_setting : habits.writes_unnamed_setting) = true;
    habits.marks_plans |= use != Use::Read;
    habits.changes_role |= use != Use::Read;
    return;
  }
  if (name.find('.') != std::string::npos && !name.starts_with("plpgsql.")) habits.settings.insert(name);
  if (use == Use::Read || name.starts_with("transaction") || name == "constraints") return;
  auto& names = use == Use::ForTransaction ? habits.local_settings : habits.session_settings;
  names.insert(name);
  if (name == "session_authorization") names.insert("role");
  habits.changes_role |= name == "role" || name == "session_authorization";
  habits.marks_plans |= name != "client_min_messages" && name.find('.') == std::string::npos;
  habits.marks_session |= name == "seed" || name == "temp_buffers";
}

/// Empty if the name is left for the running code to complete, as in 'SET app.' || name.
std::string dotted_name(Tokens tokens) {
  std::string name;
  for (std::size_t at = 0; at < tokens.size(); at += 2) {
    if (tokens[at].kind != Token::Kind::Word && tokens[at].kind != Token::Kind::QuotedName) break;
    name += text::fold(tokens[at].name());
    if (!word_at(tokens, at + 1, ".")) return name;
    name += '.';
  }
  return "";
}

bool starts_statement(Tokens code, std::size_t at) {
  constexpr std::array<std::string_view, 5> leads{";", "begin", "then", "else", "loop"};
  return at == 0 || std::ranges::any_of(leads, [&](auto lead) { return code[at - 1].is(lead); });
}

bool is_in_update(Tokens code, std::size_t at) {
  while (at > 0 && !code[at].is(";") && !code[at].is("update")) --at;
  return code[at].is("update");
}

void note_statement(Tokens code, std::size_t at, Habits& habits) {
  const bool is_local = word_at(code, at + 1, "local");
  const bool has_scope = is_local || word_at(code, at + 1, "session");
  std::string name = dotted_name(code.subspan(at + (has_scope ? 2 : 1)));
  if (!starts_statement(code, at)) {
    // A function's SET clause, or that of an UPDATE.
    if (!name.empty()) note_use(name, Use::Read, habits);
    habits.changes_role |= (name == "role" || name == "session_authorization" || name == "authorization") &&
                           !is_in_update(code, at);
    return;
  }
  // 'SET NULL' and 'set up a user' are not statements.
  const bool has_own_words = name == "role" || name == "characteristics" ||
                             std::ranges::count(spelt_otherwise, name, &Spelling::first) > 0;
  const std::size_t after = at + (has_scope ? 3 : 2);
  const bool is_assigned =
      word_at(code, after, "to") || word_at(code, after, "=") || name.find('.') != std::string::npos;
  if (code[at].is("set") && !name.empty() && !has_own_words && !is_assigned) return;
  for (const auto& [word, setting] : spelt_otherwise) {
    if (name == word) name = setting;
  }
  note_use(name, code[at].is("show") ? Use::Read : is_local ? Use::ForTransaction : Use::ForSession, habits);
}

void note_call(Tokens code, std::size_t at, Habits& habits) {
  const Tokens arguments = parenthesised(code.subspan(at + 1));
  const bool is_named =
      arguments.size() > 2 && arguments[1].kind == Token::Kind::String &&
      (arguments[2].is(",") || arguments[2].is(")") || (arguments[2].is(":") && !word_at(arguments, 5, "|")));
  const bool is_lasting = arguments.size() > 2 && arguments[arguments.size() - 2].is("false");
  const Use use = code[at].is("current_setting") ? Use::Read
                  : is_lasting                   ? Use::ForSession
                                                 : Use::ForTransaction;
  note_use(is_named ? text::fold(arguments[1].value()) : "", use, habits);
}

}  // namespace

void note_setting(Tokens code, std::size_t at, Habits& habits) {
  const Token& word = code[at];
  if (word.is("set") || word.is("reset") || word.is("show")) {
    // A lone word in a string is more likely data than the start of a statement.
    if (code.size() > 1 || word.is("set")) note_statement(code, at, habits);
  } else if ((word.is("set_config") || word.is("current_setting")) && word_at(code, at + 1, "(")) {
    note_call(code, at, habits);
  }
}

}  // namespace sqlrun::postgres
