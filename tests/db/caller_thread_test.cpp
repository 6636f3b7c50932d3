#include "db/host/caller_thread.hpp"

#include <gtest/gtest.h>

#include <stdexcept>
#include <thread>

namespace sqlrun::db {
namespace {

TEST(CallerThread, DoesEachRequestOnItsOwnThread) {
  CallerThread caller;
  int done_here = 0;
  const auto count = [&, here = std::this_thread::get_id()] {
    done_here += std::this_thread::get_id() == here ? 1 : 0;
  };
  const auto ask_often = [&] {
    for (int i = 0; i < 300; ++i) caller.ask(count);
  };
  std::thread command([&] {
    std::thread worker(ask_often);
    ask_often();
    EXPECT_THROW(caller.ask([] { throw std::runtime_error("refused"); }), std::runtime_error);
    worker.join();
    caller.dismiss();
  });
  caller.serve([] {});
  command.join();
  EXPECT_EQ(done_here, 600);
}

TEST(CallerThread, LooksAroundWhenNothingIsAsked) {
  CallerThread caller;
  int looks = 0;
  caller.serve([&] {
    if (++looks == 2) caller.dismiss();
  });
  EXPECT_EQ(looks, 2);
}

}  // namespace
}  // namespace sqlrun::db
