#include "analysis/mutation/unmutated.hpp"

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
  UnmutatedFinder(const load::LoadedProject& project, const Narrowing& narrowing)
      : narrowing_(narrowing), places_(project.scripts()) {}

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
    for (const Tally* tally :
         {&migration_data_, &seed_data_, &update_actions_, &collations_, &virtual_tables_, &indexes_}) {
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
  };

  void count(Tally& tally, const db::SchemaObject& object, const std::optional<source::Span>& place) {
    if (!narrowing_.chooses_object_of(subject_in(object, SubjectKind(), place))) return;
    ++tally.count;
    if (!tally.first) tally.first = place;
  }

  const Narrowing& narrowing_;
  load::SchemaPlaces places_;
  Tally migration_data_{"data change in a migration", "data changes in migrations"};
  Tally seed_data_{"statement of seed data", "statements of seed data"};
  Tally update_actions_{"ON UPDATE action", "ON UPDATE actions"};
  Tally collations_{"column's collation", "columns' collations"};
  Tally virtual_tables_{"virtual table", "virtual tables"};
  Tally indexes_{"index that is not unique", "indexes that are not unique"};
};

}  // namespace

std::vector<Unmutated> unmutated_in(const load::LoadedProject& project, const Narrowing& narrowing) {
  UnmutatedFinder finder(project, narrowing);
  source::Diagnostics left_to_the_load;
  for (const load::Step& step : load::plan_steps(project.scripts(), left_to_the_load)) finder.add(step);
  for (const db::SchemaObject& object : project.catalog().objects()) finder.add(object);
  for (const db::Table& table : project.catalog().tables()) finder.add(table);
  return finder.found();
}

}  // namespace sqlrun::analysis
