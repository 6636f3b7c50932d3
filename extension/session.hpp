#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "call.hpp"
#include "db/database.hpp"
#include "results/rows.hpp"

namespace sqlrun::extension {

/// What the extension remembers for one connection. sqlrun() and sqlrun_results share it.
struct Session {
  /// For RunFailed, RunNew and Report. Null until the first call.
  std::shared_ptr<db::Database> stored;
  std::vector<results::StoredResult> last_results;
  std::optional<Answer> hidden_answer;
  bool is_in_a_call = false;
};

/// A copy for SQLite to keep with a function or module, and how SQLite lets go of it.
inline void* share(const std::shared_ptr<Session>& session) { return new std::shared_ptr<Session>(session); }
inline void release(void* shared) { delete static_cast<std::shared_ptr<Session>*>(shared); }
inline Session& session_in(void* shared) { return **static_cast<std::shared_ptr<Session>*>(shared); }

}  // namespace sqlrun::extension
