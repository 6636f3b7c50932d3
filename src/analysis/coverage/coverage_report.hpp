#pragma once

#include <span>
#include <string>

#include "analysis/coverage/coverage_summary.hpp"
#include "report/formats.hpp"

// The coverage reports. Each takes points in order of file and line. A line counts as covered only if all the
// points on it are.

namespace sqlrun::analysis {

using Points = std::span<const Point>;

/// A table of totals, then what was never exercised.
std::string coverage_text(const CoverageResults& results);
std::string coverage_lcov(Points points);
std::string coverage_cobertura(Points points);
report::HtmlSection coverage_html(const CoverageResults& results);

}  // namespace sqlrun::analysis
