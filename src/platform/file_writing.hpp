#pragma once

#include <filesystem>
#include <string_view>

// Writing whole files. Both functions throw std::system_error.

namespace sqlrun::platform {

/// `mode` is that of fopen().
void write_bytes(const std::filesystem::path& file, const char* mode, std::string_view bytes);

/// Writes a draft beside the file and renames it, so that a reader finds the old bytes or the new, and never
/// a part. If `file` is a link, the link itself is replaced.
void replace_whole_file(const std::filesystem::path& file, std::string_view bytes);

}  // namespace sqlrun::platform
