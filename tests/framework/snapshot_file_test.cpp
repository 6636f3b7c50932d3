#include "framework/snapshots/snapshot_file.hpp"

#include <gmock/gmock.h>
#include <sys/stat.h>

#include <bit>
#include <cmath>
#include <limits>
#include <random>
#include <set>
#include <string>

#include "framework/snapshots/exact_rows.hpp"
#include "framework/snapshots/row_text.hpp"
#include "framework/snapshots/snapshot_paths.hpp"
#include "source/diagnostic.hpp"
#include "support/scratch_folder.hpp"

namespace sqlrun::framework {
namespace {

using namespace std::string_literals;
using ::testing::HasSubstr;

constexpr std::string_view snapshot_head =
    "-- sqlrun snapshot, format 1\n-- file, class, test: 'a.sql', 'A', 'test'\n";

db::Value number_cell(std::int64_t number) { return number; }

db::Rows snapshot_read_from(const std::string& bytes) {
  const testing::ScratchFolder folder;
  return read_snapshot(folder.write("a.snap", bytes)).rows;
}

TEST(SnapshotFile, Format1StaysAsItIs) {
  const SnapshotOwner owner{"a.sql", "A", "test", "it's"s};
  const db::Rows rows{{"id", "count(*)"},
                      {number_cell(-1), 1.0, 0.1 + 0.2, -std::numeric_limits<double>::infinity(), db::Null{},
                       "NULL"s, "é, it's\\\r\n\0\xFF\uFEFF"s, db::Blob{"\0\xFF"s}}};
  const std::string text = std::string(snapshot_head) + R"(-- name: 'it''s'
id, 'count(*)'
-1, 1.0
0.30000000000000004, -Inf
NULL, 'NULL'
'é, it''s\\\r\n\x00\xFF\u{FEFF}', x'00FF'
)";
  EXPECT_EQ(snapshot_text(owner, rows), text);
  EXPECT_EQ(snapshot_read_from(text).cells, rows.cells);
  EXPECT_EQ(snapshot_file_name(owner), "a-test-it_s-2d30b3989cdd.snap");
}

TEST(SnapshotFile, ASourceThatIsAStreamHasNoFolder) {
  const testing::ScratchFolder folder;
  ASSERT_EQ(mkfifo((folder.path() / "pipe.sql").c_str(), S_IRUSR), 0);
  EXPECT_FALSE(can_have_snapshots(folder.path() / "pipe.sql"));
  for (const char* stream : {"/dev/stdin", "/dev/fd/63", "/proc/self/fd/11"})
    EXPECT_FALSE(can_have_snapshots(stream)) << stream;
  EXPECT_TRUE(can_have_snapshots(folder.write("dev/a.sql", "")));
}

TEST(SnapshotFile, AnyRowsComeBackExactlyWhateverGitDoesToTheFile) {
  std::mt19937_64 random(1);
  const auto some_text = [&] {
    constexpr std::string_view pieces[] = {"'",   "\\", ",", " ",  "\n", "\r",     "--",     "x",
                                           "\\n", "é",  "}", "\"", "/*", "\uFEFF", "\u2028", "<<<<<<<"};
    std::string text;
    for (std::size_t left = random() % 6; left > 0; --left) {
      text += random() % 4 == 0 ? std::string(1, static_cast<char>(random()))
                                : std::string(pieces[random() % std::size(pieces)]);
    }
    return text;
  };
  const auto some_value = [&]() -> db::Value {
    const auto real = std::bit_cast<double>(random() >> (random() % 2 * 20));
    const db::Value values[] = {db::Null{}, static_cast<std::int64_t>(random()),
                                std::isnan(real) ? -0.0 : real, some_text(), db::Blob{some_text()}};
    return values[random() % std::size(values)];
  };
  for (int round = 0; round < 200; ++round) {
    db::Rows rows{std::vector<std::string>(1 + random() % 3), {}};
    for (std::string& name : rows.columns) name = some_text();
    for (std::size_t left = rows.columns.size() * (random() % 5); left > 0; --left)
      rows.cells.push_back(some_value());
    std::string bytes = round % 2 == 0 ? "" : "\uFEFF";
    for (const char c : snapshot_text({some_text(), some_text(), some_text(), some_text()}, rows))
      bytes += c == '\n' && round % 2 == 1 ? "\r\n" : std::string(1, c);
    const db::Rows read = snapshot_read_from(bytes);
    ASSERT_EQ(read.columns, rows.columns) << bytes;
    ASSERT_EQ(read.cells, rows.cells) << bytes;
  }
}

TEST(SnapshotFile, DamageIsFoundAtItsLine) {
  const std::string head = std::string(snapshot_head) + "a, b\n";
  const std::pair<std::string, std::string> damaged[] = {
      {"", ":1: error: it does not start"},
      {"-- sqlrun snapshot, format 2\n", ":1: error: its format"},
      {"-- sqlrun snapshot, format 1\na, b\n", ":2: error: it does not name"},
      {std::string(snapshot_head), "it ends before"},
      {std::string(snapshot_head) + "1, 2\n", ":3: error: <1> is no column's name"},
      {head + "1, 2\n1\n", ":5: error: this row has 1 value for 2 columns"},
      {head + "<<<<<<< HEAD\n", ":4: error: it has a merge conflict"},
      {head + "1, 'a\n", "a quote is not closed"},
      {head + "1, 'a' 'b'\n", "is no value"},
      {head + "1,\n", "a value is missing"},
      {head + "1, 9223372036854775808\n", "is no value"},
      {head + "1, nan(e)\n", "is no value"},
      {head + "1, x'0'\n", "two hexadecimal digits"},
      {head + "1, '\\x0'\n", "two hexadecimal digits"},
      {head + "1, '\\'\n", "no known escape"},
      {head + "1, '\\u{D800}'\n", "names no character"},
  };
  for (const auto& one : damaged) {
    EXPECT_THAT([&] { snapshot_read_from(one.first); },
                ::testing::ThrowsMessage<source::DiagnosedError>(HasSubstr(one.second)));
  }
}

TEST(SnapshotFile, NamesAreShortPlainAndDistinct) {
  const std::string lengthy(5000, 'x');
  const std::string names[] = {"a b", "a/b", "../../a/b", "/",   "",      "é",
                               "É",   "1",   "2",         "con", lengthy, lengthy + "y"};
  std::set<std::string> files;
  std::size_t count = 0;
  for (const std::string& test : names) {
    for (const db::Value& label : {number_cell(1), number_cell(2), db::Value("1"), db::Value("2"),
                                   db::Value("a"), db::Value("A"), db::Value("../" + lengthy)}) {
      const std::string file = snapshot_file_name({"t.sql", test, test, label});
      EXPECT_THAT(file, ::testing::MatchesRegex("[a-z0-9][a-z0-9_-]{11,114}\\.snap"));
      files.insert(file);
      ++count;
    }
  }
  EXPECT_EQ(files.size(), count);
  EXPECT_EQ(snapshot_file_name({"T.sql", "A", "Test", {}}), snapshot_file_name({"t.sql", "a", "test", {}}));
}

TEST(SnapshotFile, RowsDifferByTypeCountAndOnRequestByOrder) {
  const auto differs = [](std::vector<db::Value> stored, std::vector<db::Value> actual, bool ordered) {
    const auto shown = exact_difference({{"a"}, std::move(stored)}, {{"a"}, std::move(actual)}, ordered);
    return shown ? shown->text : "";
  };
  const db::Value one = number_cell(1);
  EXPECT_EQ(differs({one, 1.0, "a"}, {"a", 1.0, one}, false), "");
  EXPECT_THAT(differs({one, "a"}, {"a", one}, true), HasSubstr("out of order"));
  EXPECT_THAT(differs({one, 1.0}, {1.0, one}, true), HasSubstr("out of order"));
  EXPECT_THAT(differs({one}, {1.0}, false), HasSubstr("1 is not 1.0"));
  EXPECT_THAT(differs({0.0}, {-0.0}, false), HasSubstr("1 row only expected"));
  EXPECT_THAT(differs({one, one}, {one}, false), HasSubstr("1 row only expected"));
  EXPECT_THAT(differs({}, {"a"}, false), HasSubstr("1 only actual"));
  EXPECT_EQ(row_text(sorted_exactly({{"a"}, {"a", 1.0, db::Null{}, one, 0.5}}).cells),
            "NULL, 0.5, 1, 1.0, 'a'");
}

}  // namespace
}  // namespace sqlrun::framework
