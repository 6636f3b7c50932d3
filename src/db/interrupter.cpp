#include "db/interrupter.hpp"

#include <chrono>
#include <utility>

#include "db/sqlite.hpp"

namespace sqlrun::db {

Interrupter::~Interrupter() {
  if (!thread_.joinable()) return;
  {
    const std::scoped_lock lock(mutex_);
    ended_ = true;
  }
  ending_.notify_one();
  thread_.join();
}

Watchdog Interrupter::exchange(const Watchdog& watchdog) {
  const bool can_expire = watchdog.stop != nullptr || watchdog.deadline != Watchdog().deadline;
  if (can_expire && !thread_.joinable()) thread_ = std::thread([this] { keep_watch(); });
  const std::scoped_lock lock(mutex_);
  return std::exchange(watchdog_, watchdog);
}

// An interrupt that comes just as a statement ends does no harm: SQLite forgets it when the next one starts.
void Interrupter::keep_watch() {
  constexpr std::chrono::milliseconds interval{20};
  std::unique_lock lock(mutex_);
  while (!ending_.wait_for(lock, interval, [this] { return ended_; })) {
    if (watchdog_.expired()) sqlite3_interrupt(connection_);
  }
}

}  // namespace sqlrun::db
