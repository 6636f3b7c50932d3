#include "analysis/coverage/covered_lines.hpp"

#include <algorithm>
#include <numeric>

namespace sqlrun::analysis {

std::vector<CoveredFile> by_line(std::span<const Point> points) {
  constexpr std::uint64_t only_branches = UINT64_MAX;
  std::vector<CoveredFile> files;
  for (const Point& point : points) {
    const std::optional<source::Span>& place = point.subject.place;
    if (!place) continue;
    if (files.empty() || files.back().file->path() != place->file->path())
      files.push_back({.file = place->file});
    CoveredLine& line =
        files.back().lines.try_emplace(place->line(), CoveredLine{.hits = only_branches}).first->second;
    if (point.kind == Point::Kind::Branch) {
      line.branches.push_back(point.hits);
      files.back().branch_share.count(point.hits);
    } else {
      line.hits = std::min(line.hits, point.hits);
    }
    if (point.hits == 0) line.missed.push_back(&point);
  }
  for (CoveredFile& file : files) {
    for (auto& [number, line] : file.lines) {
      const std::uint64_t taken =
          std::accumulate(line.branches.begin(), line.branches.end(), std::uint64_t{0});
      if (line.hits == only_branches || (taken == 0 && !line.branches.empty())) line.hits = taken;
      file.line_share.count(line.hits);
    }
  }
  return files;
}

}  // namespace sqlrun::analysis
