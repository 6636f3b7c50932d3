#pragma once

#include <memory>

#include "session.hpp"

namespace sqlrun::extension {

/// Gives the connection the table sqlrun_results, which is in no schema. Returns SQLite's result code.
int define_results_table(sqlite3* connection, const std::shared_ptr<Session>& session);

}  // namespace sqlrun::extension
