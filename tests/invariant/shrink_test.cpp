#include "invariant/shrink.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <stdexcept>

namespace sqlrun::invariant {
namespace {

class Shrinking : public ::testing::Test {
 protected:
  Steps inserts_of(std::initializer_list<std::int64_t> numbers) const {
    Steps steps;
    for (const std::int64_t number : numbers)
      steps.push_back({.target = "t", .values = {{"n", number, &numbers_}}});
    return steps;
  }

  /// A replay that fails if the numbers meet the condition.
  template <class Condition>
  static Replay failing_if(Condition condition) {
    return [condition](Steps steps) -> std::optional<Steps> {
      std::vector<std::int64_t> numbers;
      for (const Step& step : steps) numbers.push_back(std::get<std::int64_t>(step.values[0].value));
      if (!condition(numbers)) return std::nullopt;
      return steps;
    };
  }

  Domain numbers_{{std::int64_t{0}, std::int64_t{1}, std::int64_t{2}}};
};

TEST_F(Shrinking, DropsStepsAndFindsAThreshold) {
  Steps steps = inserts_of({5, 80'000, -3, 9, 4'000});
  shrink(steps, failing_if([](const auto& numbers) { return std::ranges::max(numbers) >= 1'234; }));
  EXPECT_EQ(lines_of(steps), lines_of(inserts_of({1'234})));
}

TEST_F(Shrinking, ChangesEqualValuesTogether) {
  Steps steps = inserts_of({7, 500, 500, 8});
  shrink(steps, failing_if([](const auto& numbers) {
           return std::ranges::adjacent_find(numbers) != numbers.end();
         }));
  EXPECT_EQ(lines_of(steps), lines_of(inserts_of({0, 0})));
}

TEST_F(Shrinking, PutsTheSimplestValueFirst) {
  Steps steps = inserts_of({1, 0});
  shrink(steps,
         failing_if([](const auto& numbers) { return numbers.size() == 2 && numbers[0] != numbers[1]; }));
  EXPECT_EQ(lines_of(steps), lines_of(inserts_of({0, 1})));
}

TEST_F(Shrinking, KeepsTheBestSoFarWhenItIsInterrupted) {
  Steps steps = inserts_of({1, 2, 3, 4});
  const Replay once = [done = false](Steps fewer) mutable -> std::optional<Steps> {
    if (std::exchange(done, true)) throw std::runtime_error("out of time");
    return fewer;
  };
  EXPECT_THROW(shrink(steps, once), std::runtime_error);
  EXPECT_EQ(steps.size(), 2);
}

}  // namespace
}  // namespace sqlrun::invariant
