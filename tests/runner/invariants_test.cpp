// Invariants beside the program's other features. tests/invariant has the rest.

#include <gmock/gmock.h>

#include <string>

#include "runner/small_project.hpp"

namespace sqlrun::testing {
namespace {

using ::testing::HasSubstr;

class InvariantsInAProject : public SmallProject {
 protected:
  InvariantsInAProject() {
    folder_.write("schema.sql", std::string(schema) + tables + counting_up + counting_down);
    write_test("invariant=pet");
  }

  void write_test(const std::string& attributes) const {
    folder_.write("tests/b.sql", "[[runs=20, " + attributes +
                                     "]] CREATE PROC B.test() BEGIN\n"
                                     "CALL AssertRowCount((SELECT total(pets) FROM owner), 'pet'); END;");
  }

  static constexpr const char* tables =
      "CREATE TABLE owner(id INTEGER PRIMARY KEY, pets INTEGER DEFAULT 0);\n"
      "CREATE TABLE pet(id INTEGER PRIMARY KEY, owner_id INTEGER NOT NULL REFERENCES owner);\n";
  static constexpr const char* counting_up =
      "CREATE TRIGGER up AFTER INSERT ON pet BEGIN UPDATE owner SET pets = pets + 1 WHERE id = new.owner_id; "
      "END;\n";
  static constexpr const char* counting_down =
      "CREATE TRIGGER down AFTER DELETE ON pet BEGIN UPDATE owner SET pets = pets - 1 WHERE id = "
      "old.owner_id; END;\n";
};

TEST_F(InvariantsInAProject, CoverageCountsTheTriggersThatStepsFire) {
  exits(0, "sqlrun RunAll --lcov all.info");
  EXPECT_THAT(folder_.read("all.info"), ::testing::ContainsRegex("DA:6,[1-9]"));
  write_test("invariant=pet, steps=insert");
  exits(0, "sqlrun RunAll --lcov some.info");
  EXPECT_THAT(folder_.read("some.info"), HasSubstr("DA:6,0"));
}

TEST_F(InvariantsInAProject, MutantsOfTriggersAreKilled) {
  exits(0, "sqlrun Mutate --only up --only down --min-score 100");
  write_test("invariant=pet, steps=insert");
  exits(1, "sqlrun Mutate --only down --min-score 1");
}

TEST_F(InvariantsInAProject, NamedQueriesAreSteps) {
  folder_.write("queries/pets.sql",
                "-- name: AddPet :exec\nINSERT INTO pet(owner_id) VALUES (?);\n"
                "-- name: RenewPet :exec\nREPLACE INTO pet SELECT * FROM pet WHERE id = :pet;\n");
  write_test("invariant=AddPet");
  exits(0, "sqlrun RunAll --strict");
  write_test("invariant=(AddPet, RenewPet)");
  EXPECT_THAT(
      exits(1, "sqlrun RunAll").out,
      HasSubstr(
          "    INSERT INTO owner(id) VALUES (1);\n    CALL AddPet(1);\n    CALL RenewPet(pet => 1);\n"));
}

TEST_F(InvariantsInAProject, StepsFollowTheSchemaBeforeAMigration) {
  folder_.write("migrations/1_pets.sql", std::string(tables) + counting_up);
  folder_.write("migrations/2_mend.sql", counting_down);
  exits(0, "sqlrun RunAll migrations tests/b.sql");
  write_test("invariant=pet, before='2'");
  EXPECT_THAT(exits(1, "sqlrun RunAll migrations tests/b.sql").out,
              HasSubstr("DELETE FROM pet WHERE id = 1;"));
}

TEST_F(InvariantsInAProject, AProcedureThatOnlyAnInvariantCallsIsInUse) {
  folder_.write("sql/p.sql", "CREATE PROC checked() BEGIN CALL Assert(1); END;");
  write_test("invariant=checked");
  exits(0, "sqlrun RunAll --strict");
}

}  // namespace
}  // namespace sqlrun::testing
