#pragma once

#include <mutex>
#include <vector>

#include "analysis/coverage/coverage_points.hpp"
#include "analysis/coverage/coverage_summary.hpp"
#include "analysis/coverage/live_schema.hpp"
#include "analysis/coverage/refusals.hpp"
#include "analysis/tracer.hpp"

namespace sqlrun::analysis {

/// Runs the tests and counts what they exercise.
class CoveringEngine final : public TracingEngine {
 public:
  /// Throws sqlrun::Error if the narrowing chooses nothing.
  CoveringEngine(const sqlite::Engine& engine, Narrowing narrowing);

  /// With the hits of the tests that have ended.
  CoverageResults results() const;

 private:
  class HitRecorder;

  std::unique_ptr<Tracer> make_tracer() const override;

  Narrowing narrowing_;
  CoveragePoints points_;
  SourceSchema sources_{project()};
  RefusalFinder refusals_{project().catalog(), points_};
  mutable std::mutex hits_mutex_;
  mutable std::vector<std::uint64_t> hits_;
  mutable text::NameSet tables_reached_;
};

}  // namespace sqlrun::analysis
