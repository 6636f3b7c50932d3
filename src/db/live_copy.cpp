#include "db/live_copy.hpp"

#include <memory>

#include "db/sqlite.hpp"
#include "db/storage/private_file.hpp"
#include "sqlrun/error.hpp"

namespace sqlrun::db {

Image live_copy(Connection& connection, const std::string& schema) {
  // A full-text index holds its writes in memory until a commit or a savepoint.
  if (connection.in_transaction())
    connection.unrecorded().try_execute("SAVEPOINT sqlrun_copy; RELEASE sqlrun_copy");
  // SQLite's backup would refuse a database that has uncommitted writes.
  sqlite3_int64 size = 0;
  const std::unique_ptr<void, void (*)(void*)> bytes(
      sqlite3_serialize(connection.handle(), schema.c_str(), &size, 0), sqlite3_free);
  if (!bytes && size != 0) throw Error("it does not fit in memory, or is larger than 2 GB");
  auto file = std::make_shared<PrivateFile>();
  if (bytes) file->write(0, {static_cast<const char*>(bytes.get()), static_cast<std::size_t>(size)});
  Image image{{{"main", "", std::move(file)}}, connection.settings()};
  image.settings.pragmas.clear();
  image.settings.foreign_keys = false;
  return image;
}

}  // namespace sqlrun::db
