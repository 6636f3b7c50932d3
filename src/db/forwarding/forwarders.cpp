// Defines SQLite's functions, each as a call through the table. They are hidden from the rest of the process.

#include <cstdarg>
#include <cstddef>
#include <tuple>

#include "db/forwarding/functions.hpp"

sqlite3_api_routines sqlrun::db::forwarding_table{};

namespace {

using sqlrun::db::forwarding_table;

template <class Function>
struct Signature;

template <class Returned, class... Arguments>
struct Signature<Returned(Arguments...)> {
  using Result = Returned;
  template <std::size_t place>
  using Argument = std::tuple_element_t<place, std::tuple<Arguments...>>;
};

}  // namespace

// Each forwarder takes its types from the declaration in sqlite3.h. EACH_n(M, f) gives M(f, 0) to M(f, n -
// 1).
#define EACH_0(M, f)
#define EACH_1(M, f) M(f, 0)
#define EACH_2(M, f) EACH_1(M, f), M(f, 1)
#define EACH_3(M, f) EACH_2(M, f), M(f, 2)
#define EACH_4(M, f) EACH_3(M, f), M(f, 3)
#define EACH_5(M, f) EACH_4(M, f), M(f, 4)
#define EACH_6(M, f) EACH_5(M, f), M(f, 5)
#define EACH_7(M, f) EACH_6(M, f), M(f, 6)
#define EACH_8(M, f) EACH_7(M, f), M(f, 7)
#define EACH_9(M, f) EACH_8(M, f), M(f, 8)
#define EACH_10(M, f) EACH_9(M, f), M(f, 9)
#define PARAMETER(f, place) Signature<decltype(f)>::Argument<place> argument##place
#define ARGUMENT(f, place) argument##place
// A label gives it SQLite's name, as a second declaration would have to repeat the names of the parameters.
#define HEAD(name, count) \
  Signature<decltype(sqlite3_##name)>::Result forward_##name(EACH_##count(PARAMETER, sqlite3_##name))
#define FORWARDER(name, member, count)         \
  HEAD(name, count) __asm__("sqlite3_" #name); \
  HEAD(name, count) { return forwarding_table.member(EACH_##count(ARGUMENT, sqlite3_##name)); }

SQLRUN_PLAIN_SQLITE_FUNCTIONS(FORWARDER)

extern "C" {

// sqlrun sets only the options that are on or off, which all take these two arguments.
int sqlite3_db_config(sqlite3* connection, int op, ...) {
  va_list rest;
  va_start(rest, op);
  const int wanted = va_arg(rest, int);
  int* const outcome = va_arg(rest, int*);
  va_end(rest);
  return forwarding_table.db_config(connection, op, wanted, outcome);
}

int sqlite3_load_extension(sqlite3* db, const char* zFile, const char* zProc, char** pzErrMsg) {
  if (forwarding_table.load_extension == nullptr) return SQLITE_MISUSE;
  return forwarding_table.load_extension(db, zFile, zProc, pzErrMsg);
}

// Without it, a connection stops its statements with an Interrupter.
void sqlite3_progress_handler(sqlite3* connection, int steps, int (*handler)(void*), void* context) {
  if (forwarding_table.progress_handler != nullptr)
    forwarding_table.progress_handler(connection, steps, handler, context);
}

}  // extern "C"
