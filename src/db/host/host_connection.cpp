#include "db/host/host_connection.hpp"

#include <fmt/format.h>

#include <array>
#include <cstdint>

#include "db/conversions.hpp"
#include "db/sql_error.hpp"
#include "text/names.hpp"

namespace sqlrun::db {
namespace {

constexpr const char* argument_rows_type = "sqlrun argument rows";

/// sqlrun_argument(rows, row, column)
void read_argument(sqlite3_context* context, int /*count*/, sqlite3_value** place) noexcept {
  const auto* rows = static_cast<const ArgumentRows*>(sqlite3_value_pointer(place[0], argument_rows_type));
  if (rows == nullptr) return sqlite3_result_error(context, "sqlrun_argument() is for sqlrun's own use", -1);
  set_result(context, (*rows)[sqlite3_value_int64(place[1])][sqlite3_value_int64(place[2])]);
}

int bind_to_host(sqlite3_stmt* statement, int index, const Value& value) {
  if (const auto* integer = std::get_if<std::int64_t>(&value))
    return sqlite3_bind_int64(statement, index, *integer);
  if (const auto* real = std::get_if<double>(&value)) return sqlite3_bind_double(statement, index, *real);
  if (const auto* text = std::get_if<std::string>(&value))
    return sqlite3_bind_text(statement, index, text->data(), static_cast<int>(text->size()), SQLITE_STATIC);
  if (const auto* blob = std::get_if<Blob>(&value)) {
    return sqlite3_bind_blob(statement, index, blob->bytes.data(), static_cast<int>(blob->bytes.size()),
                             SQLITE_STATIC);
  }
  return sqlite3_bind_null(statement, index);
}

}  // namespace

int HostConnection::define_argument_function(sqlite3* connection) {
  return sqlite3_create_function(connection, argument_function, 3, SQLITE_UTF8 | SQLITE_DIRECTONLY, nullptr,
                                 read_argument, nullptr, nullptr);
}

void HostConnection::throw_last_error() const {
  const int code = sqlite3_extended_errcode(connection_);
  throw SqlError(code == SQLITE_INTERRUPT ? SqlError::Phase::Interrupted : SqlError::Phase::Run,
                 sqlite3_errmsg(connection_), code);
}

sqlite3_stmt* HostConnection::prepared(const std::string& sql, Parameters parameters) {
  auto& kept = statements_.try_emplace(sql, nullptr, sqlite3_finalize).first->second;
  if (!kept) {
    sqlite3_stmt* statement = nullptr;
    if (sqlite3_prepare_v2(connection_, sql.c_str(), -1, &statement, nullptr) != SQLITE_OK)
      throw_last_error();
    kept.reset(statement);
  }
  int index = 0;
  for (const Value& value : parameters) {
    if (bind_to_host(kept.get(), ++index, value) != SQLITE_OK) throw_last_error();
  }
  return kept.get();
}

Rows HostConnection::rows_of(sqlite3_stmt* statement) {
  const std::unique_ptr<sqlite3_stmt, void (*)(sqlite3_stmt*)> reset(statement, [](sqlite3_stmt* finished) {
    sqlite3_reset(finished);
    sqlite3_clear_bindings(finished);
  });
  Rows rows;
  int status = sqlite3_step(statement);
  rows.columns.resize(sqlite3_column_count(statement));
  for (; status == SQLITE_ROW; status = sqlite3_step(statement)) {
    for (std::size_t i = 0; i < rows.columns.size(); ++i)
      rows.cells.push_back(argument_value(sqlite3_column_value(statement, static_cast<int>(i))));
  }
  if (status != SQLITE_DONE) throw_last_error();
  return rows;
}

Rows HostConnection::query(const std::string& sql, Parameters parameters) {
  return rows_of(prepared(sql, parameters));
}

Value HostConnection::scalar(const std::string& sql, Parameters parameters) {
  Rows rows = query(sql, parameters);
  return rows.empty() ? Value() : std::move(rows.cells.front());
}

Value HostConnection::aggregate(const std::string& function, const ArgumentRows& rows,
                                std::size_t arguments) {
  std::vector<std::string> readers;
  for (std::size_t i = 0; i < arguments; ++i)
    readers.push_back(fmt::format("{}(?2, n, {})", argument_function, i));
  const std::array<Value, 1> count{static_cast<std::int64_t>(rows.size())};
  sqlite3_stmt* statement = prepared(
      fmt::format(
          "WITH RECURSIVE sqlrun_row(n) AS (SELECT 0 WHERE ?1 > 0 UNION ALL SELECT n + 1 FROM sqlrun_row "
          "WHERE n + 1 < ?1) SELECT {}({}) FROM sqlrun_row",
          text::quote_name(function), text::join(readers)),
      count);
  if (arguments > 0)
    sqlite3_bind_pointer(statement, 2, const_cast<ArgumentRows*>(&rows), argument_rows_type, nullptr);
  return std::move(rows_of(statement).cells.at(0));
}

// sqlite3_is_interrupted() needs SQLite 3.41. But while the statement that called the extension runs, an
// interrupt stays in force, and stops any other statement too.
bool HostConnection::is_interrupted() noexcept {
  return sqlite3_exec(connection_, "SELECT 0", nullptr, nullptr, nullptr) == SQLITE_INTERRUPT;
}

}  // namespace sqlrun::db
