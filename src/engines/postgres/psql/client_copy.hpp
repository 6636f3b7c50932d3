#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace sqlrun::postgres {

/// What a \copy amounts to.
struct ClientCopy {
  /// A COPY from STDIN or to STDOUT; or with PROGRAM or to a file, if it was written so.
  std::string statement;
  /// The file to read. Empty if the rows follow in the script, or if there are none to read.
  std::string file;
};

/// `arguments` is the line after \copy. None if it has no FROM or TO with something after it.
std::optional<ClientCopy> client_copy_of(std::string_view arguments);

}  // namespace sqlrun::postgres
