#include "analysis/coverage/coverage_summary.hpp"

#include <fmt/format.h>

#include <map>

#include "text/plural.hpp"

namespace sqlrun::analysis {
namespace {

std::string counted_points(Point::Kind kind, std::size_t count) {
  if (kind == Point::Kind::Branch) return text::counted(count, "branch", "branches");
  if (kind == Point::Kind::Constraint) return text::counted(count, "constraint");
  return text::counted(count, kind == Point::Kind::Action ? "ON DELETE action" : "statement");
}

}  // namespace

std::vector<std::pair<std::string_view, Share>> totals_of(std::span<const Point> points) {
  // In the order of Point::Kind.
  std::vector<std::pair<std::string_view, Share>> totals = {{"Triggers fired", {}},
                                                            {"Views read", {}},
                                                            {"Named queries run", {}},
                                                            {"Procedure statements run", {}},
                                                            {"Branches taken", {}},
                                                            {"Constraints seen to refuse a row", {}},
                                                            {"ON DELETE actions seen to act", {}},
                                                            {"All", {}}};
  for (const Point& point : points) {
    totals.at(static_cast<std::size_t>(point.kind)).second.count(point.hits);
    totals.back().second.count(point.hits);
  }
  std::erase_if(totals, [](const auto& total) { return total.second.all == 0; });
  return totals;
}

std::vector<std::string> caveats_of(const CoverageResults& results) {
  std::vector<std::string> caveats;
  if (results.narrowing.narrows()) {
    caveats.push_back(fmt::format("Coverage is narrowed by {} to {} of {}.", results.narrowing.options(),
                                  results.points.size(),
                                  text::counted(results.points.size() + results.left_out, "item")));
  }
  if (results.unwatchable_actions > 0) {
    caveats.push_back(fmt::format("Coverage leaves out {}: this SQLite does not offer its pre-update hook.",
                                  counted_points(Point::Kind::Action, results.unwatchable_actions)));
  }
  return caveats;
}

std::vector<DigestLine> digest_of_misses(const CoverageResults& results) {
  std::vector<const Point*> misses;
  std::vector<const Subject*> subjects;
  for (const Point& point : results.points) {
    if (point.hits > 0) continue;
    misses.push_back(&point);
    subjects.push_back(&point.subject);
  }
  const auto count_by_kind = [&](std::span<const std::size_t> members) {
    std::map<Point::Kind, std::size_t> counts;
    for (const std::size_t i : members) ++counts[misses[i]->kind];
    std::vector<std::string> parts;
    parts.reserve(counts.size());
    for (const auto& [kind, count] : counts) parts.push_back(counted_points(kind, count));
    return text::join(parts);
  };
  return digest_of(
      subjects, results.unreached,
      {.one = [&](std::size_t i) { return describe_miss(*misses[i]); },
       .not_nulls = [](const std::string& columns) { return "NOT NULL never refused a row in " + columns; },
       .unreached = count_by_kind});
}

std::string describe_miss(const Point& point) {
  const std::string& object = point.subject.object;
  switch (point.kind) {
    case Point::Kind::Trigger:
      return object + " never fired";
    case Point::Kind::View:
      return object + " was never read";
    case Point::Kind::Constraint:
      return fmt::format("{}: {} never refused a row", object, point.detail);
    case Point::Kind::Action:
      return fmt::format("{}: {} never acted", object, point.detail);
    case Point::Kind::Statement:
      return fmt::format("{}: never ran {}", object, point.detail);
    case Point::Kind::Branch:
      return fmt::format("{}: never found {}", object, point.detail);
    case Point::Kind::Query:
      break;
  }
  return object + " never ran";
}

}  // namespace sqlrun::analysis
