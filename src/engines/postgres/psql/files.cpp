#include "engines/postgres/psql/files.hpp"

#include <fmt/format.h>

#include <cstdlib>

#include "source/reader.hpp"
#include "sqlrun/error.hpp"

namespace sqlrun::postgres {
namespace {

namespace fs = std::filesystem;

fs::path with_home(const std::string& name) {
  const char* home = std::getenv("HOME");
  return home != nullptr && name.starts_with("~/") ? home + name.substr(1) : name;
}

const fs::path& ordinary(const fs::path& path) {
  std::error_code unreadable;
  if (fs::exists(path, unreadable) && !fs::is_regular_file(path, unreadable) && path != "/dev/null") {
    throw Error(fmt::format("cannot read '{}': it is not an ordinary file", path.string()));
  }
  return path;
}

}  // namespace

bool is_include(const MetaCommand& command) {
  return command.name == "i" || command.name == "include" || command.name == "ir" ||
         command.name == "include_relative";
}

fs::path included_path(const MetaCommand& command, const source::File& from) {
  const fs::path path = with_home(command.file_name());
  const bool is_relative = command.name == "ir" || command.name == "include_relative";
  // psql takes `..` away by the words of the path, whatever links it has.
  return (is_relative ? fs::path(from.path()).parent_path() / path : path).lexically_normal();
}

source::FilePtr read_included(const fs::path& path) {
  source::Diagnostics dropped;
  return source::read_file(ordinary(path), dropped);
}

source::FilePtr read_rows(const std::string& name) {
  return source::read_data_file(ordinary(with_home(name)));
}

}  // namespace sqlrun::postgres
