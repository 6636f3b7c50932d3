#include "db/interrupter.hpp"

#include <gtest/gtest.h>

#include "db/storage/database_file.hpp"

namespace sqlrun::db {
namespace {

constexpr const char* endless_count =
    "WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT count(*) FROM r";

TEST(Interrupter, StopsAStatementAtItsDeadlineAndNoLaterOne) {
  Database database = open_in_memory();
  Interrupter interrupter(database.handle());
  {
    const Interrupter::Watch watch(interrupter, {.deadline = std::chrono::steady_clock::now()});
    EXPECT_THROW(database.execute(endless_count), SqlError);
  }
  EXPECT_EQ(database.integer("WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r LIMIT 500000) "
                             "SELECT count(*) FROM r"),
            500000);
}

TEST(Interrupter, GoesOnWatchingTheOuterStatement) {
  Database database = open_in_memory();
  Interrupter interrupter(database.handle());
  const std::atomic<bool> stop = true;
  const Interrupter::Watch outer(interrupter, {.stop = &stop});
  { const Interrupter::Watch inner(interrupter, {}); }
  EXPECT_THROW(database.execute(endless_count), SqlError);
}

}  // namespace
}  // namespace sqlrun::db
