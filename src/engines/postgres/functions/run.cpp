#include "engines/postgres/functions/run.hpp"

#include "engines/postgres/functions/batch.hpp"
#include "engines/postgres/functions/verdict.hpp"
#include "engines/postgres/server/errors.hpp"

namespace sqlrun::postgres {

Attempt run_in_turn(const FunctionTest& test, Session& session, Turn turn, Seconds timeout) {
  const Batch batch = make_batch(test, turn, session.survey(), timeout);
  Reply reply = session.connection().send(batch.sql, session.watch_test(turn, timeout));
  if (reply.ending == Ending::Finished) {
    if (reply.error) session.undo();
    session.clean_up(test.habits);
  } else {
    session.abandon(reply);
  }
  Attempt attempt{judge(test, batch, reply, timeout), reply.ending,
                  reply.error && blames_others(*reply.error)};
  if (test.habits.changes_role && session.survey().test_schema_access == Survey::Access::Closed) {
    attempt.result.warnings.push_back(
        {.severity = source::Severity::Warning,
         .place = {.file = test.listed.test.file, .line = test.listed.test.line},
         .message = "this test changes its role, and other roles may not use schema test, so test.assert can "
                    "raise insufficient_privilege",
         .hint = "have the schema's owner run GRANT USAGE ON SCHEMA test TO PUBLIC"});
  }
  return attempt;
}

}  // namespace sqlrun::postgres
