#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sqlrun::postgres {

/// A call that an error's context names.
struct Frame {
  std::string schema;  ///< Empty if the search path finds the function.
  std::string name;    ///< Empty for a DO block.
  std::vector<std::string> parameter_types;
  /// Counted from the line on which its body opens. 0 for a SQL function, which has no lines.
  int line = 0;

  /// "shop.sell() line 3"
  std::string shown() const;
};

/// Innermost first.
std::vector<Frame> frames_of(std::string_view context);

}  // namespace sqlrun::postgres
