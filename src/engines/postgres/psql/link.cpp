#include "engines/postgres/psql/link.hpp"

#include "engines/postgres/server/errors.hpp"

namespace sqlrun::postgres {
namespace {

Reply finished(Reply reply) {
  if (reply.ending != Ending::Finished) throw CutShort{std::move(reply)};
  return reply;
}

}  // namespace

Reply Link::execute(const std::string& statement, const CopySource& rows) {
  if (!connection_.is_in_transaction())
    throw Refusal{"The test's transaction has ended, so nothing more is run."};
  return finished(connection_.execute(statement, watch_, rows));
}

Reply Link::attempt(const std::string& sql) { return finished(connection_.send(sql, watch_)); }

Reply Link::insist(const std::string& sql) {
  Reply reply = attempt(sql);
  if (reply.error)
    throw Refusal{"While keeping the script inside one transaction: " + message_of(*reply.error)};
  return reply;
}

void Link::check_watch() const {
  if (const std::optional<Ending> ending = watch_()) throw CutShort{{.ending = *ending}};
}

}  // namespace sqlrun::postgres
