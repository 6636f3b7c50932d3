#pragma once

#include <string>
#include <vector>

#include "engines/postgres/functions/suite.hpp"
#include "engines/postgres/server/connection.hpp"
#include "engines/postgres/server/survey.hpp"
#include "engines/postgres/server/turn.hpp"

namespace sqlrun::postgres {

struct Step {
  enum class Kind {
    Prepare,
    Load,
    FindBefore,  ///< Gives the version of the test's function before its file loads, if there is one.
    FindAfter,   ///< The same once the file has loaded, to tell whether it defined the function.
    Call,
    CountPgtap,  ///< Gives how many assertions pgTAP had planned, run and seen fail; or no row.
    CheckConstraints,
    Undo,
  };
  Kind kind = Kind::Prepare;
  /// What a Load step loads.
  const Script* script = nullptr;
  const Statement* statement = nullptr;
};

/// A whole test, from BEGIN to ROLLBACK, as statements for one round trip.
struct Batch {
  std::string sql;
  /// One for each statement of `sql`.
  std::vector<Step> steps;
};

/// Send it after await_turn_sql(). It ends with undo_sql(), which must be sent again if an error stops the
/// batch.
Batch make_batch(const FunctionTest& test, Turn turn, const Survey& survey, Seconds timeout);

/// Whether the test may run beside others. It must not be able to notice them, nor create what they all
/// create: the server makes the second creator of a name wait until the first has rolled back.
bool can_share(const FunctionTest& test, const Survey& survey);

}  // namespace sqlrun::postgres
