#include "engines/postgres/psql/local_settings.hpp"

#include <fmt/format.h>

#include <utility>
#include <vector>

#include "engines/postgres/psql/variables.hpp"
#include "text/names.hpp"

namespace sqlrun::postgres {

LocalSettings::LocalSettings(Link& link, const Survey& survey)
    : link_(link), followed_(survey.habits.local_settings), session_setters_(survey.session_setters) {}

void LocalSettings::begin() { values_ = read(followed_); }

void LocalSettings::before_statement(Tokens statement, const Habits& habits) {
  followed_.insert(habits.local_settings.begin(), habits.local_settings.end());
  std::set<std::string> unread = followed_;
  std::erase_if(unread, [&](const std::string& name) { return values_.contains(name); });
  values_.merge(read(unread));

  std::set<std::string> lasting = set_for_session(habits);
  if (const auto routine = routine_of(statement); routine && !routine->name.empty()) {
    for (const std::string& name : std::exchange(lasting, {})) session_setters_[name].insert(routine->name);
  }
  std::erase_if(lasting, [&](const std::string& name) { return !followed_.contains(name); });
  in_doubt_ = read(lasting);
}

void LocalSettings::after_statement(Tokens statement) {
  std::set<std::string> names;
  for (const auto& entry : in_doubt_) names.insert(entry.first);
  // A SET in a string or a function may not have run.
  const bool is_certain = statement[0].is("set") || statement[0].is("reset");
  for (const auto& [name, value] : read(names)) {
    if (is_certain || value != in_doubt_.at(name)) values_[name] = value;
  }
}

std::set<std::string> LocalSettings::set_for_session(const Habits& habits) const {
  std::set<std::string> names = habits.session_settings;
  for (const auto& [name, functions] : session_setters_) {
    if (have_one_in_common(habits.calls, functions)) names.insert(name);
  }
  if (!names.contains("all")) return names;
  // RESET ALL leaves the role alone.
  for (const std::string& name : followed_) {
    if (name != "role" && name != "session_authorization") names.insert(name);
  }
  return names;
}

void LocalSettings::commit() {
  std::string sql;
  const auto restore = [&](const std::string& name) {
    const auto found = values_.find(name);
    if (found == values_.end()) return;
    sql += fmt::format(
        "SELECT pg_catalog.set_config({0}, {1}, false) WHERE pg_catalog.current_setting({0}, true) IS "
        "DISTINCT FROM {1};",
        quoted_literal(name), found->second ? quoted_literal(*found->second) : "NULL");
  };
  // These come first, because the local role may not be allowed to set the others.
  restore("session_authorization");
  restore("role");
  for (const auto& entry : values_) {
    if (entry.first != "session_authorization" && entry.first != "role") restore(entry.first);
  }
  if (!sql.empty()) link_.insist(sql);
}

LocalSettings::Values LocalSettings::read(const std::set<std::string>& names) {
  if (names.empty()) return {};
  std::vector<std::string> calls;
  calls.reserve(names.size());
  for (const std::string& name : names) {
    calls.push_back(fmt::format("(pg_catalog.current_setting({}, true))", quoted_literal(name)));
  }
  const Reply reply = link_.insist("VALUES " + text::join(calls));
  auto cell = reply.results.at(0).begin();
  Values values;
  for (const std::string& name : names) values[name] = (cell++)->text;
  return values;
}

}  // namespace sqlrun::postgres
