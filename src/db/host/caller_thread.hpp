#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>

#include "platform/system.hpp"

namespace sqlrun::db {

/// The thread that called the extension, as a servant of sqlrun's own threads. The host's connection, and the
/// interpreter behind its functions, may be used only there.
class CallerThread {
 public:
  /// From any other thread: has the caller's thread do `work`, waits for it, and rethrows what it throws.
  void ask(const std::function<void()>& work);
  /// From any other thread: makes serve() return.
  void dismiss();

  /// On the caller's thread: does what is asked until dismissed, and calls `now_and_then`, which must not
  /// throw, many times a second.
  void serve(const std::function<void()>& now_and_then);

 private:
  enum class State { Idle, Asked, Answered, Dismissed };

  void announce(State state);
  /// False if a few hundredths of a second pass first.
  bool await(const std::function<bool(State)>& is_wanted);

  const bool has_spare_core_ = platform::usable_cores() > 1;
  std::mutex turn_;  ///< Held by the thread that is asking.
  const std::function<void()>* work_ = nullptr;
  std::exception_ptr failure_;
  std::atomic<State> state_ = State::Idle;
  std::mutex sleep_;
  std::condition_variable changed_;
};

}  // namespace sqlrun::db
