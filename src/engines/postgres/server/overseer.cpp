#include "engines/postgres/server/overseer.hpp"

#include <fmt/format.h>

#include "source/diagnostic.hpp"

namespace sqlrun::postgres {

bool Overseer::may_be_blocked(int process, const DiagnosticListener& listener) {
  return !answers(fmt::format("SELECT pg_catalog.pg_blocking_pids({})", process), "{}", listener);
}

void Overseer::terminate(int process, const DiagnosticListener& listener) {
  if (!answers(fmt::format("SELECT pg_catalog.pg_terminate_backend({})", process), "t", listener)) {
    source::tell(
        listener, source::Severity::Warning,
        fmt::format("PostgreSQL's process {} could not be ended, and may still be running a test", process));
  }
}

bool Overseer::answers(const std::string& query, const std::string& value,
                       const DiagnosticListener& listener) {
  const std::lock_guard lock(mutex_);
  const Watch patience = watch_for(Seconds(2), nullptr);
  try {
    if (!connection_) connection_.emplace(url_, patience);
  } catch (const Error& error) {
    source::tell(listener, source::Severity::Debug, error.what());
    return false;
  }
  const Reply reply = connection_->send(query, patience);
  if (reply.ending != Ending::Finished) connection_.reset();
  return reply.succeeded() && reply.results.at(0).at(0).text == value;
}

}  // namespace sqlrun::postgres
