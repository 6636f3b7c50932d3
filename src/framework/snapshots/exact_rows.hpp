#pragma once

#include <optional>

#include "db/value.hpp"
#include "framework/diff/table_diff.hpp"

// Rows as snapshots compare them. Unlike in the other assertions, 1 is not 1.0.

namespace sqlrun::framework {

/// In an order that depends on nothing but their values.
db::Rows sorted_exactly(db::Rows rows);

/// None if they are the same. Both have the same columns.
std::optional<ShownRows> exact_difference(const db::Rows& stored, const db::Rows& actual, bool ordered);

}  // namespace sqlrun::framework
