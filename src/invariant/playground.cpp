#include "invariant/playground.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "exec/on_exit.hpp"
#include "lang/parser.hpp"
#include "sql/head.hpp"

namespace sqlrun::invariant {
namespace {

using Mode = exec::Session::Mode;

/// Whether the schema said no. A damaged FTS index or a read-only database is a fault, not a refusal.
bool is_refusal(int code) {
  constexpr int too_big = 18;
  constexpr int mismatch = 20;
  const int primary = db::code::primary(code);
  return primary == db::code::constraint || primary == db::code::error || primary == too_big ||
         primary == mismatch;
}

/// Call it while `stop` is being handled.
Breach breach_of(const exec::Stop& stop, bool in_step) {
  return {std::current_exception(), in_step, dynamic_cast<const exec::AssertionFailed*>(&stop) != nullptr,
          stop.trace.empty() ? "" : fmt::format("{}:{}", stop.trace.front().file, stop.trace.front().line)};
}

/// Whether all that a connection holds is in its main file, and it will notice if that file changes.
bool is_one_file(const db::Image& image) {
  const db::Settings& settings = image.settings;
  const auto locks = [](const std::string& pragma) { return sql::pragma_name(pragma) == "locking_mode"; };
  return image.databases.size() == 1 && settings.extensions.empty() && !settings.on_connection &&
         !settings.host && std::ranges::none_of(settings.pragmas, locks);
}

/// The code of the error that the statement meets with triggers off, if any. The caller must roll the
/// transaction back.
std::optional<int> error_without_triggers(db::Connection& connection, const BoundStep& statement) {
  const db::TriggersOff triggers_off(connection);
  try {
    connection.execute(statement.sql, statement.parameters);
  } catch (const db::SqlError& error) {
    return error.code();
  }
  if (connection.has_deferred_violations()) return db::code::constraint_foreignkey;
  return std::nullopt;
}

/// Triggers run before foreign keys are checked, and may trip over a row that was about to be refused anyway.
bool lacks_parent(db::Connection& connection, const BoundStep& statement) {
  return connection.in_transaction() && !text::has_prefix(statement.sql, "DELETE") &&
         error_without_triggers(connection, statement) == db::code::constraint_foreignkey;
}

bool same_definitions(const db::Activity& a, const db::Activity& b) {
  return a.schema_changes == b.schema_changes && a.temp_creations == b.temp_creations &&
         a.setting_changes == b.setting_changes;
}

}  // namespace

void run_text(exec::Session& session, const std::string& statements) {
  const source::File file("the steps", statements);
  source::Diagnostics diagnostics;
  const lang::Block block = lang::parse_block(file, diagnostics);
  diagnostics.throw_if_any();
  exec::Frame frame;
  try {
    for (const lang::Statement& statement : block) session.run(statement, frame);
  } catch (exec::Stop& stop) {
    if (!stop.trace.empty()) stop.trace.pop_back();  // These statements are in no file.
    throw;
  }
}

void require_no_transaction(exec::Session& session) {
  if (!session.state().transaction) return;
  exec::Aborted open("The call left its transaction open. End it with COMMIT; or ROLLBACK; on every path.");
  open.trace = session.state().transaction->begun_at();
  if (!open.trace.empty()) open.trace.pop_back();
  throw exec::Aborted(std::move(open));
}

Playground::Playground(const exec::Program& program, exec::Session& start, Rule rule, Options options)
    : program_(program), rule_(std::move(rule)), options_(options), watchdog_(start.connection().watchdog()) {
  const db::Counters counters = start.connection().counters();
  base_ = start_ = std::make_shared<const Saved>(Saved{start.connection().freeze(), start.state(), counters});
  open(*start_);
}

Playground::~Playground() {
  if (session_) session_->observe(nullptr);
}

void Playground::open(const Saved& saved) {
  if (session_) session_->observe(nullptr);
  session_.reset();
  session_ = std::make_unique<exec::Session>(program_, saved.image,
                                             options_.uses_transactions ? Mode::Transaction : Mode::Private);
  session_->state() = saved.state;
  session_->limit_rows_held(options_.max_memory);
  connection().set_counters(saved.counters);
  connection().watchdog() = watchdog_;
  activity_at_base_ = connection().activity();
  session_->observe(options_.observer);
}

std::shared_ptr<const Playground::Saved> Playground::save() {
  const db::Counters counters = connection().counters();
  base_ = std::make_shared<const Saved>(Saved{connection().freeze(), session_->state(), counters});
  activity_at_base_ = connection().activity();
  return base_;
}

// A new connection parses the schema and compiles every statement again, so the old one is kept if it can be.
void Playground::go_back_to(const std::shared_ptr<const Saved>& saved) {
  roll_back();
  if (base_ != saved || !is_one_file(saved->image) ||
      !same_definitions(connection().activity(), activity_at_base_)) {
    base_ = saved;
    return open(*saved);
  }
  connection().discard_commits();
  connection().freeze_time(saved->image.settings.frozen_time);
  connection().set_counters(saved->counters);
  session_->state() = saved->state;
}

// An observer would take this for the test's use of every table.
db::Catalog Playground::catalog() {
  session_->observe(nullptr);
  const exec::OnExit observe_again([this] { session_->observe(options_.observer); });
  return db::Catalog(connection());
}

void Playground::restart() { go_back_to(start_); }

void Playground::roll_back() {
  if (!connection().in_transaction()) return;
  connection().watchdog() = {};
  connection().execute("ROLLBACK");
  connection().watchdog() = watchdog_;
}

void Playground::check_watchdog() const {
  if (watchdog_.stopped()) throw Stopped("The run was stopped before this test finished.");
  if (watchdog_.expired()) throw exec::TimedOut("timed out");
}

StepOutcome Playground::outcome_of(const db::SqlError& error) const {
  if (error.phase() == db::SqlError::Phase::Interrupted) check_watchdog();
  if (error.phase() == db::SqlError::Phase::Run && is_refusal(error.code()))
    return Refused{
        .why = error.what(),
        .is_by_design = error.code() != db::code::error,
        .is_by_constraint = error.code() != db::code::error && error.code() != db::code::constraint_trigger};
  return Breach{.stop = std::make_exception_ptr(exec::Aborted(error.what())), .in_step = true};
}

bool Playground::is_null_from_trigger(const db::SqlError& error, const std::string& target,
                                      const BoundStep& statement) {
  if (error.code() != db::code::constraint_notnull || !connection().in_transaction()) return false;
  const std::pair<std::string, std::string> known(target, error.what());
  if (own_null_errors_.contains(known)) return false;
  // An observer would take this for a step that was accepted.
  session_->observe(nullptr);
  const exec::OnExit observe_again([this] { session_->observe(options_.observer); });
  const std::optional<int> own_error = error_without_triggers(connection(), statement);
  if (own_error == db::code::constraint_notnull) own_null_errors_.insert(known);
  return !own_error;
}

StepOutcome Playground::write(Step& step) {
  const BoundStep statement = bound(step);
  const std::int64_t before = connection().counters().total_changes;
  try {
    if (!connection().in_transaction()) connection().execute("BEGIN");
    connection().execute(statement.sql, statement.parameters);
  } catch (const db::SqlError& error) {
    StepOutcome outcome = outcome_of(error);
    if (std::holds_alternative<Breach>(outcome) && error.phase() == db::SqlError::Phase::Run &&
        lacks_parent(connection(), statement))
      return Refused{.why = db::foreign_key_failure(), .is_by_constraint = true};
    if (options_.observer != nullptr) {
      options_.observer->statement_failed(statement.sql, statement.parameters);
      options_.observer->sql_failed(error);
    }
    if (auto* refused = std::get_if<Refused>(&outcome))
      refused->is_null_from_trigger = is_null_from_trigger(error, step.target, statement);
    return outcome;
  }
  const db::Counters after = connection().counters();
  if (after.total_changes == before) return Refused{"it changed no row"};
  step.defers = step.is_parent && connection().has_deferred_violations();
  if (step.chosen_rowid) step.chosen_rowid->value = after.last_insert_rowid;
  return Accepted{.changed_rows = true};
}

StepOutcome Playground::write_all(std::span<Step> steps) {
  StepOutcome outcome = Accepted();
  for (Step& step : steps) {
    outcome = write(step);
    if (!std::holds_alternative<Accepted>(outcome)) break;
  }
  return outcome;
}

StepOutcome Playground::commit(StepOutcome so_far) {
  try {
    if (std::holds_alternative<Accepted>(so_far) && connection().in_transaction())
      connection().execute("COMMIT");
  } catch (const db::SqlError& error) {
    so_far = outcome_of(error);
  }
  roll_back();
  return so_far;
}

StepOutcome Playground::sketch(Step& parent) { return write(parent); }

void Playground::erase_sketch() { roll_back(); }

StepOutcome Playground::take(std::span<Step> steps) {
  check_watchdog();
  if (steps.back().kind == StepKind::Call) return take_call(steps);
  const db::Counters before = connection().counters();
  StepOutcome outcome = commit(write_all(steps));
  if (!std::holds_alternative<Accepted>(outcome)) connection().set_counters(before);
  return outcome;
}

StepOutcome Playground::take_call(std::span<Step> steps) {
  StepOutcome outcome;
  tentatively([&] {
    outcome = write_all(steps.first(steps.size() - 1));
    if (!options_.uses_transactions) outcome = commit(std::move(outcome));
    if (std::holds_alternative<Accepted>(outcome)) outcome = call(steps.back());
    return std::holds_alternative<Accepted>(outcome);
  });
  return outcome;
}

StepOutcome Playground::call(const Step& step) {
  const std::int64_t before = connection().counters().total_changes;
  try {
    try {
      run_text(*session_, text_of(step));
    } catch (const exec::RuntimeError& error) {
      if (!is_refusal(error.code) || error.is_mistake_in_migration) throw;
      return Refused{error.message};
    }
    require_no_transaction(*session_);
  } catch (const exec::TimedOut&) {
    throw;
  } catch (const exec::Stop& stop) {
    if (watchdog_.stopped()) check_watchdog();
    return breach_of(stop, true);
  }
  harvest();
  return Accepted{.changed_rows = connection().counters().total_changes != before};
}

std::optional<Breach> Playground::run_rule() {
  try {
    rule_(*session_);
  } catch (const exec::TimedOut&) {
    throw;
  } catch (const exec::Stop& stop) {
    if (watchdog_.stopped()) check_watchdog();
    return breach_of(stop, false);
  }
  harvest();
  return std::nullopt;
}

std::optional<Breach> Playground::check() {
  std::optional<Breach> breach;
  tentatively([&] {
    breach = run_rule();
    return false;
  });
  return breach;
}

void Playground::tentatively(const std::function<bool()>& work) {
  if (!options_.uses_transactions) {
    const std::shared_ptr<const Saved> before = save();
    if (work()) return;
    // A spy's log is written without a mark on the counters.
    const bool is_untouched = !connection().in_transaction() && session_->state().spies.empty() &&
                              connection().counters().total_changes == before->counters.total_changes &&
                              same_definitions(connection().activity(), activity_at_base_);
    if (!is_untouched) return go_back_to(before);
    connection().freeze_time(before->image.settings.frozen_time);
    session_->state() = before->state;
    return;
  }
  exec::TestState state = session_->state();
  const db::Counters counters = connection().counters();
  const std::optional<db::Moment> time = connection().settings().frozen_time;
  bool is_exact = true;
  try {
    connection().execute("BEGIN");
    const bool stays = work();
    is_exact = connection().activity().setting_changes == activity_at_base_.setting_changes;
    if (stays && is_exact) return connection().execute("COMMIT");
  } catch (const exec::NeedsPrivateCopy&) {
    is_exact = false;
  }
  roll_back();
  connection().freeze_time(time);
  connection().set_counters(counters);
  session_->state() = std::move(state);
  if (is_exact) return;
  stop_using_transactions();
  tentatively(work);
}

void Playground::stop_using_transactions() {
  Saved now = *save();
  // A rollback keeps a faked function, and nothing that was kept has defined one.
  now.image.settings.functions = start_->image.settings.functions;
  options_.uses_transactions = false;
  base_ = std::make_shared<const Saved>(std::move(now));
  open(*base_);
}

void Playground::harvest() {
  const exec::TestState& state = session_->state();
  asserted_ = asserted_ || state.asserted;
  for (const Diagnostic& warning : state.warnings) {
    const auto is_same = [&](const Diagnostic& known) {
      return known.place.line == warning.place.line && known.place.file == warning.place.file &&
             known.hint == warning.hint;
    };
    if (std::ranges::none_of(warnings_, is_same)) warnings_.push_back(warning);
  }
}

}  // namespace sqlrun::invariant
