#include "load/statement_runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "db/host/host.hpp"
#include "db/messages.hpp"
#include "db/newer_sqlite.hpp"
#include "exec/on_exit.hpp"
#include "lang/embedded_calls.hpp"
#include "load/csv_import.hpp"
#include "sql/head.hpp"
#include "sql/spelling.hpp"

namespace sqlrun::load {
namespace {

using Phase = db::SqlError::Phase;

std::string_view hint_for_load_error(std::string_view message) {
  switch (db::complaint_of(message)) {
    case db::Complaint::NoSuchFunction:
      return "if the application supplies it, use --load EXTENSION, or CREATE FUNCTION name(a) AS "
             "(expression);";
    case db::Complaint::NoSuchCollation:
      return "if the application supplies it, use --load EXTENSION, or CREATE COLLATION name AS NOCASE;";
    case db::Complaint::NoSuchModule:
      return "load the extension that has it with --load EXTENSION, or CREATE MODULE name AS TABLE;";
    case db::Complaint::NoSuchTable:
      return "check the name, and that the file which creates it is among the sources and comes first";
    case db::Complaint::AlreadyExists:
      return "an earlier source, or the database that the run starts from, has already made it";
    case db::Complaint::UnexpectedToken:
      return "check the spelling here, and that the statement before it ends with ';'";
    default:
      return "";
  }
}

/// A bare END is more likely the rest of a trigger that was cut short.
bool is_plainly_a_commit(std::string_view statement) {
  sql::Lexer lexer(statement);
  const sql::Token first = lexer.next();
  return first.is("COMMIT") || (first.is("END") && lexer.next().is("TRANSACTION"));
}

MigrationFailure with_lacking_feature(MigrationFailure failure, lang::Span statement,
                                      std::string_view message) {
  if (failure.code == db::code::error) failure.lacking = db::feature_behind(message, statement.text());
  if (failure.lacking) failure.error.hint = db::advice_on(*failure.lacking);
  return failure;
}

MigrationFailure failure_of_stop(lang::Span statement, const exec::Stop& stop, bool is_in_a_call) {
  std::string message = stop.what();
  if (is_in_a_call) message += fmt::format(" (at {}:{})", stop.trace.front().file, stop.trace.front().line);
  const auto* raised = dynamic_cast<const exec::Raised*>(&stop);
  const bool has_hint = raised != nullptr && !raised->hint.empty();
  MigrationFailure failure{
      .statement = statement,
      .error =
          source::error_at(statement, message, has_hint ? raised->hint : hint_for_load_error(stop.what()))};
  if (raised != nullptr) failure.code = raised->code;
  if (dynamic_cast<const exec::Mistake*>(&stop) != nullptr) failure.phase = Phase::Compile;
  return with_lacking_feature(std::move(failure), statement, stop.what());
}

}  // namespace

MigrationFailure failure_at(lang::Span statement, const db::SqlError& error) {
  lang::Span place = statement;
  place.begin += static_cast<std::uint32_t>(std::min(error.offset().value_or(0), statement.text().size()));
  MigrationFailure failure{.statement = statement,
                           .error = source::error_at(place, error.what(), hint_for_load_error(error.what())),
                           .code = error.code(),
                           .phase = error.phase()};
  return with_lacking_feature(std::move(failure), statement, error.what());
}

void roll_back(db::Connection& connection) {
  if (!connection.in_transaction()) return;
  const Unwatched unwatched(connection);
  connection.execute("ROLLBACK");
}

std::optional<MigrationFailure> StatementRunner::run(const lang::Statement& statement) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::duration<double> as_good_as_never = std::chrono::hours(24 * 365);
  db::Watchdog& watchdog = connection().watchdog();
  const db::Watchdog callers = watchdog;
  const exec::OnExit restore([&] { watchdog = callers; });
  const auto allowed = std::chrono::duration_cast<Clock::duration>(std::min(timeout_, as_good_as_never));
  watchdog.deadline = std::min(callers.deadline, Clock::now() + allowed);

  // SQLite asks the watchdog only during long statements, so a run of short ones would never be stopped.
  std::optional<MigrationFailure> failure =
      callers.expired() ? failure_at(statement.span, {Phase::Interrupted, "interrupted", db::code::error})
                        : attempt(statement);
  if (!failure || !watchdog.expired()) return failure;
  failure->phase = Phase::Interrupted;
  if (!callers.expired()) {
    failure->error = source::error_at(
        statement.span,
        fmt::format("this statement ran for more than {} s, which is the limit", timeout_.count()),
        "look for an endless loop, or allow more time with --load-timeout SECONDS");
  }
  return failure;
}

std::optional<MigrationFailure> StatementRunner::attempt(const lang::Statement& statement) {
  exec::Frame& frame = frames_[statement.span.file];
  const std::string_view text = statement.span.text();
  try {
    if (const auto* import = std::get_if<lang::Import>(&statement.node)) {
      import_csv(*import, statement.span, connection(), notices_);
    } else if (!std::holds_alternative<lang::Sql>(statement.node) ||
               exec::Session::may_name_variables(frame, text) || lang::has_embedded_call(text)) {
      session_.run(statement, frame);
    } else if (sql::pragma_name(text) != "locking_mode") {
      // That pragma is passed over: with it, journal_mode = WAL would keep rows outside the database file.
      dumps_.run(text);
    }
    return std::nullopt;
  } catch (const db::SqlError& error) {
    MigrationFailure failure = failure_at(statement.span, error);
    if (std::string advice = db::advice_on_host(connection().settings(), error.what()); !advice.empty())
      failure.error.hint = std::move(advice);
    return failure;
  } catch (const source::DiagnosedError& error) {
    return MigrationFailure{.statement = statement.span, .error = error.errors().front()};
  } catch (const exec::Stop& stop) {
    const bool is_in_a_call = stop.trace.size() > 1 && !stop.trace.front().procedure.empty();
    return failure_of_stop(statement.span, stop, is_in_a_call);
  }
}

bool StatementRunner::passes_over_stray_commit(const lang::Statement& statement) {
  const std::string_view text = statement.span.text();
  if (connection().in_transaction() || !is_plainly_a_commit(text) || connection().compile_error(text))
    return false;
  files_with_stray_commit_.insert(statement.span.file);
  notices_.add({.severity = source::Severity::Note,
                .place = source::line_of(statement.span),
                .message = "this COMMIT has no transaction to end, and is passed over",
                .hint = "if a migration tool opens one around the file, name it with --migrator"});
  return true;
}

std::optional<MigrationFailure> StatementRunner::finish_file(const lang::Statement& last) {
  frames_.erase(last.span.file);
  try {
    dumps_.finish_file();
    if (files_with_stray_commit_.erase(last.span.file) > 0 && connection().in_transaction())
      connection().execute("COMMIT");
    return std::nullopt;
  } catch (const db::SqlError& error) {
    return failure_at(last.span, {error.phase(), error.what(), error.code()});
  }
}

}  // namespace sqlrun::load
