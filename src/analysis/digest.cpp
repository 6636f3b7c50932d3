#include "analysis/digest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "text/unicode.hpp"

namespace sqlrun::analysis {
namespace {

using Members = std::vector<std::size_t>;

DigestLine::Section section_of(SubjectKind kind, bool is_reached) {
  using enum DigestLine::Section;
  if (kind == SubjectKind::Trigger) return Triggers;
  if (kind == SubjectKind::View) return Views;
  if (kind == SubjectKind::Query) return Queries;
  if (kind == SubjectKind::Procedure) return Procedures;
  return is_reached ? Tables : UnreachedTables;
}

/// In order of each object's first finding.
std::vector<Members> grouped_by_object(std::span<const Subject* const> findings) {
  std::vector<Members> objects;
  std::map<std::string_view, std::size_t> positions;
  for (std::size_t i = 0; i < findings.size(); ++i) {
    const auto [position, is_new] = positions.try_emplace(findings[i]->object, objects.size());
    if (is_new) objects.emplace_back();
    objects[position->second].push_back(i);
  }
  return objects;
}

}  // namespace

std::vector<DigestLine> digest_of(std::span<const Subject* const> findings, const ObjectLabels& unreached,
                                  const DigestWording& wording) {
  std::vector<DigestLine> lines;
  for (const Members& members : grouped_by_object(findings)) {
    const Subject& first = *findings[members.front()];
    const bool is_reached = !unreached.contains(first.object);
    const DigestLine::Section section = section_of(first.kind, is_reached);
    const auto fold = [&](const Members& several, const std::string& words) {
      lines.push_back({section, is_reached, findings[several.front()]->place, first.object + ": " + words});
      for (const std::size_t i : several) lines.back().folded.push_back(wording.one(i));
    };
    if (!is_reached && members.size() > 1) {
      fold(members, fmt::format("no test reaches it ({})", wording.unreached(members)));
      continue;
    }
    const auto is_not_null = [&](std::size_t i) { return findings[i]->kind == SubjectKind::NotNull; };
    const bool folds = std::ranges::count_if(members, is_not_null) > 1;
    Members not_nulls;
    std::vector<std::string> columns;
    for (const std::size_t i : members) {
      if (folds && is_not_null(i)) {
        not_nulls.push_back(i);
        columns.push_back(findings[i]->column);
      } else {
        lines.push_back({section, is_reached, findings[i]->place, wording.one(i)});
      }
    }
    if (folds) fold(not_nulls, wording.not_nulls(text::join(columns)));
  }
  std::ranges::stable_sort(lines, {},
                           [](const DigestLine& line) { return std::pair(line.section, !line.is_reached); });
  return lines;
}

std::string digest_text(std::span<const DigestLine> lines, std::string_view indent) {
  std::string text;
  for (const DigestLine& line : lines) {
    const std::string place = line.place ? line.place->place() + ": " : "";
    text += fmt::format("{}{}\n", indent, text::visible(place + line.text, text::Lines::Escape));
  }
  return text;
}

}  // namespace sqlrun::analysis
