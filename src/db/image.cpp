// Opening a connection on an image, and making an image of a connection.

#include "db/image.hpp"

#include <fmt/format.h>

#include <fstream>

#include "db/aggregate_stand_in.hpp"
#include "db/connection_state.hpp"
#include "db/file_names.hpp"
#include "db/host/proxies.hpp"
#include "db/sqlite.hpp"
#include "db/stand_ins.hpp"
#include "sqlrun/error.hpp"
#include "text/names.hpp"

namespace sqlrun::db {
namespace {

constexpr int instructions_between_watchdog_checks = 2000;
// Above this size a transaction's journal goes through the VFS, which can spill it to disk.
constexpr std::uint64_t largest_database_with_journal_in_memory = 64U << 20U;

std::string own_path(std::string_view schema) { return std::string(PrivateVfs::own_prefix).append(schema); }

const char* main_path_with_files_added(PrivateVfs& vfs, const Image& image) {
  constexpr const char* main_path = ":sqlrun:main";
  vfs.add_file(main_path, nullptr);
  for (const Image::Database& database : image.databases) {
    vfs.add_file(database.path.empty() ? own_path(database.schema) : database.path, database.file);
  }
  return main_path;
}

void load_extension(Database& database, const std::filesystem::path& extension) {
  // Without a folder in its name, the system would look for it among its libraries only.
  std::filesystem::path with_ending = extension;
  const bool local = std::filesystem::exists(extension) || std::filesystem::exists(with_ending += ".so");
  const std::string path = local ? std::filesystem::absolute(extension) : extension;
  sqlite3_db_config(database.handle(), SQLITE_DBCONFIG_ENABLE_LOAD_EXTENSION, 1, nullptr);
  char* message = nullptr;
  const int status = sqlite3_load_extension(database.handle(), path.c_str(), nullptr, &message);
  const std::unique_ptr<char, void (*)(void*)> owned(message, sqlite3_free);
  sqlite3_db_config(database.handle(), SQLITE_DBCONFIG_ENABLE_LOAD_EXTENSION, 0, nullptr);
  if (status == SQLITE_OK) return;
  throw Error(fmt::format("cannot load the extension {}: {}. Give --load the path of a SQLite extension.",
                          extension.string(), message != nullptr ? message : sqlite3_errstr(status)));
}

std::shared_ptr<const PrivateFile> serialized(sqlite3* handle, const std::string& schema) {
  sqlite3_int64 size = 0;
  const std::unique_ptr<void, void (*)(void*)> bytes(sqlite3_serialize(handle, schema.c_str(), &size, 0),
                                                     sqlite3_free);
  if (!bytes && size > 0) throw std::bad_alloc();
  auto file = std::make_shared<PrivateFile>();
  if (bytes) file->write(0, {static_cast<const char*>(bytes.get()), static_cast<std::size_t>(size)});
  return file;
}

}  // namespace

Image Image::emptied() const {
  Image empty{{}, settings};
  for (const Database& database : databases) {
    if (database.schema != "temp") empty.databases.push_back({database.schema, database.path, nullptr});
  }
  return empty;
}

Connection::State::State(const Image& image)
    : settings(image.settings),
      database(main_path_with_files_added(vfs, image),
               SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_URI,
               vfs.name()) {
  sqlite3_extended_result_codes(database.handle(), 1);
  change_counters.install(database.handle());
  vfs.set_time(settings.frozen_time);
  if (settings.host) watchdog.stop = &settings.host->interrupted();
  sqlite3_progress_handler(
      database.handle(), instructions_between_watchdog_checks,
      [](void* guard) { return static_cast<const Watchdog*>(guard)->expired() ? 1 : 0; }, &watchdog);
  if (sqlite3_compileoption_used("OMIT_PROGRESS_CALLBACK") != 0) interrupter.emplace(database.handle());
}

Connection::Connection(const Image& image) : state_(std::make_unique<State>(image)) {
  // The application's real functions replace their stand-ins, and fakes replace both.
  const auto register_functions = [&](bool stand_ins) {
    for (const FunctionDefinition& function : image.settings.functions) {
      const auto* expression = std::get_if<FunctionDefinition::Expression>(&function.body);
      if ((expression != nullptr) != stand_ins) continue;
      if (expression != nullptr && expression->aggregates) {
        register_aggregate(*this, function, state_->function_failure);
      } else {
        define_native_function(native_function_of(*this, function));
      }
    }
  };
  register_functions(true);
  for (const CollationDefinition& collation : image.settings.collations) register_collation(*this, collation);
  if (image.settings.host)
    define_proxies(handle(), *image.settings.host, {state_->activity.host_calls, state_->function_failure});
  for (const std::filesystem::path& extension : image.settings.extensions)
    load_extension(state_->database, extension);
  if (image.settings.on_connection) image.settings.on_connection(handle());
  register_functions(false);
  define_native_function(file_name_check());

  // Some pragmas must come before the TEMP database is filled; query_only must not.
  const auto set_pragmas = [&](bool read_only) {
    for (const std::string& pragma : image.settings.pragmas) {
      if ((sql::pragma_name(pragma) == "query_only") == read_only) execute(pragma);
    }
  };
  const Image::Database* temp = nullptr;
  for (const Image::Database& database : image.databases) {
    if (database.schema == "temp") {
      temp = &database;
    } else if (database.schema != "main") {
      const std::vector<Value> names{database.path.empty() ? own_path(database.schema) : database.path,
                                     database.schema};
      execute("ATTACH ? AS ?", names);
    }
  }
  if (state_->vfs.file(own_path("main"))->size() <= largest_database_with_journal_in_memory) {
    execute("PRAGMA main.journal_mode = MEMORY");
  }
  set_pragmas(false);
  if (temp != nullptr) {
    SQLite::Database source(own_path("temp"), SQLITE_OPEN_READONLY, 0, state_->vfs.name());
    SQLite::Backup(state_->database.wrapped(), "temp", source, "main").executeStep();
  }
  set_pragmas(true);
  state_->settings.pragmas = image.settings.pragmas;
  set_foreign_keys(image.settings.foreign_keys);
}

Connection::~Connection() = default;

Image Connection::freeze() {
  Image image{{}, state_->settings};
  image.settings.foreign_keys = foreign_keys();
  const Rows databases = query("SELECT name, file FROM pragma_database_list");
  for (std::size_t i = 0; i < databases.size(); ++i) {
    const std::string schema = to_text(databases[i][0]);
    const std::string path = to_text(databases[i][1]);
    if (schema == "temp" && !is_true(scalar("SELECT count(*) FROM temp.sqlite_schema"))) continue;
    if (PrivateFile* file = state_->vfs.file(path)) {
      image.databases.push_back({schema, path, file->freeze()});
    } else {
      image.databases.push_back({schema, "", serialized(handle(), schema)});
    }
  }
  return image;
}

void Connection::discard_commits() { state_->vfs.discard_writes(); }

void Connection::save(const std::filesystem::path& file) {
  const PrivateFile& main = *state_->vfs.file(own_path("main"));
  std::ofstream stream(file, std::ios::binary);
  std::vector<char> chunk(1U << 20U);
  for (std::uint64_t offset = 0; stream && offset < main.size(); offset += chunk.size()) {
    main.read(offset, chunk);
    stream.write(chunk.data(),
                 static_cast<std::streamsize>(std::min<std::uint64_t>(chunk.size(), main.size() - offset)));
  }
  stream.close();
  if (!stream) {
    throw Error(fmt::format("cannot write {}: {}. Choose another place.", file.string(),
                            std::generic_category().message(errno)));
  }
}

}  // namespace sqlrun::db
