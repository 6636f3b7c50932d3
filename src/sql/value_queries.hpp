#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sql/tree.hpp"

namespace sqlrun::sql {

/// A query that stands for one value, and so gives only its first row, but does not say which row that is.
struct UnorderedQuery {
  std::string_view text;   ///< Without its parentheses.
  bool is_whole = false;   ///< The expression is nothing but this query, and it can be run as it is.
  bool is_nested = false;  ///< It is inside another query, whose columns it may read.
};

/// Those of an expression that could give several rows. It leaves out a query that CASE or iif() guards, one
/// that may read a common table of a query around it, and one that selects only a literal.
std::vector<UnorderedQuery> unordered_queries(std::string_view expression);

/// Whether it sums up all its rows in one, and has no clause that could take that one away.
bool always_gives_a_row(const Node& query);

/// The query in a form that can run by itself to a second row. That gives the same rows, or none if a
/// recursion goes on for long, or does not compile if a nested query reads the columns around it.
/// None if there is no such form.
std::optional<std::string> by_itself(std::string_view query, bool is_nested);

}  // namespace sqlrun::sql
