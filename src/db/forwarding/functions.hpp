#pragma once

// The functions of SQLite that sqlrun and SQLiteCpp call. A link error about an undefined sqlite3_NAME means
// that it must be added here.

#include "db/sqlite.hpp"

// X(name, member, arguments): sqlite3_name is that member of the extension API's table.
// clang-format off
#define SQLRUN_PLAIN_SQLITE_FUNCTIONS(X) \
  X(aggregate_context, aggregate_context, 2) \
  X(backup_finish, backup_finish, 1) \
  X(backup_init, backup_init, 4) \
  X(backup_pagecount, backup_pagecount, 1) \
  X(backup_remaining, backup_remaining, 1) \
  X(backup_step, backup_step, 2) \
  X(bind_blob, bind_blob, 5) \
  X(bind_double, bind_double, 3) \
  X(bind_int, bind_int, 3) \
  X(bind_int64, bind_int64, 3) \
  X(bind_null, bind_null, 2) \
  X(bind_parameter_count, bind_parameter_count, 1) \
  X(bind_parameter_index, bind_parameter_index, 2) \
  X(bind_pointer, bind_pointer, 5) \
  X(bind_text, bind_text, 5) \
  X(busy_timeout, busy_timeout, 2) \
  X(changes, changes, 1) \
  X(changes64, changes64, 1) \
  X(clear_bindings, clear_bindings, 1) \
  X(close, close, 1) \
  X(column_blob, column_blob, 2) \
  X(column_bytes, column_bytes, 2) \
  X(column_count, column_count, 1) \
  X(column_database_name, column_database_name, 2) \
  X(column_decltype, column_decltype, 2) \
  X(column_double, column_double, 2) \
  X(column_int, column_int, 2) \
  X(column_int64, column_int64, 2) \
  X(column_name, column_name, 2) \
  X(column_origin_name, column_origin_name, 2) \
  X(column_table_name, column_table_name, 2) \
  X(column_text, column_text, 2) \
  X(column_type, column_type, 2) \
  X(column_value, column_value, 2) \
  X(compileoption_used, compileoption_used, 1) \
  X(context_db_handle, context_db_handle, 1) \
  X(create_collation, create_collation, 5) \
  X(create_collation_v2, create_collation_v2, 6) \
  X(create_function, create_function, 8) \
  X(create_function_v2, create_function_v2, 9) \
  X(create_module, create_module, 4) \
  X(create_module_v2, create_module_v2, 5) \
  X(create_window_function, create_window_function, 10) \
  X(db_filename, db_filename, 2) \
  X(db_mutex, db_mutex, 1) \
  X(db_readonly, db_readonly, 2) \
  X(db_status, db_status, 5) \
  X(declare_vtab, declare_vtab, 2) \
  X(errcode, errcode, 1) \
  X(errmsg, errmsg, 1) \
  X(error_offset, error_offset, 1) \
  X(errstr, errstr, 1) \
  X(exec, exec, 5) \
  X(expanded_sql, expanded_sql, 1) \
  X(extended_errcode, extended_errcode, 1) \
  X(extended_result_codes, extended_result_codes, 2) \
  X(file_control, file_control, 4) \
  X(finalize, finalize, 1) \
  X(free, free, 1) \
  X(get_autocommit, get_autocommit, 1) \
  X(interrupt, interruptx, 1) \
  X(keyword_check, keyword_check, 2) \
  X(last_insert_rowid, last_insert_rowid, 1) \
  X(libversion, libversion, 0) \
  X(libversion_number, libversion_number, 0) \
  X(limit, limit, 3) \
  X(open_v2, open_v2, 4) \
  X(prepare_v2, prepare_v2, 5) \
  X(reset, reset, 1) \
  X(result_blob64, result_blob64, 4) \
  X(result_double, result_double, 2) \
  X(result_error, result_error, 3) \
  X(result_error_code, result_error_code, 2) \
  X(result_error_nomem, result_error_nomem, 1) \
  X(result_int64, result_int64, 2) \
  X(result_text64, result_text64, 5) \
  X(serialize, serialize, 4) \
  X(set_last_insert_rowid, set_last_insert_rowid, 2) \
  X(step, step, 1) \
  X(strglob, strglob, 2) \
  X(strlike, strlike, 3) \
  X(strnicmp, strnicmp, 3) \
  X(table_column_metadata, table_column_metadata, 9) \
  X(total_changes, total_changes, 1) \
  X(total_changes64, total_changes64, 1) \
  X(trace_v2, trace_v2, 4) \
  X(user_data, user_data, 1) \
  X(value_blob, value_blob, 1) \
  X(value_bytes, value_bytes, 1) \
  X(value_double, value_double, 1) \
  X(value_int64, value_int64, 1) \
  X(value_pointer, value_pointer, 2) \
  X(value_text, value_text, 1) \
  X(value_type, value_type, 1) \
  X(vfs_find, vfs_find, 1) \
  X(vfs_register, vfs_register, 2) \
  X(vfs_unregister, vfs_unregister, 1)

// Those that a SQLite must have. forwarders.cpp writes out the one that takes any number of arguments.
#define SQLRUN_NEEDED_SQLITE_FUNCTIONS(X) \
  SQLRUN_PLAIN_SQLITE_FUNCTIONS(X) \
  X(db_config, db_config, any)

// Those that sqlrun can do without.
#define SQLRUN_OPTIONAL_SQLITE_FUNCTIONS(X) \
  X(load_extension, load_extension, 4) \
  X(progress_handler, progress_handler, 4)
// clang-format on

namespace sqlrun::db {

/// Where the forwarders lead. They stand in for C functions, so this has to be a global. It is filled once,
/// before any other use of SQLite.
extern sqlite3_api_routines forwarding_table;

}  // namespace sqlrun::db
