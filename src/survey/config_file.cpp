#include "survey/config_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <nlohmann/json.hpp>

#include "source/diagnostic.hpp"

namespace sqlrun::survey {
namespace {

Setting setting_of_json(const nlohmann::json& value, int depth) {
  Setting setting;
  if (value.is_string()) setting.text = value.get<std::string>();
  if (depth == deepest_setting || !value.is_structured()) return setting;
  for (auto member = value.begin(); member != value.end(); ++member) {
    setting.members.push_back(setting_of_json(*member, depth + 1));
    if (value.is_object()) setting.members.back().key = member.key();
  }
  return setting;
}

/// With a space for each comma that only blanks and comments part from a closing bracket.
std::string without_trailing_commas(std::string json) {
  constexpr std::size_t none = std::string::npos;
  const auto end_of = [&](std::string_view mark, std::size_t from) {
    return std::min(json.find(mark, from), json.size()) + mark.size() - 1;
  };
  std::size_t comma = none;
  for (std::size_t at = 0; (at = json.find_first_not_of(" \t\n", at)) != none; ++at) {
    if (json.compare(at, 2, "//") == 0 || json.compare(at, 2, "/*") == 0) {
      at = end_of(json[at + 1] == '/' ? "\n" : "*/", at + 2);
      continue;
    }
    if ((json[at] == ']' || json[at] == '}') && comma != none) json[comma] = ' ';
    comma = json[at] == ',' ? at : none;
    if (json[at] != '"') continue;
    for (++at; at < json.size() && json[at] != '"';) at += json[at] == '\\' ? 2 : 1;
  }
  return json;
}

}  // namespace

const Setting& Setting::operator[](std::string_view name) const {
  static const Setting absent;
  const auto found = std::ranges::find(members, name, &Setting::key);
  return found == members.end() ? absent : *found;
}

std::vector<std::string> Setting::texts() const {
  std::vector<std::string> all{text};
  for (const Setting& member : members) all.push_back(member.text);
  std::erase(all, "");
  return all;
}

Setting read_json(const source::File& file) {
  try {
    const std::string json = without_trailing_commas(std::string(file.text()));
    return setting_of_json(nlohmann::json::parse(json, nullptr, true, true), 0);
  } catch (const nlohmann::json::parse_error& error) {
    // The library's own account of the place comes before the reason.
    const std::string_view said = error.what();
    refuse_config(file, std::max<std::size_t>(error.byte, 1) - 1, "JSON", said.substr(said.find(": ") + 2));
  } catch (const nlohmann::json::out_of_range&) {
    refuse_config(file, 0, "JSON", "a number is too large");
  }
}

void refuse_config(const source::File& file, std::size_t offset, std::string_view format,
                   std::string_view reason) {
  const auto at = static_cast<std::uint32_t>(std::min(offset, file.text().size()));
  throw source::DiagnosedError(
      source::error_at({&file, at, at}, fmt::format("this is not valid {}: {}", format, reason)));
}

}  // namespace sqlrun::survey
