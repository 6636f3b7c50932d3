#include "results_table.hpp"

#include <cstddef>
#include <exception>
#include <span>

#include "db/connection.hpp"
#include "db/conversions.hpp"
#include "db/sqlite.hpp"
#include "results/schema.hpp"
#include "text/names.hpp"

namespace sqlrun::extension {
namespace {

/// They go through a real TestResult, so that the two tables cannot come to differ.
db::Rows as_in_test_result(std::span<const results::StoredResult> stored) {
  db::Connection scratch;
  results::create_objects(scratch.unrecorded());
  results::RowWriter writer(scratch.unrecorded());
  scratch.execute("BEGIN");
  for (const auto& [id, result] : stored) writer.write(id, result);
  return scratch.query("SELECT * FROM TestResult ORDER BY Id");
}

struct ResultsTable : sqlite3_vtab {
  const Session* session;
};

/// It has its own rows, as the statement that reads them may call sqlrun() again.
struct ResultsCursor : sqlite3_vtab_cursor {
  db::Rows rows;
  std::size_t row = 0;
};

ResultsCursor& results_cursor(sqlite3_vtab_cursor* cursor) { return *static_cast<ResultsCursor*>(cursor); }

/// No exception may reach the host. Only a lack of memory can cause one here.
template <class Work>
int status_of(const Work& work) noexcept {
  try {
    return work();
  } catch (const std::exception&) {
    return SQLITE_NOMEM;
  }
}

int connect(sqlite3* connection, void* session, int /*count*/, const char* const* /*arguments*/,
            sqlite3_vtab** table, char** /*error*/) {
  return status_of([&] {
    const std::string definition = "CREATE TABLE x(" + text::join(as_in_test_result({}).columns) + ")";
    const int status = sqlite3_declare_vtab(connection, definition.c_str());
    if (status == SQLITE_OK) *table = new ResultsTable{{}, &session_in(session)};
    return status;
  });
}

int open_cursor(sqlite3_vtab* table, sqlite3_vtab_cursor** cursor) {
  return status_of([&] {
    *cursor =
        new ResultsCursor{{}, as_in_test_result(static_cast<ResultsTable*>(table)->session->last_results)};
    return SQLITE_OK;
  });
}

constexpr sqlite3_module results_module = {
    .xConnect = connect,
    .xBestIndex = [](sqlite3_vtab*, sqlite3_index_info*) { return SQLITE_OK; },
    .xDisconnect =
        [](sqlite3_vtab* table) {
          delete static_cast<ResultsTable*>(table);
          return SQLITE_OK;
        },
    .xOpen = open_cursor,
    .xClose =
        [](sqlite3_vtab_cursor* cursor) {
          delete &results_cursor(cursor);
          return SQLITE_OK;
        },
    .xFilter =
        [](sqlite3_vtab_cursor* cursor, int, const char*, int, sqlite3_value**) {
          results_cursor(cursor).row = 0;
          return SQLITE_OK;
        },
    .xNext =
        [](sqlite3_vtab_cursor* cursor) {
          ++results_cursor(cursor).row;
          return SQLITE_OK;
        },
    .xEof =
        [](sqlite3_vtab_cursor* cursor) {
          return results_cursor(cursor).row >= results_cursor(cursor).rows.size() ? 1 : 0;
        },
    .xColumn =
        [](sqlite3_vtab_cursor* cursor, sqlite3_context* context, int column) {
          db::set_result(context, results_cursor(cursor).rows[results_cursor(cursor).row][column]);
          return SQLITE_OK;
        },
    .xRowid =
        [](sqlite3_vtab_cursor* cursor, sqlite3_int64* rowid) {
          *rowid = static_cast<sqlite3_int64>(results_cursor(cursor).row) + 1;
          return SQLITE_OK;
        },
};

}  // namespace

int define_results_table(sqlite3* connection, const std::shared_ptr<Session>& session) {
  return sqlite3_create_module_v2(connection, "sqlrun_results", &results_module, share(session), release);
}

}  // namespace sqlrun::extension
