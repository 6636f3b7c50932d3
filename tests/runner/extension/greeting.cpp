// A SQLite extension for the tests of --load.

#include <sqlite3ext.h>

SQLITE_EXTENSION_INIT1

extern "C" [[gnu::visibility("default")]] int sqlite3_greeting_init(sqlite3* connection, char** /*error*/,
                                                                    const sqlite3_api_routines* api) {
  SQLITE_EXTENSION_INIT2(api)
  const auto greeting = [](sqlite3_context* context, int, sqlite3_value**) {
    sqlite3_result_text(context, "real", -1, SQLITE_STATIC);
  };
  return sqlite3_create_function(connection, "greeting", 0, SQLITE_UTF8, nullptr, greeting, nullptr, nullptr);
}
