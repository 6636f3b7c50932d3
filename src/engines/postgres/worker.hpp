#pragma once

#include <memory>
#include <mutex>
#include <shared_mutex>
#include <vector>

#include "engines/postgres/discovery.hpp"
#include "engines/postgres/server/session.hpp"
#include "run/engine.hpp"

namespace sqlrun::postgres {

/// How the workers of one run take turns. The server's lock would nearly be enough, but it hands each turn to
/// another process, whose caches are cold, while a mutex tends to stay with one worker.
struct Turns {
  /// Held while waiting for `room`, so that tests which share cannot keep out for ever one that does not.
  std::mutex door;
  std::shared_mutex room;
};

/// A worker that runs each test beside others if it can, and again alone if they may have disturbed it. All
/// the arguments must outlive it. Throws sqlrun::Error if it cannot connect.
std::unique_ptr<run::Worker> make_worker(const std::vector<Test>& tests, Target& target, Turns& turns,
                                         const RunOptions& options);

}  // namespace sqlrun::postgres
