#include "framework/snapshots/exact_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <compare>
#include <iterator>
#include <numeric>

#include "framework/diff/compare.hpp"

namespace sqlrun::framework {
namespace {

std::weak_ordering compare_exactly(const db::Value& a, const db::Value& b) {
  if (const std::weak_ordering order = compare(a, b); std::is_neq(order)) return order;
  const auto* x = std::get_if<double>(&a);
  const auto* y = std::get_if<double>(&b);
  return x != nullptr && y != nullptr ? std::signbit(*y) <=> std::signbit(*x) : a.index() <=> b.index();
}

std::weak_ordering compare_rows_exactly(Row a, Row b) {
  return std::lexicographical_compare_three_way(a.begin(), a.end(), b.begin(), b.end(), compare_exactly);
}

RowNumbers exact_order_of(const db::Rows& rows) {
  RowNumbers order(rows.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](std::size_t a, std::size_t b) {
    return std::is_lt(compare_rows_exactly(rows[a], rows[b]));
  });
  return order;
}

Unmatched match_exactly(const db::Rows& stored, const db::Rows& actual) {
  const RowNumbers left = exact_order_of(stored);
  const RowNumbers right = exact_order_of(actual);
  Unmatched unmatched;
  auto one = left.begin();
  auto other = right.begin();
  while (one != left.end() && other != right.end()) {
    const std::weak_ordering order = compare_rows_exactly(stored[*one], actual[*other]);
    if (std::is_lt(order)) unmatched.expected.push_back(*one);
    if (std::is_gt(order)) unmatched.actual.push_back(*other);
    if (std::is_lteq(order)) ++one;
    if (std::is_gteq(order)) ++other;
  }
  unmatched.expected.insert(unmatched.expected.end(), one, left.end());
  unmatched.actual.insert(unmatched.actual.end(), other, right.end());
  std::ranges::sort(unmatched.expected);
  std::ranges::sort(unmatched.actual);
  return unmatched;
}

}  // namespace

db::Rows sorted_exactly(db::Rows rows) {
  db::Rows sorted{rows.columns, {}};
  sorted.cells.reserve(rows.cells.size());
  const std::size_t width = rows.columns.size();
  for (const std::size_t row : exact_order_of(rows))
    std::ranges::move(std::span(rows.cells).subspan(row * width, width), std::back_inserter(sorted.cells));
  return sorted;
}

std::optional<ShownRows> exact_difference(const db::Rows& stored, const db::Rows& actual, bool ordered) {
  if (std::is_eq(compare_rows_exactly(stored.cells, actual.cells))) return std::nullopt;
  const Unmatched unmatched = match_exactly(stored, actual);
  if (unmatched.empty() && !ordered) return std::nullopt;
  // The diffs mark no cell for 1 against 1.0.
  constexpr std::string_view of_types = "\nIn a snapshot, 1 is not 1.0, and 0.0 is not -0.0.";
  if (!unmatched.empty()) {
    ShownRows shown = show_unmatched(stored, actual, unmatched, 0);
    if (match_rows(stored, actual, 0).actual.size() < unmatched.actual.size()) shown.text += of_types;
    return shown;
  }
  if (equal_prefix(stored, actual, 0) < stored.size()) return show_misplaced(stored, actual, 0);
  Unmatched misplaced;
  for (std::size_t row = 0; row < stored.size(); ++row) {
    if (std::is_neq(compare_rows_exactly(stored[row], actual[row]))) misplaced.actual.push_back(row);
  }
  misplaced.expected = misplaced.actual;
  ShownRows shown = show_unmatched(stored, actual, misplaced, 0);
  shown.text += fmt::format(" They are out of order.{}", of_types);
  return shown;
}

}  // namespace sqlrun::framework
