#include "analysis/mutation/unmutated.hpp"

#include <set>

#include "lang/walk.hpp"
#include "load/schema_places.hpp"
#include "load/steps.hpp"
#include "sql/definitions.hpp"
#include "text/plural.hpp"

namespace sqlrun::analysis {
namespace {

bool changes_data(const sql::Head& head, std::string_view statement) {
  using Verb = sql::Head::Verb;
  if (head.verb == Verb::Create)
    return head.object == sql::Head::Object::Table && !sql::query_of_definition(statement).empty();
  return head.verb == Verb::Insert || head.verb == Verb::Update || head.verb == Verb::Delete;
}

class UnmutatedFinder {
 public:
  UnmutatedFinder(const load::LoadedProject& project, std::span<const Mutant> mutants,
                  const Narrowing& narrowing)
      : narrowing_(narrowing), places_(project.scripts()) {
    for (const Mutant& mutant : mutants) mutated_.insert(mutant.subject.object);
  }

  void add(const load::Step& step) {
    for (const lang::Statement* statement : step.part.statements) {
      const sql::Head head = sql::head_of(statement->span.text());
      if (!changes_data(head, statement->span.text())) continue;
      const db::SchemaObject table{.schema = "main", .name = head.name().name};
      count(step.migration ? migration_data_ : seed_data_, table, statement->span);
    }
  }

  void add(const db::SchemaObject& object) {
    using Kind = db::SchemaObject::Kind;
    if (object.kind == Kind::VirtualTable) count(virtual_tables_, object, places_.of(object));
    if (object.kind == Kind::Index && sql::head_of(object.sql).unique.empty())
      count(indexes_, object, places_.of(object));
    if (object.kind == Kind::View)
      count_if_left_whole(views_, subject_in(object, SubjectKind::View, places_.of(object)));
  }

  void add(const lang::Procedure& procedure) {
    const Subject whole = subject_in(procedure, procedure.body.front().span);
    count_if_left_whole(whole.kind == SubjectKind::Query ? queries_ : procedures_, whole);
    lang::for_each_statement(procedure.body, [&](const lang::Statement& statement) {
      if (std::holds_alternative<lang::ExecuteImmediate>(statement.node) && narrowing_.chooses(whole))
        executed_strings_.add(statement.span);
    });
  }

  void add(const db::Table& table) {
    for (const db::ForeignKey& key : table.foreign_keys) {
      if (key.on_update != "NO ACTION") count(update_actions_, table.object, places_.of(table.object));
    }
    for (const db::Column& column : table.columns) {
      if (table.object.kind == db::SchemaObject::Kind::Table && !column.collation.empty())
        count(collations_, table.object, places_.of(table.object));
    }
  }

  std::vector<Unmutated> found() const {
    std::vector<Unmutated> all;
    for (const Tally* tally : {&views_, &queries_, &procedures_, &executed_strings_, &migration_data_,
                               &seed_data_, &update_actions_, &collations_, &virtual_tables_, &indexes_}) {
      if (tally->count > 0)
        all.push_back({text::counted(tally->count, tally->one, tally->several), tally->count, tally->first});
    }
    return all;
  }

 private:
  struct Tally {
    std::string_view one;
    std::string_view several;
    std::size_t count = 0;
    std::optional<source::Span> first;

    void add(const std::optional<source::Span>& place) {
      ++count;
      if (!first) first = place;
    }
  };

  void count(Tally& tally, const db::SchemaObject& object, const std::optional<source::Span>& place) {
    if (narrowing_.chooses_object_of(subject_in(object, SubjectKind(), place))) tally.add(place);
  }

  // It has no survivor even if no test reaches it, and so would pass for a well tested one.
  void count_if_left_whole(Tally& tally, const Subject& subject) {
    if (!mutated_.contains(subject.object) && narrowing_.chooses(subject)) tally.add(subject.place);
  }

  const Narrowing& narrowing_;
  load::SchemaPlaces places_;
  std::set<std::string> mutated_;  ///< The objects' labels.
  Tally views_{"view that has no mutant", "views that have no mutant"};
  Tally queries_{"named query that has no mutant", "named queries that have no mutant"};
  Tally procedures_{"procedure that has no mutant", "procedures that have no mutant"};
  Tally executed_strings_{"string of EXECUTE IMMEDIATE", "strings of EXECUTE IMMEDIATE"};
  Tally migration_data_{"data change in a migration", "data changes in migrations"};
  Tally seed_data_{"statement of seed data", "statements of seed data"};
  Tally update_actions_{"ON UPDATE action", "ON UPDATE actions"};
  Tally collations_{"column's collation", "columns' collations"};
  Tally virtual_tables_{"virtual table", "virtual tables"};
  Tally indexes_{"index that is not unique", "indexes that are not unique"};
};

}  // namespace

std::vector<Unmutated> unmutated_in(const load::LoadedProject& project, std::span<const Mutant> mutants,
                                    const Narrowing& narrowing) {
  UnmutatedFinder finder(project, mutants, narrowing);
  source::Diagnostics left_to_the_load;
  for (const load::Step& step : load::plan_steps(project.scripts(), left_to_the_load)) finder.add(step);
  for (const db::SchemaObject& object : project.catalog().objects()) finder.add(object);
  for (const db::Table& table : project.catalog().tables()) finder.add(table);
  for (const lang::Procedure* procedure : procedures_under_test(project)) finder.add(*procedure);
  return finder.found();
}

}  // namespace sqlrun::analysis
