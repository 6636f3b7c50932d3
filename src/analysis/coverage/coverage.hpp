#pragma once

#include <mutex>
#include <vector>

#include "analysis/coverage/coverage_points.hpp"
#include "analysis/coverage/live_schema.hpp"
#include "analysis/coverage/refusals.hpp"
#include "analysis/tracer.hpp"

namespace sqlrun::analysis {

/// Runs the tests and counts what they exercise.
class CoveringEngine final : public TracingEngine {
 public:
  explicit CoveringEngine(const sqlite::Engine& engine)
      : TracingEngine(engine), points_(engine.project()), hits_(points_.points.size()) {}

  /// In order of file and line, with the hits of the tests that have ended.
  std::vector<Point> points() const;

 private:
  class HitRecorder;

  std::unique_ptr<Tracer> make_tracer() const override;

  CoveragePoints points_;
  SourceSchema sources_{project()};
  RefusalFinder refusals_{project().catalog(), points_};
  mutable std::mutex hits_mutex_;
  mutable std::vector<std::uint64_t> hits_;
};

}  // namespace sqlrun::analysis
