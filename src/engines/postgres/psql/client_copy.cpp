#include "engines/postgres/psql/client_copy.hpp"

#include <algorithm>
#include <vector>

#include "engines/postgres/code/statements.hpp"
#include "text/names.hpp"

namespace sqlrun::postgres {

std::optional<ClientCopy> client_copy_of(std::string_view arguments) {
  const std::vector<Token> tokens = tokenize(arguments);
  const std::size_t direction = copy_direction_at(tokens);
  if (direction + 1 >= tokens.size()) return std::nullopt;
  const Token& end = tokens[direction + 1];
  const auto start = static_cast<std::size_t>(end.text.data() - arguments.data());
  // A file's name needs no quotes.
  const bool is_quoted = end.kind == Token::Kind::String;
  const std::size_t stop = is_quoted ? start + end.text.size()
                                     : std::min(arguments.find_first_of(" \t;", start), arguments.size());
  const std::string name = is_quoted ? end.value() : std::string(arguments.substr(start, stop - start));
  const auto is = [&](std::string_view word) { return !is_quoted && text::same_name(name, word); };
  const auto with_end = [&](std::string_view written) {
    return "COPY " + std::string(arguments.substr(0, start)).append(written).append(arguments.substr(stop));
  };

  if (is("program")) return ClientCopy{with_end("PROGRAM")};
  const bool is_own = is("stdin") || is("stdout");
  const bool is_psqls = is("pstdin") || is("pstdout");
  if (tokens[direction].is("to")) return ClientCopy{with_end(is_own || is_psqls ? "STDOUT" : "''")};
  return ClientCopy{with_end("STDIN"), is_own ? "" : is_psqls ? "/dev/null" : name};
}

}  // namespace sqlrun::postgres
