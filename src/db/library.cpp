#include "db/library.hpp"

#include "db/database.hpp"
#include "db/sqlite.hpp"

namespace sqlrun::db {

std::string_view sqlite_version() { return sqlite3_libversion(); }

bool is_keyword(std::string_view word) {
  return sqlite3_keyword_check(word.data(), static_cast<int>(word.size())) != 0;
}

bool matches_like(const std::string& pattern, const std::string& text) {
  return sqlite3_strlike(pattern.c_str(), text.c_str(), 0) == 0;
}

bool matches_glob(const std::string& pattern, const std::string& text) {
  return sqlite3_strglob(pattern.c_str(), text.c_str()) == 0;
}

// sqlite3_threadsafe() tells only how it was built.
bool allows_threads() {
  const Database probe(":memory:", SQLITE_OPEN_READONLY | SQLITE_OPEN_FULLMUTEX);
  return sqlite3_db_mutex(probe.handle()) != nullptr;
}

}  // namespace sqlrun::db
