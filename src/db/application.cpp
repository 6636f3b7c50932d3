#include "db/application.hpp"

#include "db/host/host.hpp"

namespace sqlrun::db {

bool has_application_code(const Settings& settings) {
  return settings.on_connection || !settings.extensions.empty() ||
         (settings.host && settings.host->has_code());
}

Image with_application_code_only(const Settings& settings) {
  return {.settings = {.extensions = settings.extensions,
                       .on_connection = settings.on_connection,
                       .host = settings.host}};
}

}  // namespace sqlrun::db
