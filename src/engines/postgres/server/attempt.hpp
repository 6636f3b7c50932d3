#pragma once

#include "engines/postgres/server/reply.hpp"
#include "sqlrun/result.hpp"

namespace sqlrun::postgres {

/// One run of a test of any form.
struct Attempt {
  TestResult result;
  Ending ending = Ending::Finished;
  /// It ended in an error of a kind that another session causes.
  bool blames_others = false;
};

}  // namespace sqlrun::postgres
