#pragma once

#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "analysis/mutation/mutants.hpp"
#include "analysis/mutation/schema_links.hpp"
#include "analysis/tracer.hpp"

// What each test can be affected by, so that a mutant need only be tried against some tests, and those only
// against some of the schema. A reach may hold too much, which only costs time.

namespace sqlrun::analysis {

/// What one test was seen to name and to call.
struct Reach {
  TableIds named;
  TableIds handled;           ///< The same, without those that sqlrun only asked a PRAGMA to describe.
  bool whole_schema = false;  ///< It looks at the schema itself.
  /// It looks at how statements compile, to which an empty child table matters too.
  bool sees_empty_children = false;
  std::set<const lang::Procedure*> procedures;
  std::set<const db::SchemaObject*> triggers;  ///< Those whose event happened.
  std::set<std::string> mistakes;              ///< SQLite's messages for the statements that did not compile.
};

class ReachRecorder : public Tracer {
 public:
  ReachRecorder(const db::Catalog& catalog, const SchemaLinks& links) : Tracer(catalog), links_(links) {}

  /// All that was seen since the last call.
  Reach take() { return std::exchange(reach_, {}); }

  void statement_starts(const lang::Statement& statement) override;
  void framework_given(const db::Value& value) override;
  void sql_failed(const db::SqlError& error) override;
  const lang::Procedure& version_of(const lang::Procedure& procedure) override;
  // Tracing stays on inside a generated helper, since one that reads a view may notice the view's mutant.
  void helper_starts(db::Connection& /*connection*/, std::string_view /*name*/) override {}

 private:
  void sql_starts(const db::TraceEvent& event) override;
  void trigger_considered(const db::SchemaObject& trigger) override;
  void note_name(std::string_view name);
  void note_users_names(std::string_view text);

  const SchemaLinks& links_;
  Reach reach_;
};

/// Runs the tests, and notes what each reaches.
class ReachEngine final : public TracingEngine {
 public:
  ReachEngine(const sqlite::Engine& engine, const SchemaLinks& links)
      : TracingEngine(engine), links_(links), reaches_(engine.tests().size()) {}

  /// Once the run is over: one for each of the engine's tests, empty for a test that did not run.
  std::vector<Reach> take_reaches() { return std::move(reaches_); }

 private:
  class Recorder;

  std::unique_ptr<Tracer> make_tracer() const override;

  const SchemaLinks& links_;
  /// Each is written only by the worker that runs its test.
  mutable std::vector<Reach> reaches_;
};

/// Leads from a mutant to the tests that could notice it.
class ReachIndex {
 public:
  ReachIndex(const load::Suite& suite, const SchemaLinks& links, std::vector<Reach> reaches);

  const Reach& of(std::size_t test) const { return reaches_[test]; }
  /// In the order of the suite.
  std::vector<std::size_t> tests_reaching(const Mutant& mutant) const;
  /// Whether a test was seen to use what it changes. More tests than that could notice it.
  bool is_used(const Mutant& mutant) const;

 private:
  using Tests = std::vector<std::size_t>;

  const SchemaLinks& links_;
  std::vector<Reach> reaches_;
  Tests of_whole_schema_;
  std::vector<Tests> using_table_;    ///< By TableId.
  std::vector<Tests> needing_table_;  ///< By TableId.
  std::map<const lang::Procedure*, Tests> calling_;
  TableIds tables_used_;
  std::set<const db::SchemaObject*> triggers_used_;
};

}  // namespace sqlrun::analysis
