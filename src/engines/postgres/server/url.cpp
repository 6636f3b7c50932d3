#include "engines/postgres/server/url.hpp"

#include <fmt/format.h>

#include <memory>
#include <string_view>

#include "engines/postgres/server/libpq.hpp"
#include "sqlrun/error.hpp"
#include "text/names.hpp"

namespace sqlrun::postgres {
namespace {

[[noreturn]] void refuse_url(std::string_view fault) {
  throw Error(fmt::format(
      "The PostgreSQL URL {}. It is not shown, as it may hold a password.\n"
      "  hint: write postgresql://USER@HOST:PORT/DATABASE?OPTION=VALUE\n"
      "  hint: inside a password or a name, write @ / ? % & = and a space as %40 %2F %3F %25 %26 %3D %20",
      fault));
}

/// libpq ends the user and password at the first '@', unless a '/' comes before it.
bool has_stray_at_sign(std::string_view url) {
  constexpr auto none = std::string_view::npos;
  std::string_view rest = url.substr(url.find("//") + 2);
  const std::size_t end = rest.find_first_of("@/");
  if (end != none && rest[end] == '@') {
    const bool swallows_options = rest.find('=', rest.find('?')) < end;
    if (swallows_options) return true;
    rest.remove_prefix(end + 1);
  }
  return rest.substr(0, rest.find('?')).find('@') != none;
}

}  // namespace

void check_url(const std::string& url) {
  const std::unique_ptr<PQconninfoOption, decltype(&::PQconninfoFree)> options(
      PQconninfoParse(url.c_str(), nullptr), PQconninfoFree);
  if (!options) refuse_url("is malformed, or has an option that libpq does not know");
  if (has_stray_at_sign(url)) refuse_url("has an '@' out of place");

  for (const PQconninfoOption* option = options.get(); option->keyword != nullptr; ++option) {
    const std::string_view keyword = option->keyword;
    if (option->val == nullptr || keyword.ends_with("password")) continue;
    const std::string value = text::fold(option->val);
    if (keyword == "port" && value.find_first_not_of("0123456789,") != std::string::npos) {
      refuse_url("has a port that is not a number");
    }
    if (value.find("password=") != std::string::npos) {
      refuse_url(fmt::format("has a password inside its {}", keyword));
    }
  }
}

}  // namespace sqlrun::postgres
