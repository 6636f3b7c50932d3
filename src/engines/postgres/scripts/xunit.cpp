#include "engines/postgres/scripts/xunit.hpp"

#include <fmt/format.h>

#include <memory>

#include "engines/postgres/code/tokens.hpp"
#include "engines/postgres/server/errors.hpp"
#include "sqlrun/error.hpp"
#include "text/hash.hpp"
#include "text/unicode.hpp"

namespace sqlrun::postgres {
namespace {

constexpr Seconds listing_patience{60};

// The third column stands for all the code in the function's schema.
constexpr std::string_view list_sql = R"(
WITH found AS (SELECT * FROM unnest(findfuncs({}{}::text, '^(startup|shutdown|setup|teardown)'::text))
                 WITH ORDINALITY AS f(name, place))
SELECT part[1], part[2],
       (SELECT md5(string_agg(md5(prosrc), '' ORDER BY proname, prosrc)) FROM pg_proc
         WHERE pronamespace = quote_ident(part[1])::regnamespace)
  FROM found, parse_ident(name) AS part ORDER BY place)";

/// A regular expression that only this name matches.
std::string pattern_for(std::string_view name) {
  std::string pattern = "^";
  for (const char c : name) pattern.append(is_word_character(c) ? "" : "\\").push_back(c);
  return pattern + "$";
}

[[noreturn]] void refuse_listing(const Reply& reply) {
  constexpr std::string_view undefined_function = "42883";
  if (reply.error && reply.error->sqlstate == undefined_function) {
    throw Error("--runtests needs pgTAP on the database's search path. Run CREATE EXTENSION pgtap there.");
  }
  throw Error("Cannot list the functions for --runtests: " +
              text::visible(reply.error ? message_of(*reply.error) : "the server did not answer in time"));
}

}  // namespace

std::vector<ScriptTest> xunit_tests(const std::string& url, const PostgresOptions& options) {
  const std::string schema =
      options.test_schema.empty() ? "" : quoted_literal(options.test_schema) + "::name, ";
  const std::string match = options.match.empty() ? "^test" : options.match;
  const Watch patience = watch_for(listing_patience, nullptr);
  const Reply reply =
      Connection(url, patience).send(fmt::format(list_sql, schema, quoted_literal(match)), patience);
  if (!reply.succeeded()) refuse_listing(reply);

  const Cells& rows = reply.results.at(0);
  if (rows.empty()) {
    throw Error(text::visible(fmt::format(
        "--runtests found no function that matches '{}' {}. Check --test-schema and --match.", match,
        options.test_schema.empty() ? "on the search path" : "in schema '" + options.test_schema + "'")));
  }
  std::vector<ScriptTest> tests;
  for (std::size_t at = 0; at + 2 < rows.size(); at += 3) {
    const std::string name = rows[at + 1].text.value_or("");
    const std::string call =
        fmt::format("SELECT * FROM runtests({}{}::text);", schema, quoted_literal(pattern_for(name)));
    tests.push_back({.listed = {.test = {.test_class = rows[at].text.value_or(""), .name = name},
                                .class_fingerprint = text::stable_hash(rows[at + 2].text.value_or(""))},
                     .file = std::make_shared<const source::File>("", call)});
  }
  return tests;
}

}  // namespace sqlrun::postgres
