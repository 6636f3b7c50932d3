#include "db/connection.hpp"

#include <algorithm>

#include "db/application.hpp"
#include "db/connection_state.hpp"
#include "db/conversions.hpp"
#include "db/file_names.hpp"
#include "db/modules.hpp"
#include "db/pragmas.hpp"
#include "db/stand_ins.hpp"
#include "text/names.hpp"

namespace sqlrun::db {
namespace {

using sql::SqlKind;
using Phase = SqlError::Phase;

/// Returns one of a connection's on-or-off options, after setting it if `wanted` is given.
bool connection_option(sqlite3* handle, int option, std::optional<bool> wanted = {}) {
  int is_on = 0;
  sqlite3_db_config(handle, option, wanted ? static_cast<int>(*wanted) : -1, &is_on);
  return is_on != 0;
}

}  // namespace

SqlError Connection::State::last_error(Phase phase) {
  sqlite3* handle = database.handle();
  const int code = sqlite3_extended_errcode(handle);
  std::string message = sqlite3_errmsg(handle);
  if (code == SQLITE_INTERRUPT) phase = Phase::Interrupted;
  const Complaint complaint = phase == Phase::Compile ? complaint_of(message) : Complaint::Other;
  if (complaint == Complaint::UnexpectedToken || complaint == Complaint::Unfinished) phase = Phase::Syntax;
  if (const std::string cause = vfs.take_failure(); !cause.empty()) message += ": " + cause;
  const int offset = sqlite3_error_offset(handle);
  return {phase, message, code, offset < 0 ? std::nullopt : std::optional<std::size_t>(offset)};
}

std::unique_ptr<Prepared> Connection::State::prepare(std::string_view sql) {
  if (std::unique_ptr<Prepared> cached = statements.take(sql)) return cached;
  if (settings.host) refuse_pragma_of_the_process(sql);
  try {
    std::optional<std::string> changed = with_file_name_checked(sql);
    if (auto table = as_stand_in_table(database, settings.modules, sql)) {
      // What the stand-in leaves out must still be valid, or it could hide a statement that follows.
      if (!compile(sql)) throw last_error(Phase::Compile);
      changed = std::move(table);
    }
    return std::make_unique<Prepared>(database.wrapped(), changed ? *changed : sql, sql::kind_of(sql));
  } catch (const SQLite::Exception&) {
    throw last_error(Phase::Compile);
  }
}

Connection::State::Compiled Connection::State::compile(std::string_view sql) const {
  sqlite3_stmt* statement = nullptr;
  sqlite3_prepare_v2(database.handle(), sql.data(), static_cast<int>(sql.size()), &statement, nullptr);
  return {statement, sqlite3_finalize};
}

void Connection::State::note_new_schema() {
  ++activity.schema_epoch;
  statements.forget_star_queries();
}

void Connection::State::note_possible_rollback() {
  if (!schema_change_may_be_undone) return;
  note_new_schema();
  schema_change_may_be_undone = sqlite3_get_autocommit(database.handle()) == 0;
}

void Connection::State::note_effects(const Prepared& prepared) {
  if (prepared.kind == SqlKind::Data || prepared.kind == SqlKind::ReadingPragma) return;
  if (prepared.kind == SqlKind::Control && !text::has_prefix(prepared.sql, "DETACH")) return;
  note_new_schema();
  schema_change_may_be_undone = true;
  ++(prepared.kind == SqlKind::CreateTemp ? activity.temp_creations : activity.schema_changes);
  if (prepared.kind != SqlKind::SettingPragma) return;
  const std::string name = sql::pragma_name(prepared.sql);
  if (lasts_as_long_as_the_connection(name) && prepared.sql.find_first_of("=(") != std::string::npos) {
    ++activity.setting_changes;
    std::erase(settings.pragmas, prepared.sql);
    settings.pragmas.push_back(prepared.sql);
  }
}

VirtualTableWatch::Effect Connection::State::effect_on_virtual_tables(Prepared& prepared) const {
  if (!virtual_tables || prepared.sql == ChangeCounters::pretend_sql) return VirtualTableWatch::Effect::None;
  const std::uint64_t epoch = activity.schema_epoch + option_changes;
  if (prepared.effect_epoch != epoch) prepared.effect = virtual_tables->effect_of(prepared.sql);
  prepared.effect_epoch = epoch;
  return prepared.effect;
}

void Connection::State::throw_step_error(const Prepared& prepared) {
  const SqlError error = last_error(Phase::Run);
  if (function_failure) {
    try {
      std::rethrow_exception(std::exchange(function_failure, nullptr));
    } catch (const SqlError& inner) {
      throw SqlError(inner.phase(), inner.what(), inner.code());
    }
  }
  // A cached statement is compiled again when it is stepped, and may no longer fit the schema. If compiling
  // it now raises something else, the statement did start, and its half-done work is what is in the way.
  if (error.code() == SQLITE_ERROR && prepared.kind != SqlKind::SettingPragma && !compile(prepared.sql)) {
    if (std::string_view(error.what()) == sqlite3_errmsg(database.handle())) throw last_error(Phase::Compile);
  }
  throw SqlError(error.phase(), error.what(), error.code());
}

std::vector<std::string> Connection::for_each_row(std::string_view sql, Parameters parameters,
                                                  const std::function<void(std::span<Value>)>& visit) {
  std::unique_ptr<Prepared> prepared = state_->prepare(sql);
  SQLite::Statement& statement = prepared->statement;
  const Counters counted = counters();
  const VirtualTableWatch::Effect effect = state_->effect_on_virtual_tables(*prepared);
  // That may have run EXPLAIN of a write, which sets changes() to 0 before the statement can read it.
  if (sqlite3_changes64(handle()) != counted.changes) set_counters(counted);
  if (effect == VirtualTableWatch::Effect::Writes) state_->virtual_table_listener();
  const std::int64_t changes_before = sqlite3_total_changes64(handle());
  state_->note_effects(*prepared);
  try {
    bind_values(statement, parameters);
  } catch (const SQLite::Exception&) {
    throw state_->last_error(Phase::Compile);
  }

  std::vector<Value> row(static_cast<std::size_t>(statement.getColumnCount()));
  std::optional<Interrupter::Watch> watch;
  if (state_->interrupter) watch.emplace(*state_->interrupter, state_->watchdog);
  int status = statement.tryExecuteStep();
  for (; status == SQLITE_ROW; status = statement.tryExecuteStep()) {
    if (!visit) continue;
    for (std::size_t i = 0; i < row.size(); ++i)
      row[i] = column_value(statement.getColumn(static_cast<int>(i)));
    visit(row);
  }
  watch.reset();
  if (status != SQLITE_DONE || prepared->kind == SqlKind::Control) state_->note_possible_rollback();
  if (status != SQLITE_DONE) state_->throw_step_error(*prepared);

  std::vector<std::string> columns;
  for (std::size_t i = 0; visit && i < row.size(); ++i)
    columns.emplace_back(statement.getColumnName(static_cast<int>(i)));
  statement.tryReset();
  state_->statements.put_back(std::move(prepared));
  if (effect == VirtualTableWatch::Effect::Query && sqlite3_total_changes64(handle()) != changes_before)
    state_->virtual_table_listener();
  return columns;
}

void Connection::execute(std::string_view sql, Parameters parameters) {
  for_each_row(sql, parameters, nullptr);
}

Rows Connection::query(std::string_view sql, Parameters parameters) {
  Rows rows;
  rows.columns = for_each_row(sql, parameters, [&](std::span<Value> row) {
    std::move(row.begin(), row.end(), std::back_inserter(rows.cells));
  });
  return rows;
}

Value Connection::scalar(std::string_view sql, Parameters parameters) {
  std::optional<Value> first;
  for_each_row(sql, parameters, [&](std::span<Value> row) {
    if (!first) first = std::move(row.front());
  });
  return first ? std::move(*first) : Value();
}

std::optional<SqlError> Connection::compile_error(std::string_view sql) {
  if (state_->compile(sql)) return std::nullopt;
  if (sqlite3_errcode(handle()) == SQLITE_OK) return std::nullopt;
  return state_->last_error(Phase::Compile);
}

std::vector<ColumnInfo> Connection::describe(std::string_view sql) {
  const State::Compiled compiled = state_->compile(sql);
  if (!compiled) throw state_->last_error(Phase::Compile);
  sqlite3_stmt* statement = compiled.get();
  std::vector<ColumnInfo> columns;
  for (int i = 0; i < sqlite3_column_count(statement); ++i) {
    const char* type = sqlite3_column_decltype(statement, i);
    int not_null = 0;
    if (const char* table = sqlite3_column_table_name(statement, i)) {
      sqlite3_table_column_metadata(handle(), sqlite3_column_database_name(statement, i), table,
                                    sqlite3_column_origin_name(statement, i), nullptr, nullptr, &not_null,
                                    nullptr, nullptr);
    }
    columns.push_back({sqlite3_column_name(statement, i), type != nullptr ? type : "", not_null != 0});
    if (const char* table = sqlite3_column_table_name(statement, i)) {
      columns.back().schema = sqlite3_column_database_name(statement, i);
      columns.back().table = table;
      columns.back().origin = sqlite3_column_origin_name(statement, i);
    }
  }
  return columns;
}

void Connection::define_function(FunctionDefinition function) {
  define_native_function(native_function_of(*this, function));
  state_->settings.functions.push_back(std::move(function));
  ++state_->activity.setting_changes;
}

void Connection::define_native_function(NativeFunction function) {
  struct Registered {
    NativeFunction function;
    std::exception_ptr& failure;
  };
  const auto call = [](sqlite3_context* context, int count, sqlite3_value** arguments) noexcept {
    Registered& self = *static_cast<Registered*>(sqlite3_user_data(context));
    try {
      std::vector<Value> values;
      std::transform(arguments, arguments + count, std::back_inserter(values), argument_value);
      set_result(context, self.function.body(values));
    } catch (const std::exception& error) {
      // No exception may pass through SQLite, so this one waits until the statement has stopped.
      self.failure = std::current_exception();
      sqlite3_result_error(context, error.what(), -1);
    }
  };
  const std::string name = function.name;
  const int arity = function.arity;
  const int flags = SQLITE_UTF8 | (function.innocuous ? SQLITE_INNOCUOUS : 0) |
                    (function.deterministic ? SQLITE_DETERMINISTIC : 0);
  const int status = sqlite3_create_function_v2(
      handle(), name.c_str(), arity, flags, new Registered{std::move(function), state_->function_failure},
      call, nullptr, nullptr, [](void* registered) { delete static_cast<Registered*>(registered); });
  if (status == SQLITE_OK) return;
  const std::string cause =
      status == SQLITE_BUSY ? "SQLite cannot replace it in a transaction that wrote to an R-Tree, or while a "
                              "statement runs. Fake it before BEGIN, or after COMMIT."
                            : sqlite3_errstr(status);
  throw SqlError(Phase::Compile, "cannot define function " + name + ": " + cause, status);
}

void Connection::freeze_time(std::optional<Moment> moment) {
  state_->settings.frozen_time = moment;
  state_->vfs.set_time(moment);
}

const Settings& Connection::settings() const { return state_->settings; }

bool Connection::foreign_keys() const { return connection_option(handle(), SQLITE_DBCONFIG_ENABLE_FKEY); }

void Connection::set_foreign_keys(bool enforced) {
  ++state_->option_changes;
  connection_option(handle(), SQLITE_DBCONFIG_ENABLE_FKEY, enforced);
}

bool Connection::triggers() const { return connection_option(handle(), SQLITE_DBCONFIG_ENABLE_TRIGGER); }

void Connection::set_triggers(bool firing) {
  ++state_->option_changes;
  connection_option(handle(), SQLITE_DBCONFIG_ENABLE_TRIGGER, firing);
}

bool Connection::writable_schema() const {
  return connection_option(handle(), SQLITE_DBCONFIG_WRITABLE_SCHEMA);
}

void Connection::set_writable_schema(bool writable) {
  connection_option(handle(), SQLITE_DBCONFIG_WRITABLE_SCHEMA, writable);
}

bool Connection::in_transaction() const { return sqlite3_get_autocommit(handle()) == 0; }

bool Connection::has_deferred_violations() const {
  int pending = 0;
  int unused = 0;
  sqlite3_db_status(handle(), SQLITE_DBSTATUS_DEFERRED_FKS, &pending, &unused, 0);
  return pending != 0;
}

Counters Connection::counters() const {
  return {sqlite3_changes64(handle()),
          sqlite3_total_changes64(handle()) - state_->change_counters.hidden_total,
          sqlite3_last_insert_rowid(handle())};
}

void Connection::set_counters(const Counters& counters) {
  if (sqlite3_changes64(handle()) != counters.changes) {
    const Watchdog watchdog = std::exchange(state_->watchdog, {});
    state_->change_counters.pretended_rows = counters.changes;
    try {
      execute(ChangeCounters::pretend_sql);
    } catch (const SqlError&) {
      // query_only refuses the statement. Then nothing else can have changed the count either.
    }
    state_->watchdog = watchdog;
  }
  state_->change_counters.hidden_total = sqlite3_total_changes64(handle()) - counters.total_changes;
  sqlite3_set_last_insert_rowid(handle(), counters.last_insert_rowid);
}

Activity Connection::activity() const {
  Activity activity = state_->activity;
  activity.clock_reads = state_->vfs.clock_reads();
  return activity;
}

Watchdog& Connection::watchdog() { return state_->watchdog; }

std::size_t Connection::limit(Limit limit) const {
  const int which = limit == Limit::Variables           ? SQLITE_LIMIT_VARIABLE_NUMBER
                    : limit == Limit::FunctionArguments ? SQLITE_LIMIT_FUNCTION_ARG
                                                        : SQLITE_LIMIT_LIKE_PATTERN_LENGTH;
  return static_cast<std::size_t>(sqlite3_limit(handle(), which, -1));
}

void Connection::trace(std::function<void(const TraceEvent&)> listener) noexcept {
  const auto hear = [](unsigned /*event*/, void* state, void* /*statement*/, void* line) noexcept {
    static_cast<State*>(state)->trace_listener(read_trace(static_cast<const char*>(line)));
    return 0;
  };
  sqlite3_trace_v2(handle(), listener ? SQLITE_TRACE_STMT : 0, hear, state_.get());
  state_->trace_listener = std::move(listener);
}

void Connection::on_virtual_table_write(std::function<void()> listener) {
  const Settings& settings = state_->settings;
  state_->virtual_tables.emplace(state_->database, has_unseen_code(settings));
  state_->virtual_table_listener = std::move(listener);
}

Database& Connection::unrecorded() { return state_->database; }

sqlite3* Connection::handle() const { return state_->database.handle(); }

}  // namespace sqlrun::db
