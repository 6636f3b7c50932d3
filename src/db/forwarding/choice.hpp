#pragma once

#include <filesystem>

struct sqlite3_api_routines;

// The program and the loadable extension link no SQLite. They link this folder instead, which passes each
// call on to a SQLite that is chosen at run time, once. The C++ library does not use it: an application that
// links that brings its own SQLite.

namespace sqlrun::db {

/// Opens a libsqlite3, and tunes it for parallel workers. Empty: the system's. Throws sqlrun::Error if it is
/// no SQLite, is too old or lacks a part, and then another may be tried.
void use_library(const std::filesystem::path& library);

/// Uses the SQLite that loaded the extension. Any thread may call it, any number of times. Throws
/// sqlrun::Error if that SQLite is too old or lacks a part, or if another one in this process came first.
void use_host_api(const sqlite3_api_routines& api);

}  // namespace sqlrun::db
