// A mutant must have the verdict that the same edit gets when it is made in the source and the tests are run.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <random>
#include <regex>

#include "analysis/mutation/judge.hpp"
#include "run/pool.hpp"
#include "support/scratch_folder.hpp"
#include "support/sql_project.hpp"

namespace sqlrun::analysis {
namespace {

/// A piece of schema, written as SQLite stores it, and tests that pass on it. No mutant changes its seed
/// rows.
struct Topic {
  std::string schema;
  std::vector<std::string> tests;
  /// Runs the statements that no mutant may turn into mistakes, and asserts nothing.
  std::vector<std::string> uses;
};

const std::vector<Topic> topics = {
    {"CREATE TABLE account(id, owner); INSERT INTO account VALUES (1, 'ash');\n"
     "CREATE TABLE rare(n); CREATE TABLE rarer(n);\n"
     "CREATE PROC account_of(id INTEGER) BEGIN SELECT id, owner FROM account WHERE id = :id; END;\n"
     "CREATE PROC scratch(id INTEGER) BEGIN CREATE TEMP TABLE s(id); SELECT id FROM s WHERE id = :id; END;\n"
     "CREATE PROC stray(n) BEGIN IF n > 1 THEN INSERT INTO rare VALUES (1); END IF;\n"
     "  IF n < 1 THEN DELETE FROM rarer; SELECT no_such_column; END IF; END;",
     {"CALL AssertEqualsTable((VALUES (1, 'ash')), (CALL account_of(1)));",
      "CALL AssertEmptyTable((CALL scratch(1)));", "CALL stray(1);"},
     {"CALL account_of(1);", "CALL scratch(1);"}},
    {"CREATE TABLE visit(a UNIQUE, b UNIQUE, kind DEFAULT 0, day DEFAULT 1);\n"
     "CREATE INDEX by_day ON visit(day); CREATE INDEX by_kind ON visit(kind);\n"
     "CREATE UNIQUE INDEX recent ON visit(day, a) WHERE day > 40;\n"
     "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 50)\n"
     "INSERT INTO visit SELECT i, -i, 0, i FROM n; ANALYZE;",
     {"CALL AssertUsesIndex((SELECT * FROM visit WHERE kind = 0 AND day = 3), 'by_day');",
      "CALL AssertNoTableScan((SELECT * FROM visit WHERE b = 1));",
      "CALL AssertEquals(2, (SELECT count(*) FROM sqlite_stat1 WHERE idx LIKE 'by%'));",
      "CALL AssertEquals(1, (SELECT count(*) FROM sqlite_stat1 WHERE idx = 'recent'));"},
     {}},
    {"CREATE TABLE parent(id INTEGER PRIMARY KEY); CREATE TABLE log(what);\n"
     "CREATE TABLE elder(p INTEGER REFERENCES parent ON DELETE CASCADE, n DEFAULT 1);\n"
     "CREATE TABLE younger(p INTEGER REFERENCES parent ON DELETE CASCADE);\n"
     "CREATE TABLE unborn(p INTEGER UNIQUE REFERENCES parent);\n"
     "CREATE INDEX elder_p ON elder(p); CREATE INDEX younger_p ON younger(p);\n"
     "INSERT INTO parent VALUES (1); INSERT INTO elder VALUES (1, 1); INSERT INTO younger VALUES (1);\n"
     "CREATE TRIGGER elder_gone AFTER DELETE ON elder BEGIN INSERT INTO log VALUES ('e'); END;\n"
     "CREATE TRIGGER younger_gone AFTER DELETE ON younger BEGIN INSERT INTO log VALUES ('y'); END;",
     {"DELETE FROM parent; CALL AssertEquals('y,e', (SELECT group_concat(what) FROM log));",
      "CALL AssertNoTableScan('DELETE FROM parent WHERE id = 1');", "CALL AssertObjectExists('elder_gone');",
      "CALL AssertObjectExists('younger' || '_gone');", "EXPECT ERROR INSERT INTO unborn VALUES (2);"},
     {"DELETE FROM parent;"}},
    {"CREATE TABLE tally(word UNIQUE, n CHECK (n > 0)); CREATE TABLE seen(word UNIQUE);\n"
     "CREATE TABLE tag(word, live); CREATE UNIQUE INDEX live_tag ON tag(word) WHERE live;\n"
     "CREATE VIEW words AS SELECT DISTINCT word FROM seen;\n"
     "CREATE TRIGGER add_word INSTEAD OF INSERT ON words BEGIN INSERT INTO seen VALUES (new.word); END;\n"
     "CREATE PROC count_word(w) BEGIN INSERT INTO tally VALUES (w, 1) ON CONFLICT (word) DO NOTHING; END;",
     {"CALL count_word('a'); CALL AssertRowCount(1, 'tally');", "INSERT INTO words VALUES ('a');",
      "INSERT INTO seen VALUES ('a') ON CONFLICT (word) DO NOTHING;",
      "INSERT INTO seen VALUES ('a'); EXPECT ERROR INSERT INTO seen VALUES ('a');",
      ("EXPECT ERROR LIKE 'no such column%' SELECT x FROM tally; "
       "EXPECT ERROR INSERT INTO tally VALUES (1, 0);"),
      ("CALL ExpectException(ExpectedMessagePattern => 'ON CONFLICT clause does not match%');"
       "INSERT INTO tag VALUES (1, 1) ON CONFLICT (word) DO NOTHING;")},
     {"CALL count_word('a');", "INSERT INTO words VALUES ('a');",
      "INSERT INTO seen VALUES ('a') ON CONFLICT (word) DO NOTHING;"}},
};

std::string as_tests(const std::vector<std::string>& bodies) {
  std::string text;
  for (std::size_t i = 0; i < bodies.size(); ++i)
    text += fmt::format("\nCREATE PROC T.test_{}() BEGIN {} END;", i, bodies[i]);
  return text;
}

/// Enough other tables that the tests run on slices.
std::string padding() {
  std::string text;
  for (int i = 0; i < 24; ++i) text += fmt::format("CREATE TABLE pad{}(n);", i);
  return text;
}

/// `schema` is the start of the mutant's file.
std::string edited_by_hand(std::string schema, const Mutant& mutant) {
  if (const auto* mutation = std::get_if<SchemaMutation>(&mutant.mutation)) {
    const std::string& original = mutation->original->sql;
    return schema.replace(schema.find(original), original.size(), mutation->sql);
  }
  const auto& mutation = std::get<ProcedureMutation>(mutant.mutation);
  return mutation.edit.applied_to(mutation.piece.file->text().substr(0, schema.size()));
}

bool ended_in_a_mistake(const TestResult& result) {
  static const std::regex mistakes("is ambiguous|foreign key mismatch|clause does not match|cannot modify");
  return result.outcome == Outcome::Error && std::regex_search(result.message, mistakes);
}

void expect_verdicts_as_by_hand(const Topic& topic, const std::string& schema, const std::string& tests,
                                std::map<MutantVerdict::Kind, int>& tally) {
  const testing::ScratchFolder folder;
  const sqlite::Engine engine({.sources = {folder.write("t.sql", schema + tests)}}, 1);
  const RunOptions options{.jobs = 1};
  std::vector<std::size_t> all(engine.tests().size());
  std::iota(all.begin(), all.end(), 0);
  const SchemaLinks links(engine.project());
  ReachEngine reach(engine, links);
  for (const TestResult& result : run::run_tests(reach, all, options))
    ASSERT_FALSE(failed(result)) << result.message;
  const MutationSurvey survey{engine.project(), links,
                              ReachIndex(engine.project().suite(), links, reach.take_reaches())};
  MutantJudge judge(survey, options);

  for (const Mutant& mutant : mutants_of(engine.project())) {
    SCOPED_TRACE(mutant.subject.object + ": " + mutant.change + tests);
    const MutantVerdict verdict = judge.judge(mutant);
    ++tally[verdict.kind];
    const std::string edited = edited_by_hand(schema, mutant);
    if (verdict.kind == MutantVerdict::Kind::DoesNotCompile) {
      EXPECT_TRUE(
          std::ranges::any_of(testing::run_source(edited + as_tests(topic.uses)), ended_in_a_mistake));
      continue;
    }
    const std::vector<TestResult> results = testing::run_source(edited + tests);
    if (verdict.kind == MutantVerdict::Kind::Survived) {
      for (const TestResult& result : results) EXPECT_FALSE(failed(result)) << result.message;
    } else {
      EXPECT_EQ(verdict.kind, MutantVerdict::Kind::Killed) << verdict.reason;
      EXPECT_TRUE(std::ranges::any_of(
          results, [](const TestResult& result) { return failed(result) && !ended_in_a_mistake(result); }));
    }
  }
}

TEST(AMutant, HasTheVerdictOfTheSameEditMadeByHand) {
  std::mt19937 random(1);
  std::map<MutantVerdict::Kind, int> tally;
  for (const Topic& topic : topics) {
    for (const bool is_padded : {false, true}) {
      // The tests are dealt into small suites, so that a test that kills does not hide what the others do.
      std::vector<std::string> pack = topic.tests;
      std::ranges::shuffle(pack, random);
      while (!pack.empty()) {
        const std::size_t count = std::min<std::size_t>(pack.size(), 1 + random() % 2);
        const std::string tests = as_tests({pack.end() - static_cast<std::ptrdiff_t>(count), pack.end()});
        pack.resize(pack.size() - count);
        expect_verdicts_as_by_hand(topic, topic.schema + (is_padded ? padding() : ""), tests, tally);
      }
    }
  }
  using enum MutantVerdict::Kind;
  for (const auto kind : {Killed, Survived, DoesNotCompile}) EXPECT_GT(tally[kind], 10);
}

}  // namespace
}  // namespace sqlrun::analysis
