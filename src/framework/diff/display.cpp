#include "framework/diff/display.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <vector>

#include "framework/diff/compare.hpp"
#include "text/names.hpp"
#include "text/unicode.hpp"

namespace sqlrun::framework {
namespace {

/// How much of a value is shown, in bytes of text, and what encloses the text.
struct Style {
  std::size_t length;
  std::string_view quote;
};
constexpr Style sentence_style{160, ""};
constexpr Style cell_style{48, "'"};

// Odd spaces, characters of no width, combining accents and variation selectors.
bool is_unseen(char32_t code) {
  constexpr std::array<std::pair<char32_t, char32_t>, 13> ranges{{{0xA0, 0xA0},
                                                                  {0xAD, 0xAD},
                                                                  {0x300, 0x36F},
                                                                  {0x61C, 0x61C},
                                                                  {0x1680, 0x1680},
                                                                  {0x180E, 0x180E},
                                                                  {0x2000, 0x200F},
                                                                  {0x202F, 0x202F},
                                                                  {0x205F, 0x206F},
                                                                  {0x3000, 0x3000},
                                                                  {0xFE00, 0xFE0F},
                                                                  {0xFEFF, 0xFEFF},
                                                                  {0xE0000, 0xE01EF}}};
  return std::ranges::any_of(ranges, [&](auto range) { return code >= range.first && code <= range.second; });
}

std::string in_hex(std::string_view bytes) {
  std::string hex;
  for (const char byte : bytes) hex += fmt::format("{:02X}", static_cast<unsigned char>(byte));
  return hex;
}

bool is_blob(const db::Value& value) { return std::holds_alternative<db::Blob>(value); }

/// Null for a number or NULL.
const std::string* bytes_of(const db::Value& value) {
  return is_blob(value) ? &std::get<db::Blob>(value).bytes : std::get_if<std::string>(&value);
}

std::size_t character_start(std::string_view text, std::size_t offset) {
  for (std::size_t back = 1; back <= std::min<std::size_t>(3, offset) && offset < text.size(); ++back) {
    if (text::first_character(text.substr(offset - back)).length > back) return offset - back;
  }
  return offset;
}

std::size_t character_count(std::string_view text) {
  std::size_t count = 0;
  for (; !text.empty(); ++count) text.remove_prefix(text::first_character(text).length);
  return count;
}

/// The offset at which two texts or two blobs first differ; 0 for any other pair.
std::size_t first_difference(const db::Value& a, const db::Value& b) {
  if (a.index() != b.index() || bytes_of(a) == nullptr) return 0;
  const std::string& x = *bytes_of(a);
  const std::string& y = *bytes_of(b);
  const auto offset = static_cast<std::size_t>(std::ranges::mismatch(x, y).in1 - x.begin());
  return is_blob(a) ? offset : std::min(character_start(x, offset), character_start(y, offset));
}

std::size_t room_for(const db::Value& value, const Style& style) {
  return is_blob(value) ? style.length / 2 : style.length;
}

bool is_cut(const db::Value& value, const Style& style) {
  return bytes_of(value) != nullptr && bytes_of(value)->size() > room_for(value, style);
}

/// Where to start showing both, so that their first difference is in view.
std::size_t window_start(const db::Value& a, const db::Value& b, const Style& style) {
  if (!is_cut(a, style) && !is_cut(b, style)) return 0;
  const std::size_t room = room_for(a, style);
  const std::size_t difference = first_difference(a, b);
  return difference < room * 2 / 3 ? 0 : difference - room / 4;
}

std::string excerpt(const db::Value& value, const Style& style, std::size_t start = 0) {
  if (bytes_of(value) == nullptr) return db::to_text(value);
  const std::string_view bytes = *bytes_of(value);
  std::size_t end = std::min(bytes.size(), start + room_for(value, style));
  if (!is_blob(value)) {
    start = character_start(bytes, start);
    end = character_start(bytes, end);
  }
  const std::string_view part = bytes.substr(start, end - start);
  const std::string_view before = start > 0 ? "..." : "";
  const std::string_view after = end < bytes.size() ? "..." : "";
  if (is_blob(value)) return fmt::format("{}x'{}'{}", before, in_hex(part), after);
  return fmt::format("{0}{1}{2}{1}{3}", before, style.quote, escaped(part), after);
}

/// "U+0430" for the character where `value` first differs from `other`, if the two could look alike.
std::string lookalike(const db::Value& value, const db::Value& other) {
  if (!std::holds_alternative<std::string>(value) || !std::holds_alternative<std::string>(other)) return "";
  const std::size_t offset = first_difference(value, other);
  const std::string_view mine = std::string_view(*bytes_of(value)).substr(offset);
  const std::string_view theirs = std::string_view(*bytes_of(other)).substr(offset);
  if (mine.empty() || theirs.empty()) return "";
  const std::optional<char32_t> code = text::first_character(mine).code;
  const std::optional<char32_t> their_code = text::first_character(theirs).code;
  if (!code || !their_code || is_unseen(*code) || is_unseen(*their_code)) return "";
  return *code < 0x80 && *their_code < 0x80 ? "" : fmt::format("U+{:04X}", static_cast<unsigned>(*code));
}

std::string place_of_difference(const db::Value& expected, const db::Value& actual) {
  const std::string_view wanted = *bytes_of(expected);
  const std::string_view found = *bytes_of(actual);
  const auto length = [&](std::string_view part) {
    return is_blob(expected) ? part.size() : character_count(part);
  };
  return fmt::format(
      "first difference at {} {}; expected length {}, was {}", is_blob(expected) ? "byte" : "character",
      length(wanted.substr(0, first_difference(expected, actual))) + 1, length(wanted), length(found));
}

std::vector<std::string> remarks_on(const db::Value& expected, const db::Value& actual) {
  if (expected.index() != actual.index())
    return {fmt::format("expected {}, was {}", db::type_name(expected), db::type_name(actual))};
  std::vector<std::string> remarks;
  if (is_cut(expected, cell_style) || is_cut(actual, cell_style))
    remarks.push_back(place_of_difference(expected, actual));
  if (const std::string wanted = lookalike(expected, actual); !wanted.empty())
    remarks.push_back(fmt::format("expected {}, was {}", wanted, lookalike(actual, expected)));
  return remarks;
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const auto [code, length] = text::first_character(text);
    if (code == U'\\') {
      shown += "\\\\";
    } else if (code == U'\r') {
      shown += "\\r";
    } else if (code && is_unseen(*code)) {
      shown += fmt::format("\\u{{{:04X}}}", static_cast<unsigned>(*code));
    } else {
      shown += text::visible(text.substr(0, length), text::Lines::Escape);
    }
    text.remove_prefix(length);
  }
  return shown;
}

std::string show_value(const db::Value& value) { return "<" + excerpt(value, sentence_style) + ">"; }

std::string show_difference(const db::Value& expected, const db::Value& actual) {
  const std::size_t start = window_start(expected, actual, sentence_style);
  const std::vector<std::string> remarks = remarks_on(expected, actual);
  return fmt::format("Expected: <{}> but was: <{}>{}", excerpt(expected, sentence_style, start),
                     excerpt(actual, sentence_style, start),
                     remarks.empty() ? "" : " (" + text::join(remarks, "; ") + ")");
}

std::string show_cell(const db::Value& value) { return excerpt(value, cell_style); }

std::string show_cell_against(const db::Value& value, const db::Value& other) {
  const std::string shown = excerpt(value, cell_style, window_start(value, other, cell_style));
  const bool types_matter = value.index() != other.index() && !db::is_null(value) && !db::is_null(other) &&
                            !(is_number(value) && is_number(other));
  const std::string remark = types_matter ? std::string(db::type_name(value)) : lookalike(value, other);
  return remark.empty() ? shown : fmt::format("{} ({})", shown, remark);
}

}  // namespace sqlrun::framework
