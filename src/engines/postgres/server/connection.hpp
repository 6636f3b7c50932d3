#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "engines/postgres/code/tokens.hpp"
#include "engines/postgres/server/reply.hpp"

struct pg_conn;

namespace sqlrun::postgres {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

/// Called many times a second while a reply is awaited. It ends the wait by returning a reason.
using Watch = std::function<std::optional<Ending>()>;

/// Ends a wait after `limit` from now, or once `stop` (which may be null) is set.
Watch watch_for(Seconds limit, const std::atomic<bool>* stop);

/// Gives all the rows for a COPY FROM STDIN, once the server asks for them.
using CopySource = std::function<std::string_view()>;

/// A libpq connection whose every wait can be ended.
class Connection {
 public:
  /// Throws sqlrun::Error if it cannot connect, or `watch` ends the wait.
  Connection(const std::string& url, const Watch& watch);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  /// Sends any number of statements in one round trip. Unless the reply is Finished, the connection is good
  /// for nothing more but cancel().
  Reply send(const std::string& sql, const Watch& watch);

  /// Like send(), but the server refuses text that holds more than one statement.
  Reply execute(const std::string& statement, const Watch& watch, const CopySource& rows);

  /// Cancels what send() left running, and adds the rest of its answer to `reply`. False if it still runs.
  bool cancel(Reply& reply);

  bool is_in_transaction() const;
  Backslash backslash() const;
  /// The database, user, server and so on, under the names of psql's variables.
  std::map<std::string, std::string> facts() const;

 private:
  struct Request {
    std::string_view statement;
    CopySource rows;
  };

  Reply await_reply(bool sent, const Request& request, const Watch& watch);
  Ending receive(Reply& reply, const Request& request, const Watch& watch);
  /// Takes the results that have come in. True after the last.
  bool take_results(Reply& reply, const Request& request);
  Ending lose(Reply& reply);

  std::string notices_;
  std::shared_ptr<pg_conn> handle_;
};

}  // namespace sqlrun::postgres
