#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "db/catalog.hpp"
#include "exec/session.hpp"
#include "invariant/step.hpp"

namespace sqlrun::invariant {

/// Runs the test's body on a session, and throws what stops it.
using Rule = std::function<void(exec::Session&)>;

/// What makes the test red: the rule did not hold, or a step went wrong in a way that is no refusal.
struct Breach {
  std::exception_ptr stop;  ///< One of exec/stop.hpp.
  bool in_step = false;
  bool is_failure = false;  ///< Of an assertion.
  std::string place;        ///< Of the statement that stopped.

  /// Shrinking must not drift from one fault to another.
  bool is_like(const Breach& other) const {
    return in_step == other.in_step && is_failure == other.is_failure && place == other.place;
  }
};

struct Accepted {
  bool changed_rows = false;
};
struct Refused {
  std::string why;
  bool is_by_design = true;  ///< False for an error such as malformed JSON, which may be a trigger's fault.
  bool is_by_constraint = false;      ///< As opposed to a RAISE, or a statement that changed no row.
  bool is_null_from_trigger = false;  ///< The step was sound, but a trigger put NULL in a NOT NULL column.
};
using StepOutcome = std::variant<Accepted, Refused, Breach>;

/// Runs statements of the procedure language as if they stood in a test.
void run_text(exec::Session& session, const std::string& statements);
/// Throws exec::Aborted if the step that has just run left a transaction open.
void require_no_transaction(exec::Session& session);

/// A copy of a test's database on which steps are taken. Each accepted step is committed, as it would be in a
/// test. A refused step leaves no trace, and neither does the rule.
///
/// A transaction undoes them for as long as that is exact. Once a procedure or the rule defeats it, the
/// database is frozen before each, and put back afterwards.
///
/// When the time is up, or the run is stopped, its functions throw exec::TimedOut or Stopped.
class Playground {
 public:
  struct Options {
    exec::Observer* observer = nullptr;
    std::uint64_t max_memory = UINT64_MAX;
    bool uses_transactions = true;
  };
  struct Stopped : exec::Aborted {
    using Aborted::Aborted;
  };

  /// Starts from the session as it is now, which must have no transaction open, and takes its watchdog.
  Playground(const exec::Program& program, exec::Session& start, Rule rule, Options options);
  ~Playground();
  Playground(const Playground&) = delete;
  Playground& operator=(const Playground&) = delete;

  /// Valid until the next call of restart(), take() or check().
  db::Connection& connection() { return session_->connection(); }
  db::Catalog catalog();
  /// Goes back to the start.
  void restart();
  /// Takes these steps together or not at all. Only the last may be a call. Sets `defers` and `chosen_rowid`.
  StepOutcome take(std::span<Step> steps);
  std::optional<Breach> check();

  /// Adds a parent for as long as a step is being made up, so that queries see it. take() starts without it.
  StepOutcome sketch(Step& parent);
  void erase_sketch();

  /// Throws if the time is up.
  void check_watchdog() const;
  bool asserted() const { return asserted_; }
  const std::vector<Diagnostic>& warnings() const { return warnings_; }

 private:
  struct Saved {
    db::Image image;
    exec::TestState state;
    db::Counters counters;
  };

  void open(const Saved& saved);
  std::shared_ptr<const Saved> save();
  void go_back_to(const std::shared_ptr<const Saved>& saved);
  void stop_using_transactions();
  void roll_back();

  StepOutcome write(Step& step);
  bool is_null_from_trigger(const db::SqlError& error, const std::string& target, const BoundStep& statement);
  StepOutcome write_all(std::span<Step> steps);
  StepOutcome commit(StepOutcome so_far);
  StepOutcome outcome_of(const db::SqlError& error) const;
  StepOutcome call(const Step& step);
  StepOutcome take_call(std::span<Step> steps);
  std::optional<Breach> run_rule();
  /// Runs `work`, and undoes it unless it returns true.
  void tentatively(const std::function<bool()>& work);
  void harvest();

  const exec::Program& program_;
  Rule rule_;
  Options options_;
  db::Watchdog watchdog_;
  std::shared_ptr<const Saved> start_;
  /// What the connection's files were when it was opened or last frozen, and its activity then.
  std::shared_ptr<const Saved> base_;
  db::Activity activity_at_base_;
  std::unique_ptr<exec::Session> session_;
  bool asserted_ = false;
  std::vector<Diagnostic> warnings_;
  /// Each target with the NOT NULL errors that its steps cause by themselves. They are dear to look into.
  std::set<std::pair<std::string, std::string>> own_null_errors_;
};

}  // namespace sqlrun::invariant
