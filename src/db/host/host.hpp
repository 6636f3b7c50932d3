#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "db/host/caller_thread.hpp"
#include "db/host/host_copy.hpp"
#include "db/host/inventory.hpp"

namespace sqlrun::db {

/// The application's connection, for one call of the loadable extension. Tests never run on it. They run on
/// copies of its databases, and reach its functions and collations by asking it, on the caller's thread.
///
/// Make and destroy it on the caller's thread, which must serve() in between. Call the rest from any other.
class Host {
 public:
  explicit Host(sqlite3* connection) : connection_(connection) {}

  /// On the caller's thread: answers the other threads until dismiss().
  void serve();
  void dismiss() { caller_.dismiss(); }

  /// Set once the connection has been interrupted.
  const std::atomic<bool>& interrupted() const { return interrupted_; }

  // These come before any test's connection is made. They throw sqlrun::Error.

  /// Finds the connection's files, functions, collations and pragmas.
  void look_around();
  void copy_databases();

  const Inventory& inventory() const { return inventory_; }
  /// Whether it is part of a database that the connection has open. Even reading such a file does harm:
  /// closing it would drop the connection's locks.
  bool has_open(const std::filesystem::path& file) const;
  /// Empty until copy_databases().
  const HostCopy& copy() const { return copy_; }

  /// The sources are those of sqlrun.toml, which also builds a schema for the program. That part must not
  /// run.
  bool replaces_schema_sources = false;

  // These throw SqlError, with the host's own message and code.

  Value call(const std::string& function, std::vector<Value> arguments);
  Value aggregate(const std::string& function, ArgumentRows rows, std::size_t arguments);

  /// A collation has no way to report an error, so one is kept for failed_comparison().
  int compare(const std::string& collation, std::string_view a, std::string_view b) noexcept;
  /// If there was one, no result of the call can be trusted.
  std::optional<std::string> failed_comparison() const { return failed_comparison_; }

  /// On the caller's thread, after serve(): repeats the last call that raised an error with no message, and
  /// ignores its outcome. False if there was none.
  bool repeat_wordless_failure();

 private:
  /// `call` must own what it needs, as it may be kept for repeat_wordless_failure().
  template <class Call>
  Value ask(Call call);

  HostConnection connection_;
  CallerThread caller_;
  std::atomic<bool> interrupted_ = false;
  std::vector<std::filesystem::path> files_;
  Inventory inventory_;
  HostCopy copy_;
  // These two are set on the caller's thread.
  std::optional<std::string> failed_comparison_;
  std::function<Value()> wordless_failure_;
};

/// What to do about an error that comes of a module or tokenizer that only the host has. Empty for any other.
std::string advice_on_host(const Settings& settings, std::string_view message);

}  // namespace sqlrun::db
