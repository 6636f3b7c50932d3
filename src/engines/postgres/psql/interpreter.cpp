#include "engines/postgres/psql/interpreter.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engines/postgres/server/errors.hpp"

namespace sqlrun::postgres {
namespace {

std::string unaligned(const Reply& reply) {
  std::string text = reply.copied;
  if (reply.results.empty() || reply.columns.empty()) return text;
  std::size_t count = 0;
  for (const Cell& cell : reply.results.back()) {
    text += cell.text.value_or("");
    text += ++count % reply.columns.size() == 0 ? '\n' : '|';
  }
  return text;
}

int line_at_fault(const Query& query, const ServerError& error) {
  const std::string_view before = std::string_view(query.text).substr(0, error.statement_offset.value_or(0));
  return std::min(query.first_line + static_cast<int>(std::ranges::count(before, '\n')), query.last_line);
}

}  // namespace

Interpreter::Interpreter(Link& link, const Survey& survey, Variables variables, Streams streams)
    : link_(link),
      transactions_(link, survey),
      variables_(std::move(variables)),
      streams_(std::move(streams)) {
  for (const auto& [name, value] : link.connection().facts()) variables_.put(name, value);
  // A script that asks for psql's version gets that of the server which it is meant to match.
  variables_.put("VERSION_NAME", *variables_.find("SERVER_VERSION_NAME"));
  variables_.put("VERSION_NUM", *variables_.find("SERVER_VERSION_NUM"));
  starting_variables_ = variables_;
}

void Interpreter::start_again() {
  transactions_.end_session();
  files_.clear();
  variables_ = starting_variables_;
  drops_rows_ = false;
}

std::vector<CallSite> Interpreter::sites() const {
  std::vector<CallSite> sites;
  for (auto open = files_.rbegin(); open != files_.rend(); ++open) {
    const int line = std::max(open->line, 1);
    sites.push_back({"", open->file->path(), line, std::string(open->file->line_text(line))});
  }
  return sites;
}

void Interpreter::run(source::FilePtr file) {
  // If something is thrown the file stays open, for sites().
  OpenFile& open = files_.emplace_back(std::move(file), variables_);
  while (!open.has_quit) {
    link_.check_watch();
    const Scanner::Stop stop = open.scanner.scan(link_.connection().backslash());
    if (stop == Scanner::Stop::End) break;
    if (stop == Scanner::Stop::Semicolon) {
      print(send(next_query()));
    } else {
      open.line = open.scanner.line();
      obey(open.scanner.take_command());
    }
  }
  if (const Query last = open.scanner.take_query(); !last.text.empty() && !open.branches.is_skipping())
    print(send(last));
  if (const std::optional<int> line = open.branches.open_line(); line && !open.has_quit) {
    open.line = *line;
    fail("This \\if has no \\endif in its file.");
  }
  files_.pop_back();
}

Query Interpreter::next_query() {
  if (Query query = current().scanner.take_query(); !query.text.empty())
    current().previous = std::move(query);
  return current().previous;
}

Answer Interpreter::send(const Query& query, const CopySource& rows) {
  if (query.text.empty()) return {};
  current().line = query.first_line;
  // An error that ends the script needs no savepoint to survive it.
  const Transactions::Manner manner{
      .autocommit = variables_.is_on("AUTOCOMMIT"),
      .survives_errors = variables_.is_on("ON_ERROR_ROLLBACK") && !variables_.is_on("ON_ERROR_STOP")};
  Answer answer = transactions_.run(
      query.text, manner, rows ? rows : [this] { return current().scanner.take_rows(); });
  streams_.err(answer.notices);

  const bool has_count = !answer.error && !answer.replies.empty() && !answer.replies.back().row_count.empty();
  variables_.put("ROW_COUNT", has_count ? answer.replies.back().row_count : "0");
  variables_.put("ERROR", answer.error ? "true" : "false");
  variables_.put("SQLSTATE", answer.error ? answer.error->sqlstate : "00000");
  if (answer.error) {
    variables_.put("LAST_ERROR_SQLSTATE", answer.error->sqlstate);
    variables_.put("LAST_ERROR_MESSAGE", answer.error->message);
    print(answer);
    answer.replies.clear();
    current().line = line_at_fault(query, *answer.error);
    fail(*answer.error);
  }
  return answer;
}

void Interpreter::print(const Answer& answer) {
  if (drops_rows_) return;
  for (const Reply& reply : answer.replies) streams_.out(unaligned(reply));
}

void Interpreter::fail(ServerError error) {
  if (variables_.is_on("ON_ERROR_STOP")) throw ScriptError{std::move(error)};
  if (error.sqlstate.empty()) current().scanner.drop_rest_of_line();
  streams_.err(fmt::format("{}:{}: ERROR: {}\n", current().file->path(), current().line, message_of(error)));
}

}  // namespace sqlrun::postgres
