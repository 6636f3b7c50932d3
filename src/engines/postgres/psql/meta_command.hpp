#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engines/postgres/psql/variables.hpp"

namespace sqlrun::postgres {

/// One of psql's backslash commands.
struct MetaCommand {
  std::string name;
  /// Without their single quotes, and with variables replaced. \copy and \! have one: the rest of the line.
  std::vector<std::string> arguments;
  /// psql would give a part of it to a shell.
  bool has_backticks = false;
  bool has_open_quote = false;

  /// The first argument as a file's name, which ends before any semicolons. Empty if there is none.
  std::string file_name() const;
  /// The arguments from the `first`-th on.
  std::string joined(std::size_t first, std::string_view separator) const;
};

/// Takes a command off the front of `line`, which starts after the backslash.
MetaCommand take_meta_command(std::string_view& line, const Variables& variables);

}  // namespace sqlrun::postgres
