#pragma once

#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "analysis/coverage/coverage_points.hpp"
#include "analysis/coverage/covered_lines.hpp"
#include "analysis/digest.hpp"
#include "analysis/narrowing.hpp"

// What a run covered, and what the text and the HTML page both say about it.

namespace sqlrun::analysis {

struct CoverageResults {
  std::vector<Point> points;  ///< Those chosen, in order of file and line.
  ObjectLabels unreached;
  Narrowing narrowing;
  std::size_t left_out = 0;             ///< By the narrowing.
  std::size_t unwatchable_actions = 0;  ///< The ON DELETE actions, if this SQLite cannot report them.
};

/// For each kind of point that there is, then for all.
std::vector<std::pair<std::string_view, Share>> totals_of(std::span<const Point> points);

/// Sentences about what the totals leave out.
std::vector<std::string> caveats_of(const CoverageResults& results);

std::vector<DigestLine> digest_of_misses(const CoverageResults& results);

/// "view totals was never read"
std::string describe_miss(const Point& point);

}  // namespace sqlrun::analysis
