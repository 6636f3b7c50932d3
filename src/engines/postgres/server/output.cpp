#include "engines/postgres/server/output.hpp"

#include "text/unicode.hpp"

namespace sqlrun::postgres {

void add_output_line(std::string& output, std::string_view line) {
  constexpr std::size_t most_kept = std::size_t{1} << 20U;
  if (output.size() > most_kept) return;
  if (output.size() + line.size() < most_kept) {
    output.append(line).push_back('\n');
    return;
  }
  while (!line.empty() && output.size() < most_kept) {
    const std::size_t length = text::first_character(line).length;
    output.append(line.substr(0, length));
    line.remove_prefix(length);
  }
  output += "\n[output cut at 1 MB]\n";
}

}  // namespace sqlrun::postgres
