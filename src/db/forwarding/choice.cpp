#include "db/forwarding/choice.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <memory>
#include <mutex>
#include <string>
#include <string_view>

#include "db/forwarding/functions.hpp"
#include "sqlrun/error.hpp"

namespace sqlrun::db {
namespace {

constexpr int oldest_release = 3'038'000;

/// `subject` names the SQLite at the start of a sentence.
void require_recent(const sqlite3_api_routines& api, std::string_view subject) {
  if (api.libversion_number() >= oldest_release) return;
  throw Error(fmt::format("{} is SQLite {}, and sqlrun needs 3.38 or later. Use a newer one.", subject,
                          api.libversion()));
}

[[noreturn]] void refuse_for_lack_of(std::string_view function, std::string_view subject) {
  const bool is_metadata = function.starts_with("sqlite3_column_") && function.ends_with("_name");
  throw Error(fmt::format(
      "{} lacks {}, which sqlrun needs. Use a SQLite built {}.", subject, function,
      is_metadata ? "with SQLITE_ENABLE_COLUMN_METADATA" : "without the SQLITE_OMIT option that removes it"));
}

void require_whole(const sqlite3_api_routines& api, std::string_view subject) {
#define REQUIRE(name, member, count) \
  if (api.member == nullptr) refuse_for_lack_of("sqlite3_" #name, subject);
  SQLRUN_NEEDED_SQLITE_FUNCTIONS(REQUIRE)
#undef REQUIRE
  for (const char* option :
       {"OMIT_INTROSPECTION_PRAGMAS", "OMIT_SCHEMA_PRAGMAS", "OMIT_EXPLAIN", "OMIT_JSON"}) {
    if (api.compileoption_used(option) == 0) continue;
    throw Error(fmt::format("{} was built with SQLITE_{}, and sqlrun needs that part. Use another build.",
                            subject, option));
  }
}

using OpenLibrary = std::unique_ptr<void, int (*)(void*)>;

/// Extensions that are loaded later may expect to find SQLite's symbols, so they are global.
OpenLibrary open_library(const std::string& name) {
  return {dlopen(name.c_str(), RTLD_LAZY | RTLD_GLOBAL), dlclose};
}

OpenLibrary open_system_library() {
  if (OpenLibrary library = open_library(SQLRUN_SQLITE_LIBRARY)) return library;
  const std::string reason = dlerror();
  // The Python and npm packages put one beside the program, for a machine that has none.
  if (OpenLibrary library = open_library("$ORIGIN/libsqlite3.so.0")) return library;
  throw Error(fmt::format("Cannot load SQLite: {}. Install it, or name one with --sqlite LIBRARY.", reason));
}

OpenLibrary open_named_library(const std::filesystem::path& path) {
  std::error_code ignored;
  // Without a folder in its name, the system would look for it among its libraries only.
  const bool is_there = std::filesystem::exists(path, ignored);
  if (OpenLibrary library = open_library(is_there ? std::filesystem::absolute(path) : path)) return library;
  throw Error(fmt::format("--sqlite: cannot load '{}': {}. Name a shared library, such as libsqlite3.so.0.",
                          path.string(), dlerror()));
}

template <class Function>
void look_up(const OpenLibrary& library, const char* name, Function*& function) {
  function = reinterpret_cast<Function*>(dlsym(library.get(), name));
}

}  // namespace

void use_library(const std::filesystem::path& library) {
  OpenLibrary opened = library.empty() ? open_system_library() : open_named_library(library);
  const std::string subject =
      library.empty() ? "The system's library" : fmt::format("--sqlite: '{}'", library.string());
  sqlite3_api_routines api{};
#define LOOK_UP(name, member, count) look_up(opened, "sqlite3_" #name, api.member);
  SQLRUN_NEEDED_SQLITE_FUNCTIONS(LOOK_UP)
  SQLRUN_OPTIONAL_SQLITE_FUNCTIONS(LOOK_UP)
#undef LOOK_UP
  if (api.libversion == nullptr || api.libversion_number == nullptr)
    throw Error(fmt::format("{} is not SQLite. Name a library such as libsqlite3.so.0.", subject));
  require_recent(api, subject);
  require_whole(api, subject);

  // Memory statistics take a lock on every allocation, which workers would queue for.
  decltype(sqlite3_config)* configure = nullptr;
  look_up(opened, "sqlite3_config", configure);
  if (configure != nullptr) configure(SQLITE_CONFIG_MEMSTATUS, 0);
  forwarding_table = api;
  static_cast<void>(opened.release());  // It is in use until the process ends.
}

void use_host_api(const sqlite3_api_routines& api) {
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  if (forwarding_table.libversion == api.libversion) return;
  if (forwarding_table.libversion != nullptr) {
    throw Error(fmt::format(
        "This process has two SQLites, and sqlrun already uses the other one ({}). For this one, load a copy "
        "of sqlrun.so from another folder.",
        forwarding_table.libversion()));
  }
  // An older release has a shorter table, so nothing else may be read before this.
  require_recent(api, "The host's library");
  require_whole(api, "The host's SQLite");
#define COPY(name, member, count) forwarding_table.member = api.member;
  SQLRUN_NEEDED_SQLITE_FUNCTIONS(COPY)
  SQLRUN_OPTIONAL_SQLITE_FUNCTIONS(COPY)
#undef COPY
}

}  // namespace sqlrun::db
