#include "engines/postgres/code/context.hpp"

#include <algorithm>
#include <charconv>
#include <optional>
#include <utility>

#include "engines/postgres/code/tokens.hpp"
#include "text/lines.hpp"

namespace sqlrun::postgres {
namespace {

/// Reads `PL/pgSQL function shop.sell(integer,text) line 3 at RAISE` by its shape, since the server may
/// translate the words.
std::optional<Frame> plpgsql_frame(std::string_view line) {
  const std::vector<Token> tokens = tokenize(line);
  auto at =
      std::ranges::find_if(tokens, [](const Token& t) { return t.is("(") || t.is("inline_code_block"); });
  if (at == tokens.end() || at == tokens.begin()) return std::nullopt;
  Frame frame;
  if (at->is("(")) {
    frame.name = at[-1].name();
    if (at - tokens.begin() >= 3 && at[-2].is(".")) frame.schema = at[-3].name();
    for (++at; at != tokens.end() && !at->is(")"); ++at) {
      if (at[-1].is("(") || at[-1].is(",")) frame.parameter_types.push_back(at->name());
    }
  }
  while (at != tokens.end() && frame.line == 0) {
    std::from_chars(at->text.data(), at->text.data() + at->text.size(), frame.line);
    ++at;
  }
  return frame;
}

}  // namespace

std::string Frame::shown() const {
  return (schema.empty() ? name : schema + "." + name) + "()" +
         (line == 0 ? "" : " line " + std::to_string(line));
}

std::vector<Frame> frames_of(std::string_view context) {
  constexpr std::string_view sql_function = "SQL function \"";
  std::vector<Frame> frames;
  for (std::string_view line : text::lines_of(context)) {
    if (line.starts_with(sql_function)) {
      line.remove_prefix(sql_function.size());
      frames.push_back({.name = std::string(line.substr(0, line.rfind('"')))});
    } else if (line.find("PL/pgSQL") < line.find_first_of("\"(")) {
      if (auto frame = plpgsql_frame(line)) frames.push_back(std::move(*frame));
    }
  }
  return frames;
}

}  // namespace sqlrun::postgres
