#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "db/connection.hpp"

// Parts of a check's SQL that are valid, but cannot find what they seem to look for.

namespace sqlrun::exec {

struct QuerySlip {
  std::string message;
  std::string cure;
};

/// `sql` is a query or an expression.
std::vector<QuerySlip> slips_in_query(std::string_view sql, db::Connection& connection);

}  // namespace sqlrun::exec
