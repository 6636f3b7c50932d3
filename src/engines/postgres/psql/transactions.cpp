#include "engines/postgres/psql/transactions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "engines/postgres/psql/commit.hpp"

namespace sqlrun::postgres {
namespace {

using Kind = Control::Kind;

constexpr std::string_view active_transaction = "25001";

constexpr const char* discard_all =
    "CLOSE ALL; SET SESSION AUTHORIZATION DEFAULT; RESET ALL; DEALLOCATE ALL; UNLISTEN *; DISCARD PLANS; "
    "DISCARD TEMP; DISCARD SEQUENCES; SELECT pg_catalog.pg_advisory_unlock_all(); RESET ROLE";

// These are what the server itself would say.
Reply error(std::string sqlstate, std::string message) {
  return {.error = ServerError{.sqlstate = std::move(sqlstate), .message = std::move(message)}};
}
Reply warning(std::string_view message) { return {.output = fmt::format("WARNING: {}\n", message)}; }
Reply needs_block(std::string_view what) {
  return error("25P01", fmt::format("{} can only be used in transaction blocks", what));
}
Reply is_aborted() {
  return error("25P02", "current transaction is aborted, commands ignored until end of transaction block");
}
Reply syntax_error(const std::string& at) {
  return error("42601",
               at.empty() ? "syntax error at end of input" : "syntax error at or near \"" + at + "\"");
}

bool declares_passing_cursor(Tokens statement) {
  if (!statement[0].is("declare")) return false;
  const auto at = std::ranges::find_if(statement, [](const Token& token) { return token.is("for"); });
  return at != statement.end() && !(at - statement.begin() > 2 && at[-1].is("hold") && at[-2].is("with"));
}

/// Whether the error comes from sqlrun's transaction, and not from one of the script's.
bool needs_real_commit(const ServerError& error, bool is_outside_block) {
  constexpr std::string_view invalid_termination = "2D000";
  constexpr std::string_view uncommitted_enum_value = "55P04";
  return is_outside_block && (error.sqlstate == active_transaction || error.sqlstate == invalid_termination ||
                              error.sqlstate == uncommitted_enum_value);
}

void refuse_copy_outside(Tokens statement) {
  const CopyEnd end = copy_end_of(statement);
  if (end == CopyEnd::Program)
    throw Refusal{
        "COPY with PROGRAM is not run: a script cannot start a program. Put the rows in the script, or in a "
        "file."};
  if (end == CopyEnd::ToFile)
    throw Refusal{
        "COPY to a file is not run: a script cannot write a file. Copy to STDOUT, or to a temporary table."};
}

}  // namespace

Transactions::Transactions(Link& link, const Survey& survey)
    : link_(link), settings_(link, survey), temporary_tables_(survey.habits.temporary_tables) {}

Answer Transactions::run(const std::string& query, Manner manner, const CopySource& rows) {
  // Each statement is sent by itself, in a way that lets the server refuse two. So none can hide a COMMIT.
  const std::string_view sql = query.c_str();
  const std::vector<Token> tokens = tokenize(sql, link_.connection().backslash());
  const std::vector<Tokens> statements = statements_of(tokens);
  if (statements.empty()) return {};
  const bool has_control =
      std::ranges::any_of(statements, [](Tokens s) { return control_of(s).has_value(); });
  if (state_ == State::Idle && !manner.autocommit && !has_control) begin(State::Block);
  const bool survives = manner.survives_errors && state_ == State::Block;
  if (survives && !has_control) link_.insist("SAVEPOINT sqlrun_statement");

  Answer answer;
  for (const Tokens& statement : statements) {
    const std::optional<Control> control = control_of(statement);
    Reply reply = control ? run_control(*control) : run_ordinary(statement, statements.size() == 1, rows);
    if (!reply.error && state_ == State::Implicit && &statement == &statements.back()) {
      const Reply committed = commit();
      reply.output += committed.output;
      reply.error = committed.error;
    }
    answer.notices += reply.output;
    if (!reply.error) {
      answer.replies.push_back(std::move(reply));
      continue;
    }
    answer.error = std::move(reply.error);
    if (auto& offset = answer.error->statement_offset)
      *offset += static_cast<std::size_t>(statement[0].text.data() - sql.data());
    break;
  }

  if (survives && !has_control) {
    link_.insist(answer.error ? "ROLLBACK TO sqlrun_statement; RELEASE sqlrun_statement"
                              : "RELEASE sqlrun_statement");
  } else if (answer.error && state_ == State::Implicit) {
    roll_back();
  } else if (answer.error && state_ == State::Block && !(survives && statements.size() == 1)) {
    state_ = State::Failed;
  }
  return answer;
}

void Transactions::end_session() {
  if (state_ != State::Idle) roll_back();
  link_.insist(discard_all);
}

Reply Transactions::run_ordinary(Tokens statement, bool is_alone, const CopySource& rows) {
  refuse_copy_outside(statement);
  if (state_ == State::Failed) return is_aborted();
  const bool is_outside_block = state_ == State::Idle && is_alone;
  if (is_outside_block && statement[0].is("lock")) return needs_block("LOCK TABLE");
  if (is_outside_block && declares_passing_cursor(statement)) return needs_block("DECLARE CURSOR");
  if (is_outside_block && statement.size() == 2 && statement[0].is("discard") && statement[1].is("all")) {
    link_.insist(discard_all);
    return {};
  }
  if (state_ == State::Idle) begin(State::Implicit);

  const Habits habits = habits_of(statement);
  habits_.add(habits);
  settings_.before_statement(statement, habits);
  Reply reply = link_.execute(std::string(text_of(statement)), rows);
  if (!reply.error) {
    settings_.after_statement(statement);
    for (const auto& [table, action] : habits.temporary_tables) temporary_tables_[table] = action;
    has_queried_ |= !statement[0].is("set") && !statement[0].is("reset") && !statement[0].is("show") &&
                    !statement[0].is("lock");
    may_default_to_read_only_ |= habits.session_settings.contains("default_transaction_read_only") ||
                                 habits.session_settings.contains("characteristics");
  } else if (needs_real_commit(*reply.error, is_outside_block)) {
    throw Refusal{fmt::format(
        "{} (SQLSTATE {})\nHINT: sqlrun runs a script inside one transaction, so that nothing is committed. "
        "Do this before the tests, or leave this script to pg_prove.",
        reply.error->message, reply.error->sqlstate)};
  }
  return reply;
}

Reply Transactions::run_control(const Control& control) {
  if (control.kind == Kind::TwoPhase) {
    throw Refusal{"A prepared transaction is not run: it would outlast the test. Use COMMIT or ROLLBACK."};
  }
  if (control.kind == Kind::Malformed) return syntax_error(control.name);
  if (control.kind == Kind::Commit || control.kind == Kind::Rollback) return run_ending(control);
  if (state_ == State::Failed && control.kind != Kind::RollbackTo) return is_aborted();
  if (control.kind == Kind::SetModes) {
    return state_ == State::Idle ? warning("SET TRANSACTION can only be used in transaction blocks")
                                 : set_modes(control);
  }
  if (control.kind != Kind::Begin) return run_savepoint(control);

  const bool was_open = state_ == State::Block;
  if (state_ == State::Idle) begin(State::Block);
  state_ = State::Block;
  Reply reply = set_modes(control);
  if (was_open) reply.output = warning("there is already a transaction in progress").output;
  return reply;
}

Reply Transactions::run_ending(const Control& control) {
  const bool is_in_block = state_ == State::Block || state_ == State::Failed;
  if (control.chains && !is_in_block)
    return needs_block(control.kind == Kind::Commit ? "COMMIT AND CHAIN" : "ROLLBACK AND CHAIN");
  if (state_ == State::Idle) return warning("there is no transaction in progress");
  const Control modes = modes_;
  Reply reply;
  if (control.kind == Kind::Commit && state_ != State::Failed) {
    reply = commit();
  } else {
    roll_back();
  }
  if (control.chains && !reply.error) {
    begin(State::Block);
    reply.error = set_modes(modes).error;
  }
  return {.error = reply.error, .output = reply.output};
}

/// On the server a savepoint is known by its number, so no name of the script's can meet one of sqlrun's.
Reply Transactions::run_savepoint(const Control& control) {
  if (state_ == State::Idle || state_ == State::Implicit) {
    return needs_block(control.kind == Kind::Savepoint ? "SAVEPOINT"
                       : control.kind == Kind::Release ? "RELEASE SAVEPOINT"
                                                       : "ROLLBACK TO SAVEPOINT");
  }
  if (control.kind == Kind::Savepoint) {
    savepoints_.push_back({control.name, settings_.values()});
    return link_.insist(fmt::format("SAVEPOINT sqlrun_{}", savepoints_.size()));
  }
  std::size_t number = savepoints_.size();
  while (number > 0 && savepoints_[number - 1].name != control.name) --number;
  if (number == 0) return error("3B001", fmt::format("savepoint \"{}\" does not exist", control.name));
  if (control.kind == Kind::Release) {
    savepoints_.resize(number - 1);
    return link_.insist(fmt::format("RELEASE sqlrun_{}", number));
  }
  savepoints_.resize(number);
  settings_.roll_back_to(savepoints_.back().settings);
  state_ = State::Block;
  return link_.insist(fmt::format("ROLLBACK TO sqlrun_{}", number));
}

/// A savepoint has no isolation level of its own. The real transaction was opened with the script's first.
Reply Transactions::set_modes(const Control& control) {
  if (!control.isolation.empty()) {
    if (has_queried_ && control.isolation != modes_.isolation) {
      return error(std::string(active_transaction),
                   "SET TRANSACTION ISOLATION LEVEL must be called before any query");
    }
    modes_.isolation = control.isolation;
  }
  if (!control.read_only || control.read_only == modes_.read_only) return {};
  if (*control.read_only) {
    modes_.read_only = true;
    return link_.insist("SET TRANSACTION READ ONLY");
  }
  if (has_queried_)
    return error(std::string(active_transaction), "transaction read-write mode must be set before any query");
  // A savepoint cannot be made writable again, but nothing has been read in this one.
  modes_.read_only = false;
  return link_.insist("RELEASE sqlrun_transaction; SAVEPOINT sqlrun_transaction");
}

void Transactions::begin(State state) {
  link_.insist("SAVEPOINT sqlrun_transaction");
  state_ = state;
  savepoints_.clear();
  modes_ = {.read_only = false, .isolation = "read committed"};
  has_queried_ = false;
  settings_.begin();
  if (may_default_to_read_only_ &&
      link_.insist("SHOW default_transaction_read_only").results.at(0).at(0).text == "on") {
    set_modes({.read_only = true});
  }
}

Reply Transactions::commit() {
  Reply reply = settle_transaction(link_);
  if (reply.error) {
    roll_back();
    return reply;
  }
  link_.insist("RELEASE sqlrun_transaction");
  state_ = State::Idle;
  settings_.commit();
  settle_temporary_tables(link_, temporary_tables_);
  return reply;
}

void Transactions::roll_back() {
  link_.insist("ROLLBACK TO sqlrun_transaction; RELEASE sqlrun_transaction");
  state_ = State::Idle;
}

}  // namespace sqlrun::postgres
