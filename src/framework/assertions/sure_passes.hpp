#pragma once

#include "framework/call.hpp"

// Warnings of assertions that pass whatever the database holds.

namespace sqlrun::framework {

/// `AssertRowCount(1, (SELECT count(*) FROM t))`
void warn_of_counted_count(Call& call);

/// `AssertNotNull((SELECT count(*) FROM t))` or `AssertNotNull(EXISTS (...))`
void warn_of_answer_that_is_never_null(Call& call);

enum class Sides { Values, Tables };

/// `AssertEquals(total, total)` or `AssertEqualsTable('expected', 'expected')`
void warn_of_same_sides(Call& call, Sides sides);

}  // namespace sqlrun::framework
