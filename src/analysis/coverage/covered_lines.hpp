#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "analysis/coverage/coverage_points.hpp"

// Coverage by file and line, which is how lcov, Cobertura and the HTML page show it.

namespace sqlrun::analysis {

/// How many of some points, lines or branches were hit.
struct Share {
  std::size_t hit = 0;
  std::size_t all = 0;

  void count(std::uint64_t hits) {
    hit += hits > 0 ? 1 : 0;
    ++all;
  }
  Share& operator+=(const Share& more) {
    hit += more.hit;
    all += more.all;
    return *this;
  }
  double rate() const { return all == 0 ? 1 : static_cast<double>(hit) / static_cast<double>(all); }
};

struct CoveredLine {
  /// The fewest hits of any point on the line that is not a branch; 0 if it has branches and none was taken.
  std::uint64_t hits = 0;
  std::vector<std::uint64_t> branches;
  std::vector<const Point*> missed;
};

struct CoveredFile {
  const source::File* file = nullptr;
  std::map<int, CoveredLine> lines;
  Share line_share;
  Share branch_share;
};

/// Groups the points, which must be in order of file. Those with no place are left out.
std::vector<CoveredFile> by_line(std::span<const Point> points);

}  // namespace sqlrun::analysis
