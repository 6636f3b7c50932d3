#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sqlrun::postgres {

/// The \if blocks that are open in one file.
class Branches {
 public:
  static bool is_branching(std::string_view command);

  /// Follows \if, \elif, \else or \endif, and gives the reason if it is out of place. `condition` is called
  /// only if its value matters.
  std::optional<std::string> follow(std::string_view command, int line,
                                    const std::function<bool()>& condition);

  bool is_skipping() const { return !open_.empty() && !open_.back().is_running; }
  /// The line of the innermost \if that has not ended.
  std::optional<int> open_line() const;

 private:
  struct Block {
    int line = 0;
    bool is_running = false;
    /// No later branch will run.
    bool is_decided = false;
    bool has_else = false;
  };
  std::vector<Block> open_;
};

}  // namespace sqlrun::postgres
