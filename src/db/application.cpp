#include "db/application.hpp"

namespace sqlrun::db {

bool has_unseen_code(const Settings& settings) {
  return settings.on_connection || !settings.extensions.empty();
}

bool may_have_run_application_code(const Connection& connection) {
  return has_unseen_code(connection.settings()) || connection.activity().host_calls > 0;
}

Image with_application_code_only(const Settings& settings) {
  return {.settings = {.extensions = settings.extensions,
                       .on_connection = settings.on_connection,
                       .host = settings.host}};
}

}  // namespace sqlrun::db
