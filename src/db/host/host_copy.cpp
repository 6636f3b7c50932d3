#include "db/host/host_copy.hpp"

#include <fmt/format.h>

#include <memory>
#include <string>
#include <string_view>

#include "db/sql_error.hpp"
#include "db/sqlite.hpp"
#include "db/storage/private_file.hpp"
#include "db/storage/snapshot.hpp"
#include "sqlrun/error.hpp"
#include "text/names.hpp"

namespace sqlrun::db {
namespace {

using namespace std::string_view_literals;

enum ListColumn { SchemaColumn = 1, FileColumn = 2 };

[[noreturn]] void refuse_copy(const std::string& schema, std::string_view why) {
  throw Error(fmt::format("Cannot copy the connection's database '{}': {}", schema, why));
}

bool has_object_where(HostConnection& host, const std::string& schema, std::string_view condition) {
  return is_true(host.scalar(
      fmt::format("SELECT count(*) FROM {}.sqlite_master WHERE {}", text::quote_name(schema), condition)));
}

/// In a transaction, a full-text table keeps its latest changes in memory until the next savepoint.
void flush_virtual_tables(HostConnection& host, const std::string& schema) {
  if (sqlite3_get_autocommit(host.handle()) != 0) return;
  if (!has_object_where(host, schema, "type = 'table' AND rootpage = 0")) return;
  host.query("SAVEPOINT sqlrun_copy");
  host.query("RELEASE sqlrun_copy");
}

// Unlike the backup API, this works while the connection has changes that it has not committed.
std::shared_ptr<const PrivateFile> pages_of(HostConnection& host, const std::string& schema) {
  // Newer releases write a first page to an empty database that is serialized.
  if (!is_true(host.scalar(fmt::format("PRAGMA {}.page_count", text::quote_name(schema))))) return nullptr;
  sqlite3_int64 size = 0;
  const std::unique_ptr<void, void (*)(void*)> memory(
      sqlite3_serialize(host.handle(), schema.c_str(), &size, 0), sqlite3_free);
  if (!memory) {
    refuse_copy(
        schema,
        "it does not fit in memory, or is over SQLite's limit of 2 GB for that. Name its file with --db, "
        "which copies what is committed.");
  }
  const std::string_view bytes(static_cast<const char*>(memory.get()), static_cast<std::size_t>(size));
  if (!bytes.starts_with("SQLite format 3\0"sv)) refuse_copy(schema, encryption_advice);
  auto file = std::make_shared<PrivateFile>();
  file->write(0, bytes);
  file->write(journal_mode_offset, rollback_journal_mode);
  return file;
}

}  // namespace

HostCopy copy_databases(HostConnection& host) {
  HostCopy copy;
  std::string schema = "main";
  try {
    const Rows listed = host.query("PRAGMA database_list");
    for (std::size_t i = 0; i < listed.size(); ++i) {
      schema = to_text(listed[i][SchemaColumn]);
      const bool has_objects = has_object_where(host, schema, "substr(name, 1, 7) <> 'sqlite_'");
      if (schema == "main") copy.has_schema = has_objects;
      if (schema == "temp" && !has_objects) continue;
      flush_virtual_tables(host, schema);
      const bool is_attached = schema != "main" && schema != "temp";
      copy.databases.push_back(
          {schema, is_attached ? to_text(listed[i][FileColumn]) : "", pages_of(host, schema)});
    }
  } catch (const SqlError& error) {
    if (error.code() == code::notadb) refuse_copy(schema, encryption_advice);
    refuse_copy(schema,
                fmt::format("{}. Call sqlrun() in a SELECT of its own, when the connection can read it.",
                            error.what()));
  }
  return copy;
}

std::vector<std::filesystem::path> files_of(HostConnection& host) {
  std::vector<std::filesystem::path> files;
  const Rows listed = host.query("PRAGMA database_list");
  for (std::size_t i = 0; i < listed.size(); ++i) files.emplace_back(to_text(listed[i][FileColumn]));
  std::erase(files, std::filesystem::path());
  return files;
}

}  // namespace sqlrun::db
