#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <set>
#include <string>
#include <vector>

#include "support/program.hpp"

namespace sqlrun::analysis {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

class NarrowedProject : public ::testing::Test {
 protected:
  NarrowedProject() {
    folder.write("schema.sql",
                 "CREATE TABLE orders(n NOT NULL, [a[1] CHECK (n > 0));\n"
                 "CREATE UNIQUE INDEX one ON orders(n);\n"
                 "CREATE TRIGGER keep BEFORE DELETE ON orders BEGIN SELECT RAISE(ABORT, 'kept'); END;\n"
                 "CREATE TABLE stock(n NOT NULL DEFAULT 1);\nCREATE TABLE plain(n);");
    folder.write("sql/more/views.sql", "CREATE VIEW \"big [x]\" AS SELECT * FROM orders WHERE n > 9;");
    folder.write("tests/t.sql",
                 "CREATE PROC T.test() BEGIN EXPECT ERROR INSERT INTO stock VALUES (NULL); END;");
  }

  testing::Finished sqlrun(const std::vector<std::string>& words) {
    return testing::run_sqlrun(folder.path(), words);
  }

  std::set<std::string> surviving_objects(std::vector<std::string> options) {
    options.insert(options.begin(), {"Mutate", "--format", "json"});
    const testing::Finished run = sqlrun(options);
    EXPECT_EQ(run.status, 0) << run.said();
    const nlohmann::json report = nlohmann::json::parse(run.out);
    std::set<std::string> objects;
    for (const nlohmann::json& mutant : report.at("survived"))
      objects.insert(mutant.at("object").get<std::string>());
    return objects;
  }

  testing::ScratchFolder folder;
};

TEST_F(NarrowedProject, APatternChoosesObjectsOrFiles) {
  for (const char* pattern : {"orders", "ORD*", "main.orders", "[orders]"})
    EXPECT_THAT(surviving_objects({"--only", pattern}),
                ElementsAre("index one", "table orders", "trigger keep"))
        << pattern;
  for (const std::string& pattern : std::vector<std::string>{
           "big [x]", "b?g*", "view *", "sql", "./sql/more/", "views.sql", "sql/*.sql", folder.path() / "sql",
           "../" + folder.path().filename().string() + "/sql/more"})
    EXPECT_THAT(surviving_objects({"--only", pattern}), ElementsAre("view big [x]")) << pattern;
  EXPECT_THAT(surviving_objects({"--only", "s*"}), ElementsAre("table stock"));
  EXPECT_THAT(surviving_objects({"--only", "keep", "--only", "stock", "--only", "plain"}),
              ElementsAre("table stock", "trigger keep"));
}

TEST_F(NarrowedProject, KindsAddUpAndNarrowThePatterns) {
  EXPECT_THAT(surviving_objects({"--kind", "Triggers", "--kind", "view"}),
              ElementsAre("trigger keep", "view big [x]"));
  EXPECT_THAT(surviving_objects({"--kind", "NOT NULL"}), ElementsAre("table orders"));
  EXPECT_THAT(surviving_objects({"--kind", "unique"}), ElementsAre("index one"));
  EXPECT_THAT(surviving_objects({"--only", "orders", "--kind", "table"}), ElementsAre("table orders"));
}

TEST_F(NarrowedProject, ChoosingNothingIsNeverAScore) {
  struct Case {
    std::vector<std::string> options;
    const char* said;
  };
  for (const auto& [options, said] :
       std::vector<Case>{{{"--only", "stock", "--only", "ordres"}, "The nearest names: orders."},
                         {{"--only", "odr*"}, "orders"},
                         {{"--only", "shema.sql"}, "The nearest names: schema.sql."},
                         {{"--only", "tests/t.sql"}, "matches no object or file"},
                         {{"--kind", "triger"}, "Did you mean 'trigger'?"},
                         {{"--only", "plain"}, "so there is no score"},
                         {{"--only", "stock", "--kind", "view"}, "The kinds that have one: not-null"}}) {
    for (std::vector<std::string> words :
         std::vector<std::vector<std::string>>{{"Mutate"}, {"RunAll", "--coverage"}}) {
      words.insert(words.end(), options.begin(), options.end());
      const testing::Finished run = sqlrun(words);
      EXPECT_EQ(run.status, 2) << said;
      EXPECT_THAT(run.err, HasSubstr(said));
      EXPECT_THAT(run.out, Not(HasSubstr("%")));
    }
  }
}

TEST_F(NarrowedProject, ARunThatMeasuresNothingRefusesThemExceptInTheSettingsFile) {
  for (const char* option : {"--only", "--kind"}) {
    const testing::Finished run = sqlrun({"RunAll", option, "view"});
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, HasSubstr("Add --coverage"));
  }
  folder.write("sqlrun.toml", "only = ['orders']\nkind = ['trigger']");
  EXPECT_EQ(sqlrun({"RunAll"}).status, 0);
  EXPECT_THAT(surviving_objects({}), ElementsAre("trigger keep"));
}

TEST_F(NarrowedProject, EveryReportOfMutationSaysThatItIsNarrowed) {
  const testing::Finished met =
      sqlrun({"Mutate", "--only", "stock", "--kind", "not-null", "--min-score", "100", "--html", "m.html"});
  EXPECT_EQ(met.status, 0);
  EXPECT_THAT(met.out,
              HasSubstr("It is narrowed by --only 'stock' --kind not-null, which left out 8 mutants."));
  EXPECT_THAT(met.err, HasSubstr("narrowed by --only 'stock' --kind not-null, meets --min-score 100"));
  EXPECT_THAT(folder.read("m.html"), HasSubstr("narrowed by --only &#39;stock&#39;"));
  const testing::Finished missed =
      sqlrun({"Mutate", "--only", "stock", "--min-score", "100", "--format", "json"});
  EXPECT_EQ(missed.status, 1);
  EXPECT_THAT(missed.err, HasSubstr("narrowed by --only 'stock', is below"));
  EXPECT_EQ(nlohmann::json::parse(missed.out).at("narrowed").dump(),
            R"({"kind":[],"left_out":7,"only":["stock"]})");
}

TEST_F(NarrowedProject, EveryReportOfCoverageIsNarrowedAndSaysSo) {
  const std::string said = "Coverage is narrowed by --kind not-null to 2 of 6 items.";
  EXPECT_THAT(sqlrun({"RunAll", "--coverage", "--kind", "not-null", "--html", "c.html"}).out,
              AllOf(HasSubstr(said), Not(HasSubstr("trigger"))));
  EXPECT_THAT(folder.read("c.html"), HasSubstr(said));
  EXPECT_THAT(sqlrun({"RunAll", "--lcov", "c.info", "--kind", "not-null"}).err, HasSubstr(said));
  EXPECT_THAT(folder.read("c.info"), AllOf(HasSubstr("DA:1,0\nDA:4,1\nLF:2\n"), Not(HasSubstr("views.sql"))));
}

}  // namespace
}  // namespace sqlrun::analysis
