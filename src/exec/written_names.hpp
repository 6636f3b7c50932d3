#pragma once

#include <string>
#include <string_view>
#include <vector>

// SQLite names a column with no alias after its expression. It is given that expression with parameters for
// the variables and a subquery for each (CALL ...), which is no name to show or to store.

namespace sqlrun::exec {

/// Gives such columns their text in `query`, as the user wrote it. One that does not stand there is named by
/// its place, as in `column2`.
void restore_written_names(std::vector<std::string>& columns, std::string_view query);

}  // namespace sqlrun::exec
