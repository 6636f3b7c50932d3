#include "db/host/proxies.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <memory>
#include <string>
#include <vector>

#include "db/conversions.hpp"
#include "db/sql_error.hpp"

namespace sqlrun::db {
namespace {

class FunctionProxy {
 public:
  FunctionProxy(Host& host, const HostFunction& function, ProxyRecord record)
      : host_(host), function_(function), record_(record) {}

  static void call(sqlite3_context* context, int count, sqlite3_value** arguments) noexcept {
    FunctionProxy& self = of(context);
    self.guarded(context, [&] {
      set_result(context, self.host_.call(self.function_.name, values_of(count, arguments)));
    });
  }

  // A group's rows go to the host together, so that no aggregate of the host's is ever left half done.
  static void add_row(sqlite3_context* context, int count, sqlite3_value** arguments) noexcept {
    of(context).guarded(context, [&] {
      auto** rows = static_cast<ArgumentRows**>(sqlite3_aggregate_context(context, sizeof(void*)));
      if (rows == nullptr) throw std::bad_alloc();
      if (*rows == nullptr) *rows = std::make_unique<ArgumentRows>().release();  // finish() frees it.
      (*rows)->push_back(values_of(count, arguments));
    });
  }

  /// SQLite calls this for every group that it began, even if the statement fails.
  static void finish(sqlite3_context* context) noexcept {
    auto** kept = static_cast<ArgumentRows**>(sqlite3_aggregate_context(context, 0));
    const std::unique_ptr<ArgumentRows> rows(kept != nullptr ? *kept : nullptr);
    FunctionProxy& self = of(context);
    self.guarded(context, [&] {
      const std::size_t arguments =
          rows && !rows->empty() ? rows->front().size() : std::max(self.function_.arity, 0);
      set_result(context, self.host_.aggregate(self.function_.name, rows ? std::move(*rows) : ArgumentRows(),
                                               arguments));
    });
  }

  // Computing each frame afresh would leave the application's own code for moving a frame untested.
  static void refuse_frame(sqlite3_context* context) noexcept {
    FunctionProxy& self = of(context);
    self.guarded(context, [&] {
      throw SqlError(
          SqlError::Phase::Compile,
          fmt::format("{}() is a window function of the connection's, and a window's frame cannot be "
                      "passed to it. Call it without OVER, or if an extension has it, add --load "
                      "EXTENSION.",
                      self.function_.name),
          code::error);
    });
  }

 private:
  static FunctionProxy& of(sqlite3_context* context) {
    return *static_cast<FunctionProxy*>(sqlite3_user_data(context));
  }

  static std::vector<Value> values_of(int count, sqlite3_value** arguments) {
    std::vector<Value> values;
    std::transform(arguments, arguments + count, std::back_inserter(values), argument_value);
    return values;
  }

  /// No exception may pass through SQLite.
  template <class Work>
  void guarded(sqlite3_context* context, const Work& work) noexcept {
    ++record_.calls;
    try {
      work();
    } catch (const SqlError& error) {
      if (error.phase() < SqlError::Phase::Run && !record_.failure)
        record_.failure = std::current_exception();
      // better-sqlite3 keeps the text of an exception to itself.
      const std::string message = *error.what() != '\0'
                                      ? error.what()
                                      : fmt::format("the function {}() raised an error", function_.name);
      sqlite3_result_error(context, message.c_str(), -1);
      sqlite3_result_error_code(context, error.code());
    } catch (const std::exception&) {
      sqlite3_result_error_nomem(context);
    }
  }

  Host& host_;
  const HostFunction& function_;
  ProxyRecord record_;
};

int define_function_proxy(sqlite3* connection, Host& host, const HostFunction& function, ProxyRecord record) {
  using Kind = HostFunction::Kind;
  auto* const proxy = new FunctionProxy(host, function, record);
  const auto destroy = [](void* owned) { delete static_cast<FunctionProxy*>(owned); };
  const char* const name = function.name.c_str();
  const int flags = SQLITE_UTF8 | function.flags;
  if (function.kind == Kind::Scalar) {
    return sqlite3_create_function_v2(connection, name, function.arity, flags, proxy, FunctionProxy::call,
                                      nullptr, nullptr, destroy);
  }
  const bool is_window = function.kind == Kind::Window;
  void (*const remove_row)(sqlite3_context*, int, sqlite3_value**) =
      [](sqlite3_context* context, int, sqlite3_value**) { FunctionProxy::refuse_frame(context); };
  return sqlite3_create_window_function(
      connection, name, function.arity, flags, proxy, FunctionProxy::add_row, FunctionProxy::finish,
      is_window ? FunctionProxy::refuse_frame : nullptr, is_window ? remove_row : nullptr, destroy);
}

int define_collation_proxy(sqlite3* connection, Host& host, const std::string& name) {
  struct CollationProxy {
    Host& host;
    const std::string& name;
  };
  const auto compare = [](void* proxy, int a_size, const void* a, int b_size, const void* b) noexcept {
    const CollationProxy& self = *static_cast<CollationProxy*>(proxy);
    return self.host.compare(self.name, {static_cast<const char*>(a), static_cast<std::size_t>(a_size)},
                             {static_cast<const char*>(b), static_cast<std::size_t>(b_size)});
  };
  std::unique_ptr<CollationProxy> proxy(new CollationProxy{host, name});
  const int status =
      sqlite3_create_collation_v2(connection, name.c_str(), SQLITE_UTF8, proxy.get(), compare,
                                  [](void* owned) { delete static_cast<CollationProxy*>(owned); });
  if (status == SQLITE_OK) static_cast<void>(proxy.release());  // Only then does SQLite own it.
  return status;
}

}  // namespace

void define_proxies(sqlite3* connection, Host& host, ProxyRecord record) {
  const auto require = [](int status, const std::string& name) {
    if (status == SQLITE_OK) return;
    throw SqlError(SqlError::Phase::Compile,
                   fmt::format("cannot pass on the connection's {}: {}", name, sqlite3_errstr(status)),
                   status);
  };
  const Inventory& inventory = host.inventory();
  for (const HostFunction& function : inventory.functions)
    require(define_function_proxy(connection, host, function, record), function.name);
  for (const std::string& collation : inventory.collations)
    require(define_collation_proxy(connection, host, collation), collation);
  for (const auto& [option, value] : inventory.options) sqlite3_db_config(connection, option, value, nullptr);
  int limit = 0;
  for (const int value : inventory.limits) sqlite3_limit(connection, limit++, value);
}

}  // namespace sqlrun::db
