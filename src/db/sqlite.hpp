#pragma once

// The one way in to SQLite. Only src/db includes this header, and no other file of src/ includes SQLite's or
// SQLiteCpp's own. db/forwarding/ decides which SQLite the program and the extension reach through it.

#include <SQLiteCpp/Backup.h>
#include <SQLiteCpp/Column.h>
#include <SQLiteCpp/Database.h>
#include <SQLiteCpp/Statement.h>
#include <sqlite3.h>

// For the type of the extension API's table. SQLITE_CORE keeps its macros from renaming the functions.
#define SQLITE_CORE
#include <sqlite3ext.h>
#undef SQLITE_CORE
