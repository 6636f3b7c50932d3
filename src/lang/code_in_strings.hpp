#pragma once

#include <vector>

#include "lang/ast.hpp"

// Procedure code that is written in strings, for EXECUTE IMMEDIATE or a spy to run. It is often in pieces, so
// it is recognised by its words and not parsed.

namespace sqlrun::lang {

struct CodeInStrings {
  std::vector<Name> calls;  ///< These names have no span.
  bool expects_error = false;
};

/// Of the strings that this statement itself runs, assigns or passes to a procedure.
CodeInStrings code_in_strings(const Statement& statement);

/// Whether the statement is an EXPECT ERROR, or has one in such a string.
bool may_expect_error(const Statement& statement);

}  // namespace sqlrun::lang
