#include "framework/snapshots/snapshot_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <vector>

#include "framework/snapshots/row_text.hpp"
#include "source/reader.hpp"
#include "text/hash.hpp"
#include "text/lines.hpp"
#include "text/plural.hpp"

namespace sqlrun::framework {
namespace {

constexpr std::string_view format_start = "-- sqlrun snapshot, format ";
constexpr std::string_view format_version = "1";
constexpr std::string_view owner_start = "-- file, class, test: ";
constexpr std::string_view name_start = "-- name: ";

std::string heading_of(const SnapshotOwner& owner) {
  const std::array<db::Value, 3> names{owner.file_name, owner.test_class, owner.test};
  std::string text = fmt::format("{}{}\n{}{}\n", format_start, format_version, owner_start, row_text(names));
  if (std::holds_alternative<std::string>(owner.label))
    text += fmt::format("{}{}\n", name_start, row_text({&owner.label, 1}));
  return text;
}

/// Goes through the lines that are not blank. Whatever is wrong with one is an error at that line.
class SnapshotReader {
 public:
  explicit SnapshotReader(const std::filesystem::path& path) {
    // Opening a pipe would wait for a writer.
    if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored))
      throw source::DiagnosedError(Diagnostic{.message = "it is not a file"});
    source::Diagnostics unheeded;  // Text in another encoding shows as a difference.
    file_ = source::read_file(path, unheeded);
    rest_ = file_->text();
  }

  std::string_view text() const { return file_->text(); }

  SnapshotOwner owner() {
    if (!next_line() || !line_.starts_with(format_start)) refuse("it does not start as a snapshot does");
    if (line_.substr(format_start.size()) != format_version)
      refuse("its format is not one that this sqlrun knows");
    if (!next_line() || !line_.starts_with(owner_start)) refuse("it does not name its test");
    const std::vector<db::Value> names = read(read_row_text, line_.substr(owner_start.size()));
    if (names.size() != 3) refuse("it does not name its test");
    SnapshotOwner named{db::to_text(names[0]), db::to_text(names[1]), db::to_text(names[2]), {}};
    if (name_follows() && next_line())
      named.label = read(read_row_text, line_.substr(std::min(name_start.size(), line_.size()))).front();
    return named;
  }

  /// After owner().
  db::Rows rows() {
    db::Rows rows;
    while (next_line()) {
      if (line_.starts_with("--")) continue;
      if (rows.columns.empty()) {
        rows.columns = read(read_heading_text, line_);
        continue;
      }
      std::vector<db::Value> row = read(read_row_text, line_);
      if (row.size() != rows.columns.size()) {
        refuse(fmt::format("this row has {} for {}", text::counted(row.size(), "value"),
                           text::counted(rows.columns.size(), "column")));
      }
      std::ranges::move(row, std::back_inserter(rows.cells));
    }
    if (rows.columns.empty()) refuse("it ends before the names of its columns");
    return rows;
  }

 private:
  bool name_follows() const {
    return rest_.substr(std::min(rest_.find_first_not_of(" \t\n"), rest_.size())).starts_with(name_start);
  }

  bool next_line() {
    while (!rest_.empty()) {
      const std::string_view line = rest_.substr(0, rest_.find('\n'));
      rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
      ++number_;
      line_ = text::without_indent(line.substr(0, line.find_last_not_of(" \t") + 1));
      if (line_.starts_with("<<<<<<<")) refuse("it has a merge conflict");
      if (!line_.empty()) return true;
    }
    return false;
  }

  template <class Result>
  Result read(Result (*parse)(std::string_view), std::string_view part) const {
    try {
      return parse(part);
    } catch (const BadRowText& bad) {
      refuse(bad.what());
    }
  }

  [[noreturn]] void refuse(const std::string& reason) const {
    throw source::DiagnosedError(
        Diagnostic{.place = {.file = file_->path(), .line = std::max(number_, 1)}, .message = reason});
  }

  source::FilePtr file_;
  std::string_view rest_;
  std::string_view line_;
  int number_ = 0;
};

}  // namespace

bool same_heading(const SnapshotOwner& a, const SnapshotOwner& b) { return heading_of(a) == heading_of(b); }

std::string snapshot_text(const SnapshotOwner& owner, const db::Rows& rows) {
  std::string text = heading_of(owner) + heading_text(rows.columns) + '\n';
  for (std::size_t row = 0; row < rows.size(); ++row) text.append(row_text(rows[row])).append("\n");
  return text;
}

Snapshot read_snapshot(const std::filesystem::path& path) {
  SnapshotReader reader(path);
  return {reader.owner(), reader.rows()};
}

std::optional<SnapshotSummary> summary_of_snapshot(const std::filesystem::path& path) {
  try {
    SnapshotReader reader(path);
    return SnapshotSummary{reader.owner(), text::stable_hash(reader.text())};
  } catch (const source::DiagnosedError&) {
    return std::nullopt;
  }
}

}  // namespace sqlrun::framework
