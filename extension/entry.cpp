// The extension's entry point, and the SQL function sqlrun(). No exception may leave this file.

#include <fmt/format.h>

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "call.hpp"
#include "db/conversions.hpp"
#include "db/forwarding/choice.hpp"
#include "db/host/host_connection.hpp"
#include "db/host/stored_calls.hpp"
#include "db/sqlite.hpp"
#include "exec/on_exit.hpp"
#include "results/placeholders.hpp"
#include "results/store.hpp"
#include "results_table.hpp"
#include "source/fault.hpp"
#include "text/names.hpp"
#include "text/unicode.hpp"

namespace sqlrun::extension {
namespace {

using commands::ExitStatus;

std::vector<std::string> words_in(int count, sqlite3_value** arguments) {
  std::vector<std::string> words;
  for (int i = 0; i < count; ++i) {
    const db::Value value = db::argument_value(arguments[i]);
    words.push_back(db::to_text(value));
    if (db::is_null(value) || words.back().find('\0') != std::string::npos) {
      throw Error(fmt::format(
          "Argument {} of sqlrun() {}. Give the words of a command line, as in sqlrun('RunAll', 'tests').",
          i + 1, db::is_null(value) ? "is NULL" : "has a NUL character"));
    }
  }
  return words;
}

Answer answer_in(Session& session, sqlite3* connection, int count, sqlite3_value** arguments) {
  session.is_in_a_call = true;
  const exec::OnExit leave([&] { session.is_in_a_call = false; });
  session.last_results.clear();
  session.hidden_answer.reset();
  try {
    db::HostConnection host(connection);
    if (const auto object = db::object_that_calls_sqlrun(host)) {
      throw Error(fmt::format(
          "The definition of {} calls sqlrun(), which is unsafe. No command runs until it is gone.",
          text::visible(text::quote_name(*object))));
    }
    if (!session.stored) session.stored = results::make_memory();
    return answer(connection, words_in(count, arguments), session.stored);
  } catch (const std::exception& error) {
    const std::string reason = source::describe(error, "starting the command");
    return {ExitStatus::CouldNotRun, reason, {{results::run_row_id, results::load_error(reason)}}};
  }
}

void give(const Answer& given, sqlite3_context* context) {
  if (given.status == ExitStatus::Passed)
    return sqlite3_result_text64(context, given.text.data(), given.text.size(), SQLITE_TRANSIENT,
                                 SQLITE_UTF8);
  sqlite3_result_error(context, given.text.c_str(), -1);
  if (given.status == ExitStatus::Interrupted) sqlite3_result_error_code(context, SQLITE_INTERRUPT);
}

void sqlrun_function(sqlite3_context* context, int count, sqlite3_value** arguments) noexcept {
  Session& session = session_in(sqlite3_user_data(context));
  if (session.is_in_a_call)
    return sqlite3_result_error(context, "sqlrun() was called by a function that its own tests called.", -1);
  try {
    Answer given = answer_in(session, sqlite3_context_db_handle(context), count, arguments);
    session.last_results = std::move(given.results);
    if (!given.is_hidden) return give(given, context);
    sqlite3_result_error(context, "A function of the application's threw. See sqlrun_answer().", -1);
    session.hidden_answer = std::move(given);
  } catch (const std::bad_alloc&) {
    sqlite3_result_error_nomem(context);
  }
}

/// sqlrun_answer(): gives, once, the answer that an exception hid. NULL if there is none.
void answer_function(sqlite3_context* context, int /*count*/, sqlite3_value** /*arguments*/) noexcept {
  if (const auto hidden = std::exchange(session_in(sqlite3_user_data(context)).hidden_answer, std::nullopt))
    give(*hidden, context);
}

int define_all(sqlite3* connection) {
  const auto session = std::make_shared<Session>();
  const auto define = [&](const char* name, int arity, auto* function) {
    // A database may come from anywhere, so its views and triggers must not be able to run commands.
    return sqlite3_create_function_v2(connection, name, arity, SQLITE_UTF8 | SQLITE_DIRECTONLY,
                                      share(session), function, nullptr, nullptr, release);
  };
  int status = define("sqlrun", -1, sqlrun_function);
  if (status == SQLITE_OK) status = define("sqlrun_answer", 0, answer_function);
  if (status == SQLITE_OK) status = define_results_table(connection, session);
  return status == SQLITE_OK ? db::HostConnection::define_argument_function(connection) : status;
}

}  // namespace
}  // namespace sqlrun::extension

extern "C" [[gnu::visibility("default")]] int sqlite3_sqlrun_init(sqlite3* connection, char** error,
                                                                  const sqlite3_api_routines* api) noexcept {
  try {
    sqlrun::db::use_host_api(*api);
    return sqlrun::extension::define_all(connection);
  } catch (const std::exception& refusal) {
    *error = api->mprintf("%s", refusal.what());
    return SQLITE_ERROR;
  }
}
