#include "db/host/host.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "db/library.hpp"
#include "db/messages.hpp"
#include "db/sql_error.hpp"
#include "sqlrun/error.hpp"
#include "text/names.hpp"

namespace sqlrun::db {

void Host::serve() {
  // A SQLite without threads may not be used here while the command's thread is using it.
  const bool may_look = allows_threads();
  caller_.serve([&] {
    if (may_look && !interrupted_ && connection_.is_interrupted()) interrupted_ = true;
  });
}

void Host::look_around() {
  try {
    caller_.ask([&] {
      files_ = files_of(connection_);
      inventory_ = take_inventory(connection_);
    });
  } catch (const SqlError& error) {
    if (error.code() == code::notadb)
      throw Error(fmt::format("Cannot read the connection's database: {}", encryption_advice));
    throw Error(
        fmt::format("Cannot list the connection's databases and functions: {}. If it has an authorizer or a "
                    "progress handler, remove that for the call.",
                    error.what()));
  }
}

bool Host::has_open(const std::filesystem::path& file) const {
  std::error_code ignored;
  for (const std::filesystem::path& database : files_) {
    for (const char* ending : {"", "-wal", "-shm", "-journal"}) {
      const std::filesystem::path part = database.native() + ending;
      if (equivalent(file, part, ignored) || weakly_canonical(absolute(file, ignored), ignored) == part)
        return true;
    }
  }
  return false;
}

void Host::copy_databases() {
  caller_.ask([&] { copy_ = db::copy_databases(connection_); });
}

template <class Call>
Value Host::ask(Call call) {
  Value result;
  const auto make_the_call = [&] {
    try {
      result = call();
    } catch (const SqlError& error) {
      if (error.phase() == SqlError::Phase::Interrupted) interrupted_ = true;
      if (*error.what() == '\0') wordless_failure_ = std::move(call);
      throw;
    }
  };
  caller_.ask(std::cref(make_the_call));
  return result;
}

Value Host::call(const std::string& function, std::vector<Value> arguments) {
  std::string query = "SELECT " + text::quote_name(function) + "(";
  for (std::size_t i = 0; i < arguments.size(); ++i) query += i == 0 ? "?" : ", ?";
  query += ')';
  return ask([this, query = std::move(query), arguments = std::move(arguments)] {
    return connection_.scalar(query, arguments);
  });
}

Value Host::aggregate(const std::string& function, ArgumentRows rows, std::size_t arguments) {
  return ask([this, function, rows = std::move(rows), arguments] {
    return connection_.aggregate(function, rows, arguments);
  });
}

bool Host::repeat_wordless_failure() {
  if (!wordless_failure_) return false;
  try {
    wordless_failure_();
  } catch (const SqlError&) {
    return true;
  }
  return true;
}

int Host::compare(const std::string& collation, std::string_view a, std::string_view b) noexcept {
  int order = 0;
  const auto ask_the_host = [&] {
    try {
      const std::array<Value, 2> texts{std::string(a), std::string(b)};
      order = static_cast<int>(std::get<std::int64_t>(connection_.scalar(comparison_in(collation), texts)));
    } catch (const std::exception& error) {
      failed_comparison_ = fmt::format("The connection's collation {} failed: {}", collation, error.what());
    }
  };
  caller_.ask(std::cref(ask_the_host));
  return order;
}

std::string advice_on_host(const Settings& settings, std::string_view message) {
  if (!settings.host) return "";
  if (is_missing_tokenizer(message)) {
    return "A tokenizer cannot be passed on from the connection to the tests' copies. If an extension has "
           "it, "
           "add --load EXTENSION.";
  }
  const std::optional<Lack> lack = lack_in(message);
  const bool lacks_module = lack && lack->kind == Lack::Kind::Module;
  const std::string name = lacks_module ? lack->name : std::string(missing_table(message).value_or(""));
  const auto is_it = [&](const std::string& module) { return text::same_name(module, name); };
  if (std::ranges::none_of(settings.host->inventory().modules, is_it)) return "";
  return fmt::format(
      "{0} is a module of the connection's, and a module cannot be passed on to the tests' copies. If it "
      "comes from a loadable extension, add --load EXTENSION.{1}",
      name,
      lacks_module ? fmt::format(" Or stand in for it with CREATE MODULE {} AS TABLE;", name)
                   : " Or write the query without it.");
}

}  // namespace sqlrun::db
