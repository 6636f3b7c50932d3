#pragma once

#include <array>
#include <memory>

namespace sqlrun::platform {

/// While it lives, this thread's heap has a megabyte free that malloc cannot hand back to the system.
/// Otherwise each test's memory would be handed back, and the next test would ask for it again. The program
/// tunes malloc instead, which the loadable extension may not do.
class HeapRoom {
 public:
  /// Only the top of a heap is handed back, so the room is made below a block that is kept.
  HeapRoom() {
    std::array<std::unique_ptr<Block>, 10> blocks;
    for (std::unique_ptr<Block>& block : blocks) block = std::make_unique<Block>();
    top_ = std::move(blocks.back());
  }

 private:
  /// Small enough to come from the heap, and not from a mapping of its own.
  using Block = std::array<char, 120'000>;
  std::unique_ptr<Block> top_;
};

}  // namespace sqlrun::platform
