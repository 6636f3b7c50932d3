#include "engines/postgres/server/connection.hpp"

#include <poll.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <future>
#include <string_view>
#include <thread>
#include <utility>

#include "engines/postgres/server/libpq.hpp"
#include "engines/postgres/server/output.hpp"
#include "sqlrun/error.hpp"
#include "text/unicode.hpp"

namespace sqlrun::postgres {
namespace {

constexpr std::chrono::milliseconds watch_interval{20};
constexpr Seconds cancel_patience{0.5};

/// Some libpq calls block and cannot be interrupted, so they get a thread that can be left behind. Gives an
/// empty value if `watch` ends the wait.
template <class Call>
auto call_watched(Call call, const Watch& watch) -> decltype(call()) {
  std::packaged_task<decltype(call())()> task(std::move(call));
  auto result = task.get_future();
  std::thread thread(std::move(task));
  while (result.wait_for(watch_interval) != std::future_status::ready) {
    if (watch()) {
      thread.detach();
      return {};
    }
  }
  thread.join();
  return result.get();
}

std::shared_ptr<PGconn> open_handle(const std::string& url) {
  // Later settings win, so those before the URL are defaults, and those after it cannot be changed.
  const char* patience = std::getenv("PGCONNECT_TIMEOUT") == nullptr ? "10" : "";
  const std::array<const char*, 5> keywords{"connect_timeout", "fallback_application_name", "dbname",
                                            "client_encoding", nullptr};
  const std::array<const char*, 5> values{patience, "sqlrun", url.c_str(), "UTF8", nullptr};
  return {PQconnectdbParams(keywords.data(), values.data(), 1), PQfinish};
}

std::string last_message(const PGconn* handle) {
  std::string message = PQerrorMessage(handle);
  message.erase(message.find_last_not_of('\n') + 1);
  return message;
}

std::string field_of(const PGresult* result, int code) {
  const char* value = PQresultErrorField(result, code);
  return value == nullptr ? "" : value;
}

void keep_notice(void* notices, const PGresult* notice) {
  std::string& output = *static_cast<std::string*>(notices);
  add_output_line(output,
                  field_of(notice, PG_DIAG_SEVERITY) + ": " + field_of(notice, PG_DIAG_MESSAGE_PRIMARY));
  if (const std::string detail = field_of(notice, PG_DIAG_MESSAGE_DETAIL); !detail.empty()) {
    add_output_line(output, "DETAIL: " + detail);
  }
  if (const std::string hint = field_of(notice, PG_DIAG_MESSAGE_HINT); !hint.empty()) {
    add_output_line(output, "HINT: " + hint);
  }
}

std::string status_of(const PGconn* handle, const char* name) {
  const char* value = PQparameterStatus(handle, name);
  return value == nullptr ? "" : value;
}

/// The server counts characters from 1, and a database with no encoding takes each byte for one.
std::size_t byte_offset(const PGconn* handle, std::string_view query, std::size_t position) {
  const bool counts_bytes = status_of(handle, "server_encoding") == "SQL_ASCII";
  std::size_t offset = 0;
  for (; position > 1 && offset < query.size(); --position) {
    offset += counts_bytes ? 1 : text::first_character(query.substr(offset)).length;
  }
  return offset;
}

ServerError error_of(const PGconn* handle, const PGresult* result, std::string_view statement) {
  ServerError error{.sqlstate = field_of(result, PG_DIAG_SQLSTATE),
                    .message = field_of(result, PG_DIAG_MESSAGE_PRIMARY),
                    .detail = field_of(result, PG_DIAG_MESSAGE_DETAIL),
                    .hint = field_of(result, PG_DIAG_MESSAGE_HINT),
                    .context = field_of(result, PG_DIAG_CONTEXT),
                    .query = field_of(result, PG_DIAG_INTERNAL_QUERY)};
  if (error.sqlstate.empty()) error.message = last_message(handle);
  if (const std::string position = field_of(result, PG_DIAG_INTERNAL_POSITION); !position.empty()) {
    error.offset = byte_offset(handle, error.query, std::stoul(position));
  }
  if (const std::string position = field_of(result, PG_DIAG_STATEMENT_POSITION); !position.empty()) {
    error.statement_offset = byte_offset(handle, statement, std::stoul(position));
  }
  return error;
}

Cell::Type cell_type(Oid type) {
  constexpr Oid boolean = 16;
  constexpr Oid text = 25;
  constexpr Oid varchar = 1043;
  if (type == boolean) return Cell::Type::Boolean;
  return type == text || type == varchar ? Cell::Type::Text : Cell::Type::Other;
}

Cells cells_of(const PGresult* result) {
  Cells cells;
  for (int row = 0; row < PQntuples(result); ++row) {
    for (int column = 0; column < PQnfields(result); ++column) {
      Cell& cell = cells.emplace_back();
      cell.type = cell_type(PQftype(result, column));
      if (PQgetisnull(result, row, column) == 0) cell.text = PQgetvalue(result, row, column);
    }
  }
  return cells;
}

void add_result(Reply& reply, PGresult* result) {
  reply.results.push_back(cells_of(result));
  reply.row_count = PQcmdTuples(result);
  reply.columns.clear();
  for (int column = 0; column < PQnfields(result); ++column)
    reply.columns.emplace_back(PQfname(result, column));
}

/// libpq keeps what the socket cannot take yet, so this does not wait.
void put_rows(PGconn* handle, const CopySource& source) {
  constexpr std::size_t piece = std::size_t{1} << 20U;
  bool complete = static_cast<bool>(source);
  for (std::string_view rows = complete ? source() : ""; complete && !rows.empty();) {
    const std::size_t length = std::min(piece, rows.size());
    complete = PQputCopyData(handle, rows.data(), static_cast<int>(length)) == 1;
    rows.remove_prefix(length);
  }
  PQputCopyEnd(handle, complete ? nullptr : "the rows could not be sent");
}

/// False if more is to come.
bool take_rows(PGconn* handle, std::string& copied) {
  while (true) {
    char* row = nullptr;
    const int length = PQgetCopyData(handle, &row, 1);
    if (length <= 0) return length == -1;
    const std::unique_ptr<char, decltype(&::PQfreemem)> owned(row, PQfreemem);
    copied.append(row, static_cast<std::size_t>(length));
  }
}

}  // namespace

Watch watch_for(Seconds limit, const std::atomic<bool>* stop) {
  return [limit, stop, start = Clock::now()]() -> std::optional<Ending> {
    if (stop != nullptr && stop->load()) return Ending::Stopped;
    if (Clock::now() - start >= limit) return Ending::TimedOut;
    return std::nullopt;
  };
}

Connection::Connection(const std::string& url, const Watch& watch)
    : handle_(call_watched([url] { return open_handle(url); }, watch)) {
  if (!handle_) throw Error("Gave up connecting to PostgreSQL before the server answered.");
  if (PQstatus(handle_.get()) != CONNECTION_OK) {
    throw Error("Cannot connect to PostgreSQL: " + text::visible(last_message(handle_.get())) +
                "\n  hint: check the --db URL, the PG* variables and the password file; psql reads the same");
  }
  PQsetNoticeReceiver(handle_.get(), keep_notice, &notices_);
  PQsetnonblocking(handle_.get(), 1);
}

Reply Connection::send(const std::string& sql, const Watch& watch) {
  return await_reply(PQsendQuery(handle_.get(), sql.c_str()) == 1, {}, watch);
}

Reply Connection::execute(const std::string& statement, const Watch& watch, const CopySource& rows) {
  // The extended protocol takes only one statement. Text with no semicolon cannot be more, and is sent as
  // psql sends it.
  const int sent =
      statement.find(';') == std::string::npos
          ? PQsendQuery(handle_.get(), statement.c_str())
          : PQsendQueryParams(handle_.get(), statement.c_str(), 0, nullptr, nullptr, nullptr, nullptr, 0);
  return await_reply(sent == 1, {statement, rows}, watch);
}

bool Connection::is_in_transaction() const {
  const PGTransactionStatusType status = PQtransactionStatus(handle_.get());
  return status == PQTRANS_INTRANS || status == PQTRANS_INERROR;
}

Backslash Connection::backslash() const {
  return status_of(handle_.get(), "standard_conforming_strings") == "off" ? Backslash::Escapes
                                                                          : Backslash::Plain;
}

std::map<std::string, std::string> Connection::facts() const {
  const PGconn* handle = handle_.get();
  return {{"DBNAME", PQdb(handle)},
          {"USER", PQuser(handle)},
          {"HOST", PQhost(handle)},
          {"PORT", PQport(handle)},
          {"ENCODING", status_of(handle, "client_encoding")},
          {"SERVER_VERSION_NAME", status_of(handle, "server_version")},
          {"SERVER_VERSION_NUM", std::to_string(PQserverVersion(handle))}};
}

Reply Connection::await_reply(bool sent, const Request& request, const Watch& watch) {
  Reply reply;
  notices_.clear();
  reply.ending = sent ? receive(reply, request, watch) : lose(reply);
  reply.output = notices_;
  return reply;
}

bool Connection::cancel(Reply& reply) {
  const Watch patience = watch_for(cancel_patience, nullptr);
  call_watched(
      [request = std::shared_ptr<PGcancel>(PQgetCancel(handle_.get()), +PQfreeCancel)] {
        std::array<char, 256> reason{};
        return PQcancel(request.get(), reason.data(), static_cast<int>(reason.size()));
      },
      patience);
  const Ending ending = receive(reply, {}, patience);
  reply.output = notices_;
  return ending != Ending::TimedOut;
}

Ending Connection::receive(Reply& reply, const Request& request, const Watch& watch) {
  while (true) {
    if (take_results(reply, request))
      return PQstatus(handle_.get()) == CONNECTION_OK ? Ending::Finished : lose(reply);
    const int unsent = PQflush(handle_.get());
    if (unsent < 0) return lose(reply);
    if (const auto ending = watch()) return *ending;

    pollfd socket{.fd = PQsocket(handle_.get()),
                  .events = static_cast<short>(unsent > 0 ? POLLIN | POLLOUT : POLLIN)};
    const bool ready = poll(&socket, 1, static_cast<int>(watch_interval.count())) > 0;
    if (ready && PQconsumeInput(handle_.get()) == 0) return lose(reply);
  }
}

bool Connection::take_results(Reply& reply, const Request& request) {
  while (PQisBusy(handle_.get()) == 0) {
    const std::unique_ptr<PGresult, decltype(&::PQclear)> result(PQgetResult(handle_.get()), PQclear);
    if (!result) return true;
    const ExecStatusType status = PQresultStatus(result.get());
    if (status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK) {
      add_result(reply, result.get());
    } else if (status == PGRES_COPY_IN) {
      put_rows(handle_.get(), request.rows);
      if (PQstatus(handle_.get()) != CONNECTION_OK) return true;
    } else if (status == PGRES_COPY_OUT) {
      if (!take_rows(handle_.get(), reply.copied)) return false;
    } else if (!reply.error) {
      reply.error = error_of(handle_.get(), result.get(), request.statement);
    }
  }
  return false;
}

Ending Connection::lose(Reply& reply) {
  if (!reply.error) reply.error = ServerError{.message = last_message(handle_.get())};
  return Ending::Lost;
}

}  // namespace sqlrun::postgres
