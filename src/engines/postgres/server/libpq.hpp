#pragma once

#include <libpq-fe.h>

// libpq brings some twenty libraries with it, and loading them takes as long as hundreds of SQLite tests.
// So it is opened on first use, and within this namespace its functions' names mean the proxies below.

namespace sqlrun::postgres {

/// Throws sqlrun::Error if libpq is not installed.
void* libpq_symbol(const char* name);

template <class Function>
struct LibpqFunction;

template <class Result, class... Parameters>
struct LibpqFunction<Result(Parameters...)> {
  using Pointer = Result (*)(Parameters...);
  constexpr explicit LibpqFunction(const char* symbol) : name(symbol) {}
  const char* name;

  // Implicit, so that it can be called, and passed as a deleter.
  operator Pointer() const { return reinterpret_cast<Pointer>(libpq_symbol(name)); }
};

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a name to declare.
#define SQLRUN_LIBPQ(name) inline constexpr auto name = LibpqFunction<decltype(::name)>(#name)
// NOLINTEND(bugprone-macro-parentheses)
SQLRUN_LIBPQ(PQcancel);
SQLRUN_LIBPQ(PQclear);
SQLRUN_LIBPQ(PQcmdTuples);
SQLRUN_LIBPQ(PQconnectdbParams);
SQLRUN_LIBPQ(PQconninfoFree);
SQLRUN_LIBPQ(PQconninfoParse);
SQLRUN_LIBPQ(PQconsumeInput);
SQLRUN_LIBPQ(PQdb);
SQLRUN_LIBPQ(PQerrorMessage);
SQLRUN_LIBPQ(PQfinish);
SQLRUN_LIBPQ(PQflush);
SQLRUN_LIBPQ(PQfname);
SQLRUN_LIBPQ(PQfreeCancel);
SQLRUN_LIBPQ(PQfreemem);
SQLRUN_LIBPQ(PQftype);
SQLRUN_LIBPQ(PQgetCancel);
SQLRUN_LIBPQ(PQgetCopyData);
SQLRUN_LIBPQ(PQgetResult);
SQLRUN_LIBPQ(PQgetisnull);
SQLRUN_LIBPQ(PQgetvalue);
SQLRUN_LIBPQ(PQhost);
SQLRUN_LIBPQ(PQisBusy);
SQLRUN_LIBPQ(PQnfields);
SQLRUN_LIBPQ(PQntuples);
SQLRUN_LIBPQ(PQparameterStatus);
SQLRUN_LIBPQ(PQport);
SQLRUN_LIBPQ(PQputCopyData);
SQLRUN_LIBPQ(PQputCopyEnd);
SQLRUN_LIBPQ(PQresultErrorField);
SQLRUN_LIBPQ(PQresultStatus);
SQLRUN_LIBPQ(PQsendQuery);
SQLRUN_LIBPQ(PQsendQueryParams);
SQLRUN_LIBPQ(PQserverVersion);
SQLRUN_LIBPQ(PQsetNoticeReceiver);
SQLRUN_LIBPQ(PQsetnonblocking);
SQLRUN_LIBPQ(PQsocket);
SQLRUN_LIBPQ(PQstatus);
SQLRUN_LIBPQ(PQtransactionStatus);
SQLRUN_LIBPQ(PQuser);
#undef SQLRUN_LIBPQ

}  // namespace sqlrun::postgres
