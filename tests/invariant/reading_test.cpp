// What invariants read from triggers and procedures: thresholds, computed columns, and what parameters are
// for.

#include <gmock/gmock.h>

#include <map>
#include <string>

#include "invariant/procedure_use.hpp"
#include "invariant/thresholds.hpp"
#include "invariant/trigger_work.hpp"
#include "support/loaded_source.hpp"

namespace sqlrun::invariant {
namespace {

using ::testing::ElementsAre;
using ::testing::Pair;

TEST(InvariantThresholds, AreTheLiteralsThatANameIsComparedWith) {
  Thresholds thresholds;
  thresholds.read(
      "SELECT CASE kind WHEN 'a' THEN 'x' ELSE 'y' END FROM t WHERE new.qty >= 100 AND :n BETWEEN -1 AND 2.5 "
      "AND strftime('%Y', day) IN (SELECT year FROM y WHERE open = 1)");
  const auto shown = [&](const char* name) {
    std::vector<std::string> literals;
    for (const db::Value& value : thresholds.of(name)) literals.push_back(db::to_literal(value));
    return text::join(literals);
  };
  EXPECT_EQ(shown("KIND"), "'a'");
  EXPECT_EQ(shown("qty"), "100");
  EXPECT_EQ(shown("n"), "-1, 2.5");
  EXPECT_EQ(shown("day"), "");
  EXPECT_EQ(shown("open"), "1");
}

TEST(InvariantTriggerWork, IsWhatTheTriggersInReachWorkOutFromOtherValues) {
  const load::LoadedProject project = testing::loaded_source(R"(
    CREATE TABLE a(n, place, email, slug); CREATE TABLE b(total, seen, n); CREATE TABLE c(k UNIQUE, sum); CREATE TABLE d(x);
    CREATE TRIGGER a1 AFTER INSERT ON a BEGIN
      UPDATE a SET place = place + 1 WHERE place >= new.place;
      UPDATE a SET email = lower(new.email), slug = coalesce(new.slug, new.n);
      UPDATE b SET total = total + new.n, seen = datetime('now'), n = new.n;
    END;
    CREATE TRIGGER b1 AFTER UPDATE ON b BEGIN INSERT INTO c VALUES (1, 1) ON CONFLICT DO UPDATE SET sum = sum + 1; END;
    CREATE TRIGGER d1 AFTER INSERT ON d BEGIN UPDATE a SET n = (SELECT count(*) FROM d); END;)");
  const TriggerWork work = work_of_triggers(project.catalog(), {"a"}, {});
  EXPECT_THAT(work.computed, ElementsAre(Pair("a", ElementsAre()), Pair("b", ElementsAre("total")),
                                         Pair("c", ElementsAre("sum"))));
  EXPECT_THAT(work.computed_on_insert,
              ElementsAre(Pair("a", ElementsAre()), Pair("b", ElementsAre("total"))));
  EXPECT_THAT(work.filled, ElementsAre("c"));
}

TEST(InvariantProcedureUse, FollowsParametersToColumnsThroughCalls) {
  const load::LoadedProject project = testing::loaded_source(R"(
    CREATE TABLE item(id INTEGER PRIMARY KEY, stock INTEGER, label TEXT);
    CREATE TABLE sale(id INTEGER PRIMARY KEY, note TEXT);
    CREATE PROC take(which INTEGER, amount INTEGER) BEGIN UPDATE item SET stock = stock - amount WHERE id = which; END;
    CREATE PROC sell(id INTEGER, thing INTEGER, n INTEGER, why TEXT, label TEXT, unused TEXT) BEGIN
      INSERT INTO sale VALUES (id, coalesce(why, ''));
      CALL take(amount => n, which => thing);
    END;)");
  Thresholds thresholds;
  const ProcedureUse use =
      use_of(project.program().find("", "sell")->procedure(), {"id", "thing", "n", "why", "label", "unused"},
             project.program(), project.catalog(), thresholds);
  std::vector<std::string> origins;
  for (const auto& [name, origin] : use.origins)
    origins.push_back(name + (origin.finds_rows ? " finds " : " is ") + origin.table->object.name + "." +
                      origin.column);
  EXPECT_THAT(origins, ElementsAre("id is sale.id", "label finds item.label", "n is item.stock",
                                   "thing finds item.id", "why is sale.note"));
  EXPECT_THAT(use.written, ElementsAre("item", "sale"));
  EXPECT_THAT(use.filled, ElementsAre("sale"));
}

}  // namespace
}  // namespace sqlrun::invariant
