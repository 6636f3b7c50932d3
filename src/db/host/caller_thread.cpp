#include "db/host/caller_thread.hpp"

#include <chrono>
#include <utility>

namespace sqlrun::db {
namespace {

constexpr std::chrono::milliseconds longest_sleep{25};
constexpr std::chrono::microseconds longest_spin{20};

}  // namespace

void CallerThread::announce(State state) {
  {
    const std::scoped_lock lock(sleep_);
    state_ = state;
  }
  changed_.notify_all();
}

bool CallerThread::await(const std::function<bool(State)>& is_wanted) {
  // A query may call a function for each row, and sleeping and waking would cost many times what the call
  // does. Yielding is no better: on a busy machine it gives away a whole time slice.
  const auto give_up_at = std::chrono::steady_clock::now() + longest_spin;
  while (has_spare_core_ && std::chrono::steady_clock::now() < give_up_at) {
    if (is_wanted(state_)) return true;
  }
  std::unique_lock lock(sleep_);
  return changed_.wait_for(lock, longest_sleep, [&] { return is_wanted(state_); });
}

void CallerThread::ask(const std::function<void()>& work) {
  const std::scoped_lock my_turn(turn_);
  work_ = &work;
  announce(State::Asked);
  while (!await([](State state) { return state == State::Answered; })) continue;
  state_ = State::Idle;
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void CallerThread::dismiss() {
  const std::scoped_lock my_turn(turn_);
  announce(State::Dismissed);
}

void CallerThread::serve(const std::function<void()>& now_and_then) {
  auto last_time = std::chrono::steady_clock::now();
  while (state_ != State::Dismissed) {
    await([](State state) { return state == State::Asked || state == State::Dismissed; });
    if (state_ == State::Asked) {
      try {
        (*work_)();
      } catch (...) {
        failure_ = std::current_exception();
      }
      announce(State::Answered);
    }
    if (std::chrono::steady_clock::now() - last_time < longest_sleep) continue;
    now_and_then();
    last_time = std::chrono::steady_clock::now();
  }
}

}  // namespace sqlrun::db
