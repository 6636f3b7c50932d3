#pragma once

#include "db/image.hpp"

// The application's own functions, collations and modules. They reach a connection from --load, from
// ProjectOptions::on_connection, or from the host of the loadable extension.

namespace sqlrun::db {

/// Whether SQL may call any of them. They may keep state, and have effects that no rollback undoes.
bool has_application_code(const Settings& settings);

/// An empty database that has them, and no stand-ins or fakes.
Image with_application_code_only(const Settings& settings);

}  // namespace sqlrun::db
