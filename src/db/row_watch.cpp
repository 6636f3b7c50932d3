#include "db/row_watch.hpp"

#include <dlfcn.h>

#include "db/conversions.hpp"
#include "db/sqlite.hpp"

namespace sqlrun::db {
namespace {

struct PreUpdateCalls {
  using Callback = void (*)(void*, sqlite3*, int, const char*, const char*, sqlite3_int64, sqlite3_int64);

  void* (*hook)(sqlite3*, Callback, void*) = nullptr;
  int (*depth)(sqlite3*) = nullptr;
  int (*old)(sqlite3*, int, sqlite3_value**) = nullptr;
};

// They are optional, and are not among the calls that SQLite gives an extension. So they are looked up in the
// library that is running, which is the one that holds the text of its version.
PreUpdateCalls find_pre_update_calls() {
  Dl_info running{};
  if (dladdr(sqlite3_libversion(), &running) == 0) return {};
  void* library = dlopen(running.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
  const auto find = [&](const char* name) -> void* {
    void* symbol = dlsym(library != nullptr ? library : RTLD_DEFAULT, name);
    Dl_info found{};
    return symbol != nullptr && dladdr(symbol, &found) != 0 && found.dli_fbase == running.dli_fbase ? symbol
                                                                                                    : nullptr;
  };
  const PreUpdateCalls calls{
      reinterpret_cast<decltype(PreUpdateCalls::hook)>(find("sqlite3_preupdate_hook")),
      reinterpret_cast<decltype(PreUpdateCalls::depth)>(find("sqlite3_preupdate_depth")),
      reinterpret_cast<decltype(PreUpdateCalls::old)>(find("sqlite3_preupdate_old"))};
  if (library != nullptr) dlclose(library);
  return calls.hook != nullptr && calls.depth != nullptr && calls.old != nullptr ? calls : PreUpdateCalls();
}

const PreUpdateCalls& pre_update_calls() {
  static const PreUpdateCalls calls = find_pre_update_calls();
  return calls;
}

Value old_value_at(sqlite3* handle, std::size_t index) {
  sqlite3_value* value = nullptr;
  const int status = pre_update_calls().old(handle, static_cast<int>(index), &value);
  return status == SQLITE_OK && value != nullptr ? argument_value(value) : Value();
}

// Some releases count only the stored columns of a rowid table, and others count them all.
bool find_whether_virtual_columns_count() {
  Database probe(":memory:", SQLITE_OPEN_READWRITE);
  probe.execute("CREATE TABLE t(a AS (0) VIRTUAL, b); INSERT INTO t VALUES (7)");
  bool they_count = false;
  const auto hear = [](void* result, sqlite3* handle, int, const char*, const char*, sqlite3_int64,
                       sqlite3_int64) noexcept {
    *static_cast<bool*>(result) = old_value_at(handle, 1) == Value(std::int64_t{7});
  };
  pre_update_calls().hook(probe.handle(), hear, &they_count);
  probe.execute("DELETE FROM t");
  return they_count;
}

bool virtual_columns_count() {
  static const bool they_count = find_whether_virtual_columns_count();
  return they_count;
}

}  // namespace

Value RowChange::old_value(const Table& definition, std::size_t column, std::size_t virtual_before) const {
  if (&definition.columns[column] == definition.rowid_alias()) return rowid;
  const bool all_count = virtual_before == 0 || definition.without_rowid || virtual_columns_count();
  return old_value_at(handle, all_count ? column : column - virtual_before);
}

bool can_watch_rows(const Settings& settings) { return !settings.host && pre_update_calls().hook != nullptr; }

void watch_rows(Connection& connection, RowListener* listener) noexcept {
  if (!can_watch_rows(connection.settings())) return;
  const auto hear = [](void* hearer, sqlite3* handle, int operation, const char* schema, const char* table,
                       sqlite3_int64 rowid, sqlite3_int64 /*new_rowid*/) noexcept {
    if (operation == SQLITE_INSERT) return;
    const auto depth = static_cast<std::size_t>(pre_update_calls().depth(handle));
    static_cast<RowListener*>(hearer)->row_changes(
        {operation == SQLITE_DELETE, schema, table, depth, rowid, handle});
  };
  pre_update_calls().hook(connection.handle(), listener != nullptr ? +hear : nullptr, listener);
}

}  // namespace sqlrun::db
