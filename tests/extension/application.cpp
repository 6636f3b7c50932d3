#include "extension/application.hpp"

#include <algorithm>
#include <iterator>

#include "db/conversions.hpp"
#include "support/paths.hpp"
#include "text/names.hpp"

namespace sqlrun::testing {

Application::Application(const std::string& file)
    : database_(file, SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE) {
  sqlite3_db_config(handle(), SQLITE_DBCONFIG_ENABLE_LOAD_EXTENSION, 1, nullptr);
  const std::string extension = sqlrun_program().string() + ".so";
  if (sqlite3_load_extension(handle(), extension.c_str(), nullptr, nullptr) != SQLITE_OK)
    throw std::runtime_error("cannot load " + extension);
}

Application::Said Application::sqlrun(const std::vector<std::string>& words) {
  SQLite::Statement call(database_,
                         "SELECT sqlrun(" + text::join(std::vector<std::string>(words.size(), "?")) + ")");
  for (std::size_t i = 0; i < words.size(); ++i) call.bind(static_cast<int>(i) + 1, words[i]);
  const int status = call.tryExecuteStep();
  if (status == SQLITE_ROW) return {SQLITE_OK, call.getColumn(0).getString()};
  return {status, database_.getErrorMsg()};
}

Application::Said Application::run(const std::string& source, std::vector<std::string> options) {
  options.insert(options.begin(), {"RunAll", folder.write("tests.sql", source)});
  return sqlrun(options);
}

std::string Application::query(const std::string& sql) {
  std::vector<std::string> values;
  for (SQLite::Statement rows(database_, sql); rows.executeStep();) {
    for (int i = 0; i < rows.getColumnCount(); ++i) values.push_back(rows.getColumn(i).getString());
  }
  return text::join(values, "|");
}

void Application::define(const std::string& name, int arity, std::function<db::Value(db::Parameters)> body,
                         int flags) {
  using Body = decltype(body);
  const auto call = [](sqlite3_context* context, int count, sqlite3_value** arguments) {
    std::vector<db::Value> values;
    std::transform(arguments, arguments + count, std::back_inserter(values), db::argument_value);
    try {
      db::set_result(context, (*static_cast<Body*>(sqlite3_user_data(context)))(values));
    } catch (const std::exception& error) {
      sqlite3_result_error(context, error.what(), -1);
    }
  };
  sqlite3_create_function_v2(handle(), name.c_str(), arity, SQLITE_UTF8 | flags, new Body(std::move(body)),
                             call, nullptr, nullptr, [](void* owned) { delete static_cast<Body*>(owned); });
}

}  // namespace sqlrun::testing
