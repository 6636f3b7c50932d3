#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "db/connection.hpp"

namespace sqlrun::db {

/// Stops a connection's statement when its watchdog expires, from a thread of its own. It is for a SQLite
/// that was built without the progress callback, as better-sqlite3's is.
class Interrupter {
 public:
  /// The connection must outlive it.
  explicit Interrupter(sqlite3* connection) : connection_(connection) {}
  ~Interrupter();
  Interrupter(const Interrupter&) = delete;
  Interrupter& operator=(const Interrupter&) = delete;

  /// Lives while a statement runs. Statements may nest.
  class Watch {
   public:
    Watch(Interrupter& owner, const Watchdog& watchdog) : owner_(owner), outer_(owner.exchange(watchdog)) {}
    ~Watch() { owner_.exchange(outer_); }
    Watch(const Watch&) = delete;
    Watch& operator=(const Watch&) = delete;

   private:
    Interrupter& owner_;
    Watchdog outer_;
  };

 private:
  Watchdog exchange(const Watchdog& watchdog);
  void keep_watch();

  sqlite3* connection_;
  std::thread thread_;  ///< Started when there is first something to watch.
  std::mutex mutex_;    ///< Guards all below.
  std::condition_variable ending_;
  bool ended_ = false;
  Watchdog watchdog_;
};

}  // namespace sqlrun::db
