#pragma once

#include <map>
#include <memory>
#include <unordered_map>

#include "datagen/fill/dummy_row.hpp"
#include "db/connection.hpp"
#include "db/stateful_functions.hpp"
#include "exec/called_rows.hpp"
#include "exec/frame.hpp"
#include "exec/observer.hpp"
#include "exec/program.hpp"
#include "exec/test_state.hpp"
#include "sql/spelling.hpp"

namespace sqlrun::exec {

/// The interpreter, on a connection of its own. Whatever stops a statement is thrown as one of exec/stop.hpp.
/// Each family of statements is implemented in a file of its own, named below.
class Session {
 public:
  enum class Mode {
    Loading,      ///< Top-level code: no assertions or doubles.
    Private,      ///< The database is thrown away afterwards, so anything goes.
    Transaction,  ///< What a rollback would not undo throws NeedsPrivateCopy.
  };

  /// The program must outlive the session.
  Session(const Program& program, const db::Image& image, Mode mode);
  ~Session();

  db::Connection& connection() { return connection_; }
  TestState& state() { return state_; }
  /// Null stops the observing.
  void observe(Observer* observer);
  /// The most that cursors, results and assertions may hold at one time. At first there is no limit.
  void limit_rows_held(std::uint64_t bytes) { most_row_bytes_ = bytes; }

  /// `values` go to the parameters by position. The first `already_run` statements are passed over.
  void call(const Routine& routine, std::vector<db::Value> values = {}, std::size_t already_run = 0);
  /// Runs one statement outside any procedure.
  void run(const lang::Statement& statement, Frame& frame);
  /// The value of an expression that has no variables.
  db::Value evaluate_constant(lang::Expression expression);

  /// False only if the SQL surely names no variable.
  static bool may_name_variables(const Frame& frame, std::string_view sql);

 private:
  enum class Flow { Next, Leave, Continue, Return };
  class ActiveFrame;
  class FrameworkCall;
  struct Bound {
    std::string sql;
    std::vector<db::Value> parameters;
  };
  struct Binding {
    std::uint64_t scope = 0;
    db::BoundSql bound;
  };

  // session.cpp: what every statement has in common.
  Frame& frame() { return *frames_.back(); }
  Flow execute(std::span<const lang::Statement> block);
  /// `following` is the rest of its block.
  Flow execute(const lang::Statement& statement, std::span<const lang::Statement> following = {});
  /// `sql` is the text in which it arose, if that is known.
  [[noreturn]] void raise(const db::SqlError& error, std::string_view sql = {});
  void move_to(lang::Span place);
  void check_watchdog();
  void check_isolation();
  void follow_transaction();
  RowAllowance row_allowance() const;
  std::vector<CallSite> trace() const;

  // skipped_assertions.cpp
  void note_skipped_assertion(Raised& error, const lang::Statement& raising,
                              std::span<const lang::Statement> following);
  void note_skipped_action(Raised& error, const lang::Statement& raising,
                           std::span<const lang::Statement> following);
  /// `jumping` has ended its block early, with RETURN, LEAVE or CONTINUE.
  void note_jump(const lang::Statement& jumping, std::span<const lang::Statement> following);
  void warn_of_swallowed_assertion(const lang::Try& attempt, const RuntimeError& error);

  // sql.cpp
  void forget_if_schema_changed();
  Bound bind(std::string_view sql, lang::Span place);
  db::Value evaluate(lang::Expression expression);
  /// Of text whose calls have been made.
  db::Value evaluate(std::string_view expression, lang::Span place);
  /// Returns the statement's rows, if they are wanted.
  std::optional<db::Rows> run_sql(std::string_view sql, db::Parameters parameters, bool rows_wanted);
  void run_for_result(std::string_view sql, db::Parameters parameters);
  Flow step(const lang::Sql& sql);
  Flow step(const lang::ExecuteImmediate& execute_immediate);
  Flow step(const lang::Import& import);

  // control.cpp
  Flow step(const lang::Declare& declare);
  Flow step(const lang::Assign& assign);
  bool is_checked_later(const lang::Assign& assign);
  /// Whether a condition that leads to Fail is true.
  bool holds_as_check(lang::Expression condition);
  Flow step(const lang::If& choice);
  Flow step(const lang::While& loop);
  Flow step(const lang::LoopFetch& loop);
  Flow step(const lang::Jump& jump);
  Flow step(const lang::Try& attempt);
  Flow step(const lang::Throw& raise);
  Flow step(const lang::ExpectError& expect);
  void register_error_functions();

  // print.cpp
  /// The rows of a query, drawn as a table; or its value, if it is one.
  std::string printed_query(const std::string& query, lang::Span place);
  Flow step(const lang::Print& print);

  // cursors.cpp
  Shape shape_named(const lang::Name& name);
  bool fetch(const lang::Fetch& fetch);
  std::optional<std::vector<db::Value>> arguments_named(const std::vector<std::string>& columns);
  std::vector<db::Value> arguments_for(const std::vector<std::string>& columns);
  Flow step(const lang::DeclareCursor& declare);
  Flow step(const lang::Fetch& next);
  Flow step(const lang::FetchValues& load);
  Flow step(const lang::Out& out);

  // inserts.cpp
  db::Table target_table(const lang::InsertTarget& target);
  void insert_rows(const std::string& head, const db::Rows& rows);
  Flow step(const lang::DummyInsert& insert);
  Flow step(const lang::InsertArguments& insert);
  Flow step(const lang::InsertCall& insert);
  Flow step(const lang::CreateTableAsCall& create);
  Flow step(const lang::CreateTableLike& create);

  // calls.cpp
  const Routine& routine_named(const lang::Name& name);
  const std::vector<lang::Parameter>& parameters_of(const lang::Procedure& procedure);
  std::optional<CallResult> invoke(const lang::Call& call, bool result_wanted);
  CallResult result_of(const lang::Call& call);
  /// What the call would run, with its arguments bound. The procedure must be nothing but queries and writes.
  std::vector<Bound> statements_of(const lang::Call& call);
  /// Gives the running frame its parameters. One with no value takes its default.
  void declare_parameters(const lang::Procedure& procedure, std::vector<std::optional<db::Value>> values);
  void run_body(const Routine& routine, Frame& callee, std::vector<std::optional<db::Value>> values,
                std::size_t already_run = 0);
  void run_atomically(const lang::Block& block);
  void run_unobserved(const Routine& helper);
  void log_call(const Spy& spy);
  Flow step(const lang::Call& call);

  // embedded_calls.cpp
  db::Value value_of(const lang::Call& call);
  /// Makes each `(CALL ...)` of the SQL, and gives the subquery to put in its place. That can be run until
  /// the innermost CalledRows::Scope ends, at the latest with the running statement.
  std::vector<sql::Replacement> make_calls(lang::Span sql);
  Bound bind_with_calls(lang::Span sql);

  // value_arguments.cpp
  db::Value argument_value(const lang::Argument& argument);
  /// Of an expression that is no assertion's argument, but is checked all the same, and has the same slips.
  db::Value checked_value(lang::Expression expression);
  void warn_of_slips_in_query(const lang::Argument& argument);
  void warn_of_misspelt_columns(const lang::Argument& argument);
  /// None if the query raises.
  std::optional<db::Rows> first_two_rows(std::string_view columns, std::string_view query, lang::Span place);

  // framework_call.cpp
  void call_builtin(const Routine& routine, const std::vector<const lang::Argument*>& arguments);

  const Program& program_;
  Mode mode_;
  Observer* observer_ = nullptr;
  TestState state_;
  std::vector<Frame*> frames_;
  const lang::Statement* statement_ = nullptr;  ///< The innermost one that is running.
  int nesting_ = 0;
  std::uint64_t most_row_bytes_ = UINT64_MAX;
  /// The errors whose CATCH blocks are running, innermost last.
  std::vector<RuntimeError> caught_;
  CalledRows called_;
  db::Connection connection_;
  db::StatefulFunctions stateful_functions_;

  // What is worked out once, and kept while the schema stays as it is.
  std::uint64_t schema_epoch_ = 0;
  std::unordered_map<std::string, Binding> bindings_;
  text::NameMap<std::shared_ptr<datagen::DummyRows>> dummy_rows_;
  std::map<const lang::Procedure*, std::vector<lang::Parameter>> spelt_out_parameters_;
};

/// Makes a frame the running one for as long as it lives.
class Session::ActiveFrame {
 public:
  ActiveFrame(Session& session, Frame& frame) : session_(session) { session.frames_.push_back(&frame); }
  ~ActiveFrame() { session_.frames_.pop_back(); }
  ActiveFrame(const ActiveFrame&) = delete;
  ActiveFrame& operator=(const ActiveFrame&) = delete;

 private:
  Session& session_;
};

}  // namespace sqlrun::exec
