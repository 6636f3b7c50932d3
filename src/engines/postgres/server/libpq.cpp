#include "engines/postgres/server/libpq.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include "sqlrun/error.hpp"

namespace sqlrun::postgres {

void* libpq_symbol(const char* name) {
  // Never closed: it stays loaded, as a linked library would.
  static void* const library = dlopen("libpq.so.5", RTLD_LAZY);
  void* const symbol = library == nullptr ? nullptr : dlsym(library, name);
  if (symbol != nullptr) return symbol;
  throw Error(fmt::format(
      "PostgreSQL tests need {} from libpq.so.5, which could not be loaded. On Debian, install libpq5.",
      name));
}

}  // namespace sqlrun::postgres
