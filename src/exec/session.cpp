#include "exec/session.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "db/modules.hpp"
#include "db/newer_sqlite.hpp"
#include "exec/on_exit.hpp"
#include "lang/missing_semicolon.hpp"
#include "lang/walk.hpp"
#include "source/fault.hpp"

namespace sqlrun::exec {
namespace {

// Calls and blocks each have their own limit; this one keeps their product within the stack.
constexpr int deepest_nesting_in_all = 2000;
constexpr std::size_t longest_source_line_kept = 500;

template <class Kind>
[[noreturn]] void throw_as(const db::SqlError& error, std::string_view sql) {
  Kind raised(error.what(), error.code());
  if (error.code() == db::code::error) {
    if (const auto feature = db::feature_behind(error.what(), sql)) raised.hint = db::advice_on(*feature);
  }
  throw Kind(std::move(raised));
}

/// SQLite stops reading at a syntax error, so a statement that follows without a semicolon is lost unseen.
void note_if_run_on(const lang::Statement& statement, Mistake& syntax_error) {
  lang::for_each_sql(statement, [&](lang::Span piece) {
    const std::optional<sql::Token> word = lang::possible_next_statement(piece.text());
    if (!word || syntax_error.may_hide_a_statement) return;
    syntax_error.may_hide_a_statement = true;
    if (!syntax_error.hint.empty()) syntax_error.hint += '\n';
    syntax_error.hint += fmt::format("Is a ';' missing before the {} on line {}?", word->text,
                                     lang::Span::of(*piece.file, word->text).line());
  });
}

}  // namespace

Session::Session(const Program& program, const db::Image& image, Mode mode)
    : program_(program), mode_(mode), connection_(image) {
  register_error_functions();
  connection_.define_native_function(called_.reader());
}

Session::~Session() = default;

void Session::observe(Observer* observer) {
  if (observer_ != nullptr) observer_->detach(connection_);
  observer_ = observer;
  if (observer_ != nullptr) observer_->attach(connection_);
}

void Session::run(const lang::Statement& statement, Frame& frame) {
  const ActiveFrame active(*this, frame);
  frame.position = statement.span;
  execute(statement);
}

Session::Flow Session::execute(std::span<const lang::Statement> block) {
  for (std::size_t i = 0; i < block.size(); ++i) {
    const Flow flow = execute(block[i], block.subspan(i + 1));
    if (flow == Flow::Next) continue;
    note_jump(block[i], block.subspan(i + 1));
    return flow;
  }
  return Flow::Next;
}

Session::Flow Session::execute(const lang::Statement& statement, std::span<const lang::Statement> following) {
  move_to(statement.span);
  const lang::Statement* outer = std::exchange(statement_, &statement);
  ++nesting_;
  const OnExit leave([this, outer] {
    --nesting_;
    statement_ = outer;
  });
  const CalledRows::Scope calls(called_);
  try {
    if (nesting_ > deepest_nesting_in_all) {
      throw Aborted(fmt::format("calls and blocks are nested more than {} deep in all, which is the limit",
                                deepest_nesting_in_all));
    }
    check_watchdog();
    if (observer_ != nullptr) observer_->statement_starts(statement);
    try {
      const Flow flow = std::visit([this](const auto& node) { return step(node); }, statement.node);
      check_isolation();
      return flow;
    } catch (const db::SqlError& error) {
      try {
        raise(error, statement.span.text());
      } catch (Mistake& mistake) {
        // SQL in a string ends where its writer says so.
        const bool is_in_source = frame().position && frame().position->file == statement.span.file;
        if (is_in_source && error.phase() == db::SqlError::Phase::Syntax) note_if_run_on(statement, mistake);
        throw;
      }
    } catch (const std::logic_error& fault) {
      throw Aborted(source::describe(fault, "running this statement"));  // So that it gets a place.
    }
  } catch (Stop& stop) {
    if (stop.trace.empty()) stop.trace = trace();
    if (auto* error = dynamic_cast<Raised*>(&stop)) {
      note_skipped_assertion(*error, statement, following);
      note_skipped_action(*error, statement, following);
    }
    throw;
  }
}

void Session::raise(const db::SqlError& error, std::string_view sql) {
  if (error.phase() == db::SqlError::Phase::Interrupted) check_watchdog();
  if (error.phase() == db::SqlError::Phase::Interrupted || db::code::is_fault_of_the_machine(error.code())) {
    throw Aborted(error.what());
  }
  check_isolation();
  if (observer_ != nullptr) observer_->sql_failed(error);
  // The real module might raise nothing here, so this must not meet a bare EXPECT ERROR.
  if (std::string advice = db::advice_on_missing_module(connection_, error.what(), sql); !advice.empty()) {
    Mistake mistake(error.what(), error.code());
    mistake.hint = std::move(advice);
    throw Mistake(std::move(mistake));
  }
  if (error.phase() == db::SqlError::Phase::Run) throw_as<RuntimeError>(error, sql);
  throw_as<Mistake>(error, sql);
}

void Session::move_to(lang::Span place) {
  // SQL held in a string has no lines of its own to show.
  std::optional<lang::Span>& position = frame().position;
  if (!position || position->file != place.file) return;
  position = place;
  frame().furthest = std::max(frame().furthest, place.begin);
}

void Session::check_watchdog() {
  const db::Watchdog& watchdog = connection_.watchdog();
  if (!watchdog.expired()) return;
  if (watchdog.stopped()) throw Aborted("The run was stopped before this test finished.");
  throw TimedOut("timed out");
}

void Session::check_isolation() {
  if (mode_ == Mode::Private) follow_transaction();
  if (mode_ != Mode::Transaction) return;
  if (!connection_.in_transaction() || connection_.has_deferred_violations()) throw NeedsPrivateCopy();
}

void Session::follow_transaction() {
  if (state_.transaction) state_.transaction->redo_undone(connection_);
  if (!connection_.in_transaction()) {
    state_.transaction.reset();
  } else if (!state_.transaction) {
    state_.transaction.emplace(trace());
  }
}

RowAllowance Session::row_allowance() const {
  std::uint64_t held = called_.bytes_held();
  for (const Frame* running : frames_) held += running->bytes_held();
  return {most_row_bytes_, held};
}

std::vector<CallSite> Session::trace() const {
  std::vector<CallSite> sites;
  for (auto outer = frames_.rbegin(); outer != frames_.rend(); ++outer) {
    const Frame& caller = **outer;
    if (!caller.position) continue;
    const source::File& file = *caller.position->file;
    const int line = caller.position->line();
    sites.push_back({caller.procedure != nullptr ? caller.procedure->name.full() : "", file.path(), line,
                     std::string(file.line_text(line).substr(0, longest_source_line_kept))});
  }
  return sites;
}

}  // namespace sqlrun::exec
