#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <random>

namespace sqlrun::invariant {

/// Random choices that are the same on every machine. The standard fixes what mt19937_64 yields, but not
/// what its distributions make of that. Make one choice a statement: the order of arguments is not fixed.
class Random {
 public:
  Random(std::uint64_t seed, std::uint64_t stream) : bits_(seed * 0x9E3779B97F4A7C15 + stream) {}

  /// From 0 to `size` - 1.
  std::size_t below(std::size_t size) { return static_cast<std::size_t>(bits_() % size); }
  bool percent(std::size_t chance) { return below(100) < chance; }
  /// `items` must not be empty.
  template <class Items>
  const auto& one_of(const Items& items) {
    return items[below(std::size(items))];
  }

 private:
  std::mt19937_64 bits_;
};

}  // namespace sqlrun::invariant
