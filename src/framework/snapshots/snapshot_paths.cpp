#include "framework/snapshots/snapshot_paths.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>

#include "framework/snapshots/row_text.hpp"
#include "text/hash.hpp"
#include "text/names.hpp"

namespace sqlrun::framework {
namespace {

constexpr std::string_view snapshot_ending = ".snap";

/// Its ASCII letters and digits, with `_` for each run of anything else, and then `-`. Empty if it has none.
std::string words_for_path(std::string_view name, std::size_t longest) {
  std::string words;
  for (const char c : text::fold(name)) {
    if (words.size() == longest) break;
    if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9')) {
      words += c;
    } else if (!words.empty() && !words.ends_with('_')) {
      words += '_';
    }
  }
  if (words.ends_with('_')) words.pop_back();
  return words.empty() ? words : words + '-';
}

}  // namespace

std::filesystem::path snapshot_folder(const std::filesystem::path& source_file) {
  return source_file.parent_path() / "__snapshots__";
}

bool can_have_snapshots(const std::filesystem::path& source_file) {
  const std::filesystem::path folder = source_file.lexically_normal().parent_path();
  std::error_code ignored;
  return folder != "/dev" && folder != "/dev/fd" && !folder.string().starts_with("/proc/") &&
         !std::filesystem::is_other(source_file, ignored);
}

std::string snapshot_file_name(const SnapshotOwner& owner) {
  // The case of letters in a test's name means nothing, and neither may that in its file's.
  const std::array<db::Value, 4> identity{text::fold(owner.file_name), text::fold(owner.test_class),
                                          text::fold(owner.test), owner.label};
  const std::uint64_t hash = text::stable_hash(row_text(identity));
  const bool is_first = owner.label == db::Value(std::int64_t{1});
  return fmt::format("{}{}{}{:012x}{}", words_for_path(owner.test_class, 24), words_for_path(owner.test, 56),
                     is_first ? "" : words_for_path(db::to_text(owner.label), 20),
                     (hash ^ (hash >> 32U)) & 0xFFFF'FFFF'FFFFU, snapshot_ending);
}

bool is_named_for(std::string_view file_name, SnapshotOwner heading) {
  if (!db::is_null(heading.label)) return file_name == snapshot_file_name(heading);
  // Only the file's name has the number of an unnamed snapshot: before the hash, unless it is the first.
  const std::string_view words = file_name.substr(0, file_name.rfind('-'));
  const std::string_view last = words.substr(words.rfind('-') + 1);
  std::int64_t number = 1;
  std::from_chars(last.data(), last.data() + last.size(), number);
  return std::ranges::any_of(std::array<std::int64_t, 2>{1, number}, [&](std::int64_t label) {
    heading.label = label;
    return file_name == snapshot_file_name(heading);
  });
}

std::vector<std::filesystem::path> snapshots_in(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> found;
  std::error_code unreadable;
  for (std::filesystem::directory_iterator entry(folder, unreadable), end; !unreadable && entry != end;
       entry.increment(unreadable)) {
    if (entry->path().extension() == snapshot_ending) found.push_back(entry->path());
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace sqlrun::framework
