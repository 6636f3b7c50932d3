// The parts of psql that need no server.

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "engines/postgres/code/habits.hpp"
#include "engines/postgres/psql/client_copy.hpp"
#include "engines/postgres/psql/control.hpp"
#include "engines/postgres/psql/scanner.hpp"
#include "engines/postgres/scripts/harness.hpp"

namespace sqlrun::postgres {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

/// "line:text" of each query, and "\name" of each command.
std::vector<std::string> scanned(const std::string& text, const Variables& variables = {}) {
  std::vector<std::string> parts;
  Scanner scanner(text, variables);
  for (auto stop = Scanner::Stop::Semicolon; stop != Scanner::Stop::End;) {
    stop = scanner.scan(Backslash::Plain);
    if (stop == Scanner::Stop::Backslash) {
      parts.push_back("\\" + scanner.take_command().name);
    } else if (const Query query = scanner.take_query(); !query.text.empty()) {
      parts.push_back(std::to_string(query.first_line) + ":" + query.text);
    }
  }
  return parts;
}

TEST(PsqlScanner, PlacesAQueryAtItsFirstWord) {
  EXPECT_THAT(scanned("-- a\n/* b\n*/\nSELECT\n\\echo x\n1; SELECT 2"),
              ElementsAre("\\echo", "4:SELECT\n\n1;", "6:SELECT 2"));
}

TEST(PsqlScanner, EndsVariablesThatReferToEachOther) {
  Variables variables;
  variables.put("a", "1 :b");
  variables.put("b", "2 :a");
  EXPECT_THAT(scanned(":a :a;", variables), ElementsAre("1:1 2 :a 1 2 :a;"));
}

RC_GTEST_PROP(PsqlScanner, KeepsAnyQuotedValueOneToken, ()) {
  const auto value = *rc::gen::container<std::string>(rc::gen::elementOf(std::string("a'\"\\;:$-/*\n ")));
  Variables variables;
  variables.put("a", value);
  const std::vector<std::string> parts = scanned(":'a' :\"a\";", variables);
  RC_ASSERT(parts.size() == 1U);
  const std::vector<Token> tokens = tokenize(std::string_view(parts[0]).substr(2));
  RC_ASSERT(tokens.size() == 3U);
  RC_ASSERT(tokens[0].value() == value);
  RC_ASSERT(tokens[1].name() == value);
}

RC_GTEST_PROP(PsqlScanner, ComesToTheEndOfAnyText, ()) {
  const auto text =
      *rc::gen::container<std::string>(rc::gen::elementOf(std::string("ae'\"`\\;:{?}$-/*()\n x0")));
  Variables variables;
  variables.put("a", text);
  // Each part takes at least a byte of the text, or of one copy of it for each colon.
  RC_ASSERT(scanned(text, variables).size() <= text.size() * (text.size() + 1));
}

TEST(PsqlControl, IsReadAsTheServerReadsIt) {
  using Kind = Control::Kind;
  const std::vector<std::pair<std::string, std::optional<Kind>>> cases{
      {"end work and no chain", Kind::Commit},
      {"ROLLBACK TRANSACTION TO savepoint", Kind::RollbackTo},
      {"ABORT TO s", Kind::Malformed},
      {"START", Kind::Malformed},
      {"BEGIN READ ONLY,", Kind::Malformed},
      {"COMMIT PREPARED 'p'", Kind::TwoPhase},
      {"PREPARE TRANSACTION U&'p'", Kind::TwoPhase},
      {"PREPARE transaction(int) AS SELECT 1", std::nullopt},
      {"SET TRANSACTION SNAPSHOT 'x'", std::nullopt},
      {"\"commit\"", std::nullopt},
  };
  for (const auto& [sql, kind] : cases) {
    const std::optional<Control> control = control_of(tokenize(sql));
    EXPECT_EQ(control ? std::optional(control->kind) : std::nullopt, kind) << sql;
  }
}

TEST(PsqlCopy, BecomesACopyFromTheClient) {
  const std::optional<ClientCopy> copy = client_copy_of(" s.from (\"to\") FROM 'it''s.csv' CSV;");
  ASSERT_TRUE(copy);
  EXPECT_EQ(copy->statement, "COPY  s.from (\"to\") FROM STDIN CSV;");
  EXPECT_EQ(copy->file, "it's.csv");
  EXPECT_FALSE(client_copy_of(" t FROM"));
}

TEST(PostgresHabits, TellLocalSettingsFromLastingOnes) {
  const Habits habits = habits_of(
      "SELECT 'SET NULL'; UPDATE t SET role = 1; -- SET LOCAL a.b = 1\n"
      "DO $$BEGIN EXECUTE 'SELECT set_config(''App.Who'', f(1, 2), false)'; SET LOCAL TIME ZONE 0; END$$");
  EXPECT_THAT(habits.session_settings, ElementsAre("app.who"));
  EXPECT_THAT(habits.local_settings, ElementsAre("timezone"));
  EXPECT_THAT(habits.settings, ElementsAre("app.who"));
  EXPECT_FALSE(habits.changes_role);
}

TEST(TapHarness, ReadsOutputInPiecesOfAnySize) {
  const std::string tap = "1..2\nok 1\nnot ok 2\n# why";
  for (std::size_t cut = 0; cut <= tap.size(); ++cut) {
    Harness harness([] { return std::vector<CallSite>(); });
    harness.read(tap.substr(0, cut));
    harness.read(tap.substr(cut));
    const Harness::Verdict verdict = std::move(harness).finish(true);
    EXPECT_EQ(verdict.message, "not ok 2\n# why");
    EXPECT_THAT(verdict.trace, IsEmpty());
  }
}

}  // namespace
}  // namespace sqlrun::postgres
