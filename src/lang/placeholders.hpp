#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "text/names.hpp"

namespace sqlrun::lang {

struct PlainQuery {
  std::string sql;                      ///< On the same lines as before.
  std::vector<std::string> parameters;  ///< In order of first use.
  text::NameSet optional;               ///< Those that are NULL if they are left out: each `sqlc.narg`.
  text::NameSet lists;                  ///< Each `sqlc.slice`.
};

/// Spells every placeholder of a named query `:parameter`, and expands sqlc's macros. One that has only a
/// number is named `p1`, `p2`, ...
PlainQuery name_placeholders(std::string_view query);

}  // namespace sqlrun::lang
