#include "report/atomic_file.hpp"

#include <fmt/format.h>

#include <system_error>

#include "platform/file_writing.hpp"
#include "report/file_content.hpp"
#include "sqlrun/error.hpp"

namespace sqlrun::report {
namespace {

namespace fs = std::filesystem;

void replace_file(const fs::path& file, std::string_view bytes) {
  try {
    platform::replace_whole_file(file, bytes);
  } catch (const std::system_error&) {
    std::error_code ignored;
    if (!fs::remove(file, ignored)) fs::resize_file(file, 0, ignored);  // Its folder may be read-only.
    throw;
  }
}

}  // namespace

// /dev/stdout leads to a regular file when output is redirected, and that file is not ours to replace.
bool is_stream(const fs::path& file) {
  std::error_code ignored;
  const std::string& name = file.native();
  const bool is_descriptor =
      (name.starts_with("/dev/") || name.starts_with("/proc/")) && file.parent_path().filename() == "fd";
  return name.starts_with("/dev/std") || is_descriptor || fs::is_other(file, ignored);
}

void write_atomically(const fs::path& file, std::string_view bytes) {
  const auto refusal = [&](std::string_view reason) {
    return Error(fmt::format("Cannot write '{}': {}.", file.string(), reason));
  };
  try {
    if (is_stream(file)) return platform::write_bytes(file, "ab", bytes);
    if (fs::is_directory(file)) throw std::system_error(std::make_error_code(std::errc::is_a_directory));
    if (content_of(file) == FileContent::Database || is_database_companion(file)) {
      throw refusal("it is a database, or part of one, so it is left alone. Name another file");
    }
    if (file.has_parent_path()) fs::create_directories(file.parent_path());
    replace_file(fs::is_symlink(file) ? fs::weakly_canonical(file) : file, bytes);
  } catch (const std::system_error& error) {
    throw refusal(error.code().message());
  }
}

}  // namespace sqlrun::report
