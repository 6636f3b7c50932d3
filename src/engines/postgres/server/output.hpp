#pragma once

#include <string>
#include <string_view>

namespace sqlrun::postgres {

/// Adds a line to a test's output, which is cut at 1 MB, saying so.
void add_output_line(std::string& output, std::string_view line);

}  // namespace sqlrun::postgres
