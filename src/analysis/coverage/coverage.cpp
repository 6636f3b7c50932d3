#include "analysis/coverage/coverage.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "analysis/subjects.hpp"
#include "exec/on_exit.hpp"
#include "exec/program.hpp"
#include "framework/schema_change.hpp"
#include "load/suite.hpp"
#include "sql/given_names.hpp"
#include "sql/references.hpp"

namespace sqlrun::analysis {
namespace {

/// Whether the views that a statement names are read when it runs. Defining or dropping reads none.
bool reads_what_it_names(const sql::Head& head) {
  using Verb = sql::Head::Verb;
  if (head.verb == Verb::Create) return head.object == sql::Head::Object::Table;
  return head.verb != Verb::Drop && head.verb != Verb::Alter && head.verb != Verb::Pragma;
}

bool is_of_the_schema(const Point& point) {
  using enum Point::Kind;
  return point.kind == Trigger || point.kind == View || point.kind == Constraint || point.kind == Action;
}

bool can_be_measured(const Point& point, const load::LoadedProject& project) {
  return point.kind != Point::Kind::Action || db::can_watch_rows(project.base().settings);
}

}  // namespace

/// Counts the hits of one worker. A test may be started again on a private copy, so its hits reach the engine
/// only when it has ended.
class CoveringEngine::HitRecorder final : public Tracer {
 public:
  explicit HitRecorder(const CoveringEngine& engine)
      : Tracer(engine.project().catalog()),
        engine_(engine),
        points_(engine.points_),
        live_(engine.sources_),
        actions_(points_.actions) {
    for (const db::Table& table : engine.project().catalog().tables())
      tables_unreached_.insert(table.object.name);
  }

  // What a shared setup has replaced would be known only to the first of its tests.
  bool needs_every_setup() const override { return engine_.sources_.setups_may_replace_objects(); }

  void detach(db::Connection& connection) noexcept override {
    try {
      credit_what_ran();
    } catch (const std::exception&) {
      ran_ = {};  // The test's time is up, so its last statement earns nothing.
    }
    db::watch_rows(connection, nullptr);
    Tracer::detach(connection);
  }

  void test_ended(std::size_t test) override {
    // A test that starts before a migration meets older objects, whatever their names.
    if (engine_.project().suite().tests[test].past() != nullptr)
      std::erase_if(attempt_, [&](const auto& hit) { return is_of_the_schema(points_.points[hit.first]); });
    const std::lock_guard lock(engine_.hits_mutex_);
    for (const auto& [point, count] : attempt_) engine_.hits_[point] += count;
    engine_.tables_reached_.merge(tables_reached_);
    tables_reached_.clear();
    discard_attempt();
  }

  void discard_attempt() override {
    attempt_.clear();
    live_.forget();
  }

  void statement_starts(const lang::Statement& statement) override {
    const Muted muted(*this);
    credit_what_ran();
    running_.parameters.reset();
    live_.follow(statement, connection());
    Tracer::statement_starts(statement);
    const auto* call = std::get_if<lang::Call>(&statement.node);
    const exec::Routine* callee =
        call != nullptr ? engine_.project().program().find(call->procedure, nullptr) : nullptr;
    making_a_double_ =
        callee != nullptr && callee->origin() == exec::Routine::Origin::Framework && !callee->is_assertion();
    // Watching rows changes how a DELETE compiles.
    watch_actions(callee == nullptr || !looks_at_a_plan(callee->name()));
    if (const auto found = points_.statements.find(&statement); found != points_.statements.end())
      ++attempt_[found->second];
  }

  void branch_taken(const lang::If& choice, std::size_t branch) override {
    if (const auto found = points_.branches.find(&choice); found != points_.branches.end())
      ++attempt_[found->second + branch];
  }

  void statement_failed(std::string_view sql, db::Parameters parameters) override {
    running_.sql = sql;
    running_.parameters.emplace(parameters.begin(), parameters.end());
  }

  void sql_failed(const db::SqlError& error) override {
    actions_.forget_changes();
    if (db::code::primary(error.code()) != db::code::constraint) return;
    const Muted muted(*this);
    watch_actions(false);
    const exec::OnExit watch_again([this] { watch_actions(true); });
    // RESTRICT refuses as a trigger's RAISE does.
    const bool is_raised = error.code() == db::code::constraint_trigger;
    if (is_raised && error.what() == db::foreign_key_failure())
      actions_.note_refusal(connection(), in_force());
    credit_what_ran();
    if (is_raised) return;
    const std::uint64_t epoch = connection().activity().schema_epoch;
    if (const auto point = engine_.refusals_.point_of(error, running_, live_, connection()))
      ++attempt_[*point];
    // Looking into the refusal may have changed the schema and changed it back.
    if (connection().activity().schema_epoch != epoch) framework::expire_statements(connection());
  }

 private:
  /// What SQLite's trace has named since the statement began. No query can be run then to see whether those
  /// names still mean the objects of the sources.
  struct Ran {
    struct Trigger {
      std::uint64_t considered = 0;
      std::uint64_t fired = 0;
    };
    std::map<const db::SchemaObject*, Trigger> triggers;
    std::vector<text::NameSet> reads;
  };

  void sql_starts(const db::TraceEvent& event) override {
    if (event.kind != db::TraceEvent::Kind::Statement) return;
    // Between a statement's failure and the report of it, sqlrun may run queries to explain it.
    if (!running_.parameters) running_ = {.sql = making_a_double_ ? "" : std::string(event.text)};
    if (making_a_double_ || !mentions_a_view_or_new_table(event.text)) return;
    if (!reads_what_it_names(sql::head_of(event.text))) return;
    ran_.reads.push_back(tables_read_by(event.text));
    note_tables_reached(event.text);
  }

  void watch_actions(bool on) {
    if (!points_.actions.empty()) db::watch_rows(connection(), on ? &actions_ : nullptr);
  }

  /// Spares most statements a parse.
  bool mentions_a_view_or_new_table(std::string_view statement) const {
    bool found = false;
    sql::for_each_possible_name(statement, [&](const std::string& name) {
      found = found || points_.views.contains(name) || tables_unreached_.contains(name);
    });
    return found;
  }

  void note_tables_reached(std::string_view statement) {
    for (const sql::Reference& reference : sql::references_in(statement))
      tables_reached_.insert(tables_unreached_.extract(reference.name));
  }

  void trigger_considered(const db::SchemaObject& trigger) override {
    ++ran_.triggers[&trigger].considered;
    actions_.trigger_starts(trigger);
  }

  void unknown_trigger_considered() override { running_.met_unknown_trigger = true; }

  void trigger_fired(const db::SchemaObject& trigger) override {
    ++ran_.triggers[&trigger].fired;
    running_.triggers_fired.insert(&trigger);
  }

  void credit_what_ran() {
    const Muted muted(*this);
    const Ran ran = std::exchange(ran_, {});
    for (const text::NameSet& read : ran.reads) count_views_read(read, 1);
    for (const auto& [object, times] : ran.triggers) {
      if (!live_.has(*object, connection())) {
        running_.met_unknown_trigger = true;
        continue;
      }
      const CoveragePoints::Trigger& trigger = points_.triggers.at(object);
      count_views_read(trigger.read_by_when, times.considered);
      if (times.fired == 0) continue;
      attempt_[trigger.point] += times.fired;
      if (ever_fired_.insert(object).second) note_tables_reached(object->sql);
      count_views_read(trigger.read_by_body, times.fired);
    }
    for (const auto& [action, times] : actions_.take(in_force())) attempt_[action->point] += times;
  }

  DeleteActionWatch::InForce in_force() {
    return [this](const DeleteAction& action) {
      return connection().foreign_keys() && live_.has(*action.child.table, action.clause, connection());
    };
  }

  /// Also counts the views that those views read.
  void count_views_read(const text::NameSet& read, std::uint64_t times) {
    text::NameSet counted;
    std::vector<std::string_view> pending(read.begin(), read.end());
    while (!pending.empty()) {
      const auto view = points_.views.find(pending.back());
      pending.pop_back();
      if (view == points_.views.end() || !counted.insert(view->first).second ||
          !live_.has(*view->second.object, connection()))
        continue;
      attempt_[view->second.point] += times;
      pending.insert(pending.end(), view->second.read.begin(), view->second.read.end());
    }
  }

  const CoveringEngine& engine_;
  const CoveragePoints& points_;
  LiveSchema live_;
  DeleteActionWatch actions_;
  Ran ran_;
  text::NameSet tables_unreached_;  ///< By any test of this worker.
  text::NameSet tables_reached_;    ///< For the first time, by the running test.
  std::set<const db::SchemaObject*> ever_fired_;
  bool making_a_double_ = false;
  std::unordered_map<std::size_t, std::uint64_t> attempt_;  ///< The running test's hits, by point.
  Refusal running_;                                         ///< The latest statement, in case it is refused.
};

std::unique_ptr<Tracer> CoveringEngine::make_tracer() const { return std::make_unique<HitRecorder>(*this); }

CoveringEngine::CoveringEngine(const sqlite::Engine& engine, Narrowing narrowing)
    : TracingEngine(engine),
      narrowing_(std::move(narrowing)),
      points_(engine.project()),
      hits_(points_.points.size()) {
  std::vector<const Subject*> measured;
  for (const Point& point : points_.points) {
    if (can_be_measured(point, project())) measured.push_back(&point.subject);
  }
  narrowing_.check(project(), measured, "item of coverage");
}

CoverageResults CoveringEngine::results() const {
  CoverageResults results{.narrowing = narrowing_};
  const std::lock_guard lock(hits_mutex_);
  ObjectLabels reached;
  for (std::size_t i = 0; i < hits_.size(); ++i) {
    Point point = points_.points[i];
    point.hits = hits_[i];
    const bool is_on_a_table = point.kind == Point::Kind::Constraint || point.kind == Point::Kind::Action;
    if (point.hits > 0 || (is_on_a_table && tables_reached_.contains(point.subject.table)))
      reached.insert(point.subject.object);
    if (!narrowing_.chooses(point.subject)) {
      ++results.left_out;
    } else if (!can_be_measured(point, project())) {
      ++results.unwatchable_actions;
    } else {
      results.points.push_back(std::move(point));
    }
  }
  for (const Point& point : results.points) {
    if (!reached.contains(point.subject.object)) results.unreached.insert(point.subject.object);
  }
  std::ranges::stable_sort(results.points, comes_before,
                           [](const Point& point) { return point.subject.place; });
  return results;
}

}  // namespace sqlrun::analysis
