#pragma once

#include "db/connection.hpp"
#include "db/image.hpp"

// The application's own functions, collations and modules. They reach a connection from --load, from
// ProjectOptions::on_connection, or from the host of the loadable extension.

namespace sqlrun::db {

/// Whether SQL may call one of them unseen. They may keep state, and have effects that no rollback undoes.
bool has_unseen_code(const Settings& settings);

/// That, or whether it has called one of the host's, which are counted.
bool may_have_run_application_code(const Connection& connection);

/// An empty database that has them, and no stand-ins or fakes.
Image with_application_code_only(const Settings& settings);

}  // namespace sqlrun::db
