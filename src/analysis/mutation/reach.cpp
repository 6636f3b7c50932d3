#include "analysis/mutation/reach.hpp"

#include <algorithm>
#include <iterator>

#include "analysis/subjects.hpp"
#include "load/suite.hpp"
#include "sql/given_names.hpp"
#include "sql/lexer.hpp"

namespace sqlrun::analysis {

void ReachRecorder::statement_starts(const lang::Statement& statement) {
  Tracer::statement_starts(statement);
  note_users_names(statement.span.text());
}

void ReachRecorder::framework_given(const db::Value& value) {
  const auto* given = std::get_if<std::string>(&value);
  if (given == nullptr) return;
  if (const std::optional<sql::Name> name = sql::read_given_name(*given)) note_name(name->name);
  note_users_names(text::quote_text(*given));
}

void ReachRecorder::sql_failed(const db::SqlError& error) {
  if (!is_mistake(error)) return;
  reach_.mistakes.insert(error.what());
  reach_.sees_empty_children = true;
}

const lang::Procedure& ReachRecorder::version_of(const lang::Procedure& procedure) {
  reach_.procedures.insert(&procedure);
  return procedure;
}

// This may be sqlrun's own SQL, which reads the schema only for the objects that the test named.
void ReachRecorder::sql_starts(const db::TraceEvent& event) {
  const bool only_describes = sql::first_token(event.text).is("PRAGMA");
  sql::for_each_possible_name(event.text, [&](const std::string& name) {
    links_.add_named(name, reach_.named);
    if (!only_describes) links_.add_named(name, reach_.handled);
  });
}

void ReachRecorder::trigger_considered(const db::SchemaObject& trigger) {
  reach_.triggers.insert(&trigger);
  note_name(trigger.table);
}

void ReachRecorder::note_name(std::string_view name) {
  links_.add_named(name, reach_.named);
  links_.add_named(name, reach_.handled);
}

// Every word and string counts. References alone would miss some names, because the framework takes tables
// and whole queries in strings.
void ReachRecorder::note_users_names(std::string_view text) {
  sql::for_each_possible_name(text, [&](const std::string& name) {
    reach_.whole_schema = reach_.whole_schema || looks_at_the_schema(name);
    reach_.sees_empty_children = reach_.sees_empty_children || looks_at_a_plan(name);
    note_name(name);
  });
}

class ReachEngine::Recorder final : public ReachRecorder {
 public:
  explicit Recorder(const ReachEngine& engine)
      : ReachRecorder(engine.project().catalog(), engine.links_), engine_(engine) {}

  bool needs_every_setup() const override { return true; }
  void test_ended(std::size_t test) override { engine_.reaches_[test] = take(); }

 private:
  const ReachEngine& engine_;
};

std::unique_ptr<Tracer> ReachEngine::make_tracer() const { return std::make_unique<Recorder>(*this); }

ReachIndex::ReachIndex(const load::Suite& suite, const SchemaLinks& links, std::vector<Reach> reaches)
    : links_(links), reaches_(std::move(reaches)), using_table_(links.size()), needing_table_(links.size()) {
  using Children = SchemaLinks::Children;
  for (std::size_t test = 0; test < reaches_.size(); ++test) {
    const Reach& reach = reaches_[test];
    for (const lang::Procedure* procedure : reach.procedures) calling_[procedure].push_back(test);
    // A test that starts before a migration has an older schema. A mutant there could only break the
    // migration.
    if (suite.tests[test].past() != nullptr) continue;
    // A fixture has rows where the base database has none.
    const bool all_children = reach.sees_empty_children || suite.tests[test].fixture != nullptr;
    const Children children = all_children ? Children::All : Children::WithRows;
    // An invariant reads the definition of every table, whichever its steps are on.
    const TableIds& named = suite.tests[test].invariant ? reach.handled : reach.named;
    const Extent extent = links.extent_of(named, children);
    // Reading a table through a view puts none of its constraints to the test.
    TableIds tables = named;
    std::erase_if(tables, [&](TableId table) { return links.is_view(table); });
    tables_used_.merge(links.extent_of(tables, children).used);
    for (const TableId table : extent.used) {
      if (links.is_view(table)) tables_used_.insert(table);
    }
    triggers_used_.insert(reach.triggers.begin(), reach.triggers.end());
    if (reach.whole_schema || extent.whole_schema) {
      of_whole_schema_.push_back(test);
      continue;
    }
    for (const TableId table : extent.used) using_table_[table].push_back(test);
    for (const TableId table : extent.needed) needing_table_[table].push_back(test);
  }
}

std::vector<std::size_t> ReachIndex::tests_reaching(const Mutant& mutant) const {
  if (const auto* of_procedure = std::get_if<ProcedureMutation>(&mutant.mutation)) {
    const auto found = calling_.find(of_procedure->original);
    return found == calling_.end() ? Tests() : found->second;
  }
  const db::SchemaObject& object = *std::get<SchemaMutation>(mutant.mutation).original;
  const auto& by_table = object.kind == db::SchemaObject::Kind::Trigger ? using_table_ : needing_table_;
  Tests tests;
  std::ranges::merge(by_table[*links_.find(object.table)], of_whole_schema_, std::back_inserter(tests));
  return tests;
}

bool ReachIndex::is_used(const Mutant& mutant) const {
  if (const auto* of_procedure = std::get_if<ProcedureMutation>(&mutant.mutation))
    return calling_.contains(of_procedure->original);
  const db::SchemaObject* object = std::get<SchemaMutation>(mutant.mutation).original;
  return object->kind == db::SchemaObject::Kind::Trigger ? triggers_used_.contains(object)
                                                         : tables_used_.contains(*links_.find(object->table));
}

}  // namespace sqlrun::analysis
