#pragma once

#include <map>
#include <string>

#include "engines/postgres/code/habits.hpp"
#include "engines/postgres/psql/link.hpp"

// What a COMMIT does besides committing.

namespace sqlrun::postgres {

/// Fires the deferred constraints and triggers, puts each back in the mode that it was declared with, and
/// closes the cursors that are not WITH HOLD. The reply's error is the commit's.
Reply settle_transaction(Link& link);

/// Drops or empties those that exist and were created to be.
void settle_temporary_tables(Link& link, const std::map<std::string, OnCommit>& tables);

}  // namespace sqlrun::postgres
