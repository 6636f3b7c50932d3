#include "engines/postgres/server/session.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <thread>
#include <utility>
#include <vector>

#include "source/diagnostic.hpp"
#include "text/names.hpp"

namespace sqlrun::postgres {
namespace {

constexpr Seconds for_ever = Seconds::max();
constexpr Seconds housekeeping_patience{60};
constexpr Seconds long_wait{30};
/// Long enough for a server to restart after one of its processes crashed.
constexpr Seconds reconnect_patience{2};
constexpr std::chrono::milliseconds reconnect_interval{100};
constexpr std::chrono::milliseconds lock_check_interval{100};
/// A wait for another test is harmless, as that test will roll back. But it must be given up well within
/// deadlock_timeout, before the server raises an error that a test could catch.
constexpr int most_checks_blocked = 3;

std::string count_settings_sql(const std::set<std::string>& settings) {
  if (settings.empty()) return "";
  std::vector<std::string> names;
  names.reserve(settings.size());
  for (const std::string& name : settings) names.push_back(text::quote_text(name));
  return fmt::format("SELECT count(current_setting(name, true)) FROM unnest(ARRAY[{}]) name",
                     text::join(names));
}

}  // namespace

Session::Session(Target& target, const RunOptions& options)
    : target_(target), stop_(options.stop), listener_(options.on_diagnostic) {
  Connection& connection = connection_.emplace(target.url, watch_for(for_ever, stop_));
  {
    const std::lock_guard lock(target.surveying);
    survey_ = target.survey.lock();
    if (!survey_) {
      // Reading definitions takes locks, so it must not meet another run's test that counts on being alone.
      connection.send(await_turn_sql(Turn::Shared, {}) + "; ROLLBACK", watch_wait());
      Survey survey = survey_database(connection, watch_for(housekeeping_patience, stop_));
      survey.habits.settings.insert(target.habits.settings.begin(), target.habits.settings.end());
      survey.habits.reads_unnamed_setting |= target.habits.reads_unnamed_setting;
      if (options.jobs != 1) survey.draws = count_draws();
      if (connection_) undo();
      target.survey = survey_ = std::make_shared<const Survey>(std::move(survey));
    }
  }
  count_settings_sql_ = count_settings_sql(survey_->habits.settings);
  if (!connection_) reconnect();
  settings_at_start_ = count_known_settings();
}

void Session::await_turn(Turn turn, const Habits& habits) {
  if (habits.marks_session && !is_new_) connection_.reset();
  was_blocked_ = false;
  // The connection may have been closed while it lay idle, which is no fault of this test.
  for (bool retried = false;; retried = true) {
    if (!connection_) reconnect();
    is_new_ = false;
    const Reply reply = connection_->send(await_turn_sql(turn, *survey_), watch_wait());
    if (reply.succeeded()) {
      process_ = std::stoi(reply.results.back().at(0).text.value_or("0"));
      return;
    }
    connection_.reset();
    if (!reply.error) throw Error("The run was interrupted before this test started.");
    if (retried) throw Error("PostgreSQL could not start the test: " + reply.error->message);
  }
}

std::optional<Draws> Session::count_draws() {
  if (!connection_) reconnect();
  std::optional<Draws> draws = postgres::count_draws(*connection_, watch_for(housekeeping_patience, stop_));
  if (!draws) connection_.reset();
  return draws;
}

void Session::reconnect() {
  const Watch patience = watch_for(reconnect_patience, stop_);
  while (why_unreachable_.empty()) {
    try {
      connection_.emplace(target_.url, watch_for(for_ever, stop_));
      is_new_ = true;
      return;
    } catch (const Error& error) {
      if (patience()) why_unreachable_ = error.what();
      std::this_thread::sleep_for(reconnect_interval);
    }
  }
  throw Error(why_unreachable_);
}

Watch Session::watch_wait() {
  return [this, patience = watch_for(long_wait, stop_)]() -> std::optional<Ending> {
    const std::optional<Ending> ending = patience();
    if (ending != Ending::TimedOut) return ending;
    if (!std::exchange(explained_wait_, true)) {
      source::tell(listener_, source::Severity::Warning,
                   "still waiting for another test, of this or another sqlrun, to finish with the database");
    }
    return std::nullopt;
  };
}

Watch Session::watch_test(Turn turn, Seconds timeout) {
  Watch limits = watch_for(timeout, stop_);
  if (turn != Turn::Shared) return limits;
  return [this, limits, checked = Clock::now(), blocked = 0]() mutable -> std::optional<Ending> {
    if (Clock::now() - checked >= lock_check_interval) {
      blocked = target_.overseer.may_be_blocked(process_, listener_) ? blocked + 1 : 0;
      was_blocked_ |= blocked > 0;
      if (blocked >= most_checks_blocked) return Ending::Blocked;
      checked = Clock::now();
    }
    return limits();
  };
}

/// The connection is not used again, as a cancellation can arrive late and hit the next test.
void Session::abandon(Reply& reply) {
  if (reply.ending != Ending::Lost && !connection_->cancel(reply))
    target_.overseer.terminate(process_, listener_);
  connection_.reset();
}

void Session::undo() {
  if (!connection_->send(undo_sql(), watch_for(housekeeping_patience, stop_)).succeeded())
    connection_.reset();
}

void Session::clean_up(const Habits& habits) {
  const Habits& known = survey_->habits;
  const bool may_hide_setting =
      !std::ranges::includes(known.settings, habits.settings) ||
      ((habits.writes_unnamed_setting || known.writes_unnamed_setting) && known.reads_unnamed_setting);
  if (may_hide_setting || habits.marks_session || known.marks_session ||
      count_known_settings() != settings_at_start_) {
    connection_.reset();
  }
  // Planning pgTAP's functions again takes a quarter of a small test's time, so it is done only if it could
  // matter.
  const bool must_plan_again = connection_ && (habits.marks_plans || known.marks_plans);
  if (must_plan_again &&
      !connection_->send("DISCARD PLANS", watch_for(housekeeping_patience, stop_)).succeeded()) {
    connection_.reset();
  }
}

/// A setting such as app.user_id is NULL in a new session, but '' once it has been set and rolled back. The
/// server cannot forget it, so a change in this count means that the connection must be replaced.
std::optional<std::string> Session::count_known_settings() {
  if (count_settings_sql_.empty()) return "0";
  if (!connection_) return std::nullopt;
  const Reply reply = connection_->send(count_settings_sql_, watch_for(housekeeping_patience, stop_));
  return reply.succeeded() ? reply.results.at(0).at(0).text : std::nullopt;
}

}  // namespace sqlrun::postgres
