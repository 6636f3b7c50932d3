#include "engines/postgres/psql/local_settings.hpp"

#include <fmt/format.h>

#include <vector>

#include "engines/postgres/psql/variables.hpp"
#include "text/names.hpp"

namespace sqlrun::postgres {

LocalSettings::LocalSettings(Link& link, const Survey& survey)
    : link_(link), followed_(survey.habits.local_settings), session_setters_(survey.session_setters) {}

void LocalSettings::begin() {
  values_.clear();
  read(followed_);
}

void LocalSettings::before_statement(const Habits& habits) {
  followed_.insert(habits.local_settings.begin(), habits.local_settings.end());
  std::set<std::string> unread = followed_;
  std::erase_if(unread, [&](const std::string& name) { return values_.contains(name); });
  read(unread);
}

void LocalSettings::after_statement(Tokens statement, const Habits& habits) {
  std::set<std::string> lasting = habits.session_settings;
  for (const std::string& function : habits.calls) {
    const auto setter = session_setters_.find(function);
    if (setter != session_setters_.end()) lasting.insert(setter->second.begin(), setter->second.end());
  }
  if (const auto routine = routine_of(statement); routine && !routine->name.empty()) {
    session_setters_[routine->name] = std::move(lasting);
    return;
  }
  // RESET ALL leaves the role alone.
  if (lasting.contains("all")) {
    for (const std::string& name : followed_) {
      if (name != "role" && name != "session_authorization") lasting.insert(name);
    }
  }
  std::erase_if(lasting, [&](const std::string& name) { return !followed_.contains(name); });
  read(lasting);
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

void LocalSettings::roll_back_to(const Values& values) { values_ = values; }

void LocalSettings::read(const std::set<std::string>& names) {
  if (names.empty()) return;
  std::vector<std::string> calls;
  calls.reserve(names.size());
  for (const std::string& name : names) {
    calls.push_back(fmt::format("(pg_catalog.current_setting({}, true))", quoted_literal(name)));
  }
  const Reply reply = link_.insist("VALUES " + text::join(calls));
  auto cell = reply.results.at(0).begin();
  for (const std::string& name : names) values_[name] = (cell++)->text;
}

}  // namespace sqlrun::postgres
