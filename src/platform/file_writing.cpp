#include "platform/file_writing.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <memory>
#include <random>
#include <system_error>

namespace sqlrun::platform {

void write_bytes(const std::filesystem::path& file, const char* mode, std::string_view bytes) {
  const auto close = [](std::FILE* open) { static_cast<void>(std::fclose(open)); };
  std::unique_ptr<std::FILE, decltype(close)> stream(std::fopen(file.c_str(), mode), close);
  if (!stream || std::fwrite(bytes.data(), 1, bytes.size(), stream.get()) != bytes.size() ||
      std::fclose(stream.release()) != 0) {
    throw std::system_error(errno, std::generic_category());
  }
}

void replace_whole_file(const std::filesystem::path& file, std::string_view bytes) {
  namespace fs = std::filesystem;
  const fs::path draft = file.parent_path() / fmt::format(".sqlrun-{:08x}.tmp", std::random_device()());
  std::error_code ignored;  // Not every file system has permissions.
  try {
    write_bytes(draft, "wbx", bytes);
    if (const fs::file_status old = fs::symlink_status(file, ignored); fs::is_regular_file(old))
      fs::permissions(draft, old.permissions(), ignored);
    fs::rename(draft, file);
  } catch (const std::system_error&) {
    fs::remove(draft, ignored);
    throw;
  }
}

}  // namespace sqlrun::platform
