#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "db/value.hpp"
#include "text/names.hpp"

namespace sqlrun::invariant {

/// The literals that SQL compares each column or variable with. Faults gather at them, as in `qty >= 100`.
/// It goes by names alone, since a value that was meant for another table does no harm.
class Thresholds {
 public:
  /// A statement, a definition or an expression.
  void read(std::string_view sql);
  std::span<const db::Value> of(std::string_view name) const;

 private:
  text::NameMap<std::vector<db::Value>> by_name_;
};

}  // namespace sqlrun::invariant
