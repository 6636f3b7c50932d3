#include "engines/postgres/code/habits.hpp"

#include <algorithm>
#include <array>
#include <initializer_list>

#include "engines/postgres/code/settings.hpp"

namespace sqlrun::postgres {
namespace {

constexpr int deepest_quoting = 8;

constexpr std::array<std::string_view, 9> signs_of_noticing_others{
    "nowait",  "lock_timeout", "statement_timeout", "pg_try_advisory", "pg_locks",
    "pg_stat", "setval",       "last_value",        "dblink"};
constexpr std::array<std::string_view, 6> signs_of_marking{"setseed",  "dblink_connect", "plperl",
                                                           "plpython", "pltcl",          "plv8"};

bool is_one_of(const Token& token, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words, [&](std::string_view word) { return token.is(word); });
}

/// `at` is a name with a parenthesis after it.
void note_function(Tokens code, std::size_t at, const std::string& name, Habits& habits) {
  const bool is_qualified = at >= 2 && code[at - 1].is(".");
  const std::size_t start = is_qualified ? at - 2 : at;
  // Where a function is defined, dropped or granted, it is not called. A trigger's is.
  const bool is_executed = start >= 2 && code[start - 2].is("execute");
  if (start > 0 && is_one_of(code[start - 1], {"function", "procedure", "routine"}) && !is_executed) return;
  if (code[0].is("drop") && std::ranges::none_of(code.first(at), [](const Token& t) { return t.is(";"); }))
    return;
  habits.calls.insert(name);
  habits.calls_assert |= name == "assert";
  // After any other word, `plan(` is a table, an alias or prose.
  if ((name == "plan" || name == "no_plan") && start > 0 &&
      is_one_of(code[start - 1], {"select", "perform", "from", "next", "return", "then", "else", "=", "|"})) {
    habits.plan_schemas.insert(is_qualified ? code[start].name() : "");
  }
}

/// `rest` follows the words TEMP TABLE.
void note_temporary_table(Tokens rest, Habits& habits) {
  std::size_t at = word_at(rest, 0, "if") ? 3 : 0;
  if (word_at(rest, at + 1, ".")) at += 2;
  if (at >= rest.size()) return;
  OnCommit& action = habits.temporary_tables[rest[at].name()] = OnCommit::Preserve;
  for (; at < rest.size() && !rest[at].is(";"); ++at) {
    if (!rest[at].is("commit")) continue;
    if (word_at(rest, at + 1, "drop")) action = OnCommit::Drop;
    if (word_at(rest, at + 1, "delete")) action = OnCommit::DeleteRows;
  }
}

/// An extension's own code is not seen, so it may do anything. pgTAP's is known.
bool loads_unseen_code(Tokens code, std::size_t at) {
  if (code[at].is("load")) return at + 1 < code.size() && code[at + 1].kind == Token::Kind::String;
  if (!code[at].is("create") || !word_at(code, at + 1, "extension")) return false;
  const std::size_t name = at + (word_at(code, at + 2, "if") ? 5 : 2);
  return name >= code.size() || code[name].name() != "pgtap";
}

void note_name(Tokens code, std::size_t at, Habits& habits) {
  const std::string name = code[at].name();
  const auto is_start = [&](std::string_view sign) { return name.starts_with(sign); };
  if (word_at(code, at + 1, "(")) note_function(code, at, name, habits);
  habits.raises |= name == "raise" || name == "assert";
  habits.notices_others |= (name == "skip" && word_at(code, at + 1, "locked")) ||
                           std::ranges::any_of(signs_of_noticing_others, is_start);
  habits.reads_locks |= name == "pg_locks";
  habits.marks_plans |=
      name == "immutable" ||
      (!word_at(code, at + 1, "(") && is_one_of(code[at], {"now", "today", "tomorrow", "yesterday"}));
  habits.runs_as_owner |= name == "definer";
  habits.marks_session |= std::ranges::any_of(signs_of_marking, is_start);
  if (loads_unseen_code(code, at)) habits.marks_session = habits.marks_plans = habits.notices_others = true;
  if ((name == "temp" || name == "temporary") && word_at(code, at + 1, "table")) {
    note_temporary_table(code.subspan(at + 2), habits);
  }
  note_setting(code, at, habits);
}

void note_code(Tokens code, int depth, Habits& habits) {
  for (std::size_t at = 0; at < code.size(); ++at) {
    const Token& token = code[at];
    if (token.kind == Token::Kind::Word || token.kind == Token::Kind::QuotedName) note_name(code, at, habits);
    if (token.kind != Token::Kind::String || depth == deepest_quoting) continue;
    // A piece of SQL that is put together at run time may leave a quote open.
    const bool is_open = token.inside.data() == token.text.data() + token.text.size();
    const std::string inner = is_open ? std::string(token.text.substr(1)) : token.value();
    note_code(tokenize(inner), depth + 1, habits);
  }
}

}  // namespace

void Habits::add(const Habits& other) {
  for (const auto flag :
       {&Habits::calls_assert, &Habits::raises, &Habits::notices_others, &Habits::reads_locks,
        &Habits::changes_role, &Habits::runs_as_owner, &Habits::marks_session, &Habits::marks_plans,
        &Habits::reads_unnamed_setting, &Habits::writes_unnamed_setting}) {
    this->*flag |= other.*flag;
  }
  for (const auto names : {&Habits::calls, &Habits::plan_schemas, &Habits::settings, &Habits::local_settings,
                           &Habits::session_settings}) {
    (this->*names).insert((other.*names).begin(), (other.*names).end());
  }
  for (const auto& [table, action] : other.temporary_tables) temporary_tables[table] = action;
}

bool have_one_in_common(const std::set<std::string>& some, const std::set<std::string>& others) {
  return std::ranges::any_of(some, [&](const std::string& name) { return others.contains(name); });
}

Habits habits_of(Tokens code) {
  Habits habits;
  note_code(code, 0, habits);
  return habits;
}

Habits habits_of(std::string_view code) { return habits_of(Tokens(tokenize(code))); }

}  // namespace sqlrun::postgres
