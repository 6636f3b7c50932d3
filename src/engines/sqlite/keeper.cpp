#include "engines/sqlite/keeper.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <fstream>
#include <utility>

#include "db/catalog.hpp"
#include "db/host/host.hpp"
#include "db/live_copy.hpp"
#include "exec/on_exit.hpp"
#include "sql/definitions.hpp"
#include "text/hash.hpp"

namespace sqlrun::sqlite {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kept_mark = "SQrk";
constexpr std::int32_t kept_application_id = 0x5351726B;  // The same four bytes.
constexpr std::array<const char*, 3> companion_endings{"-journal", "-wal", "-shm"};

/// Lower-case letters, digits and underscores, which mean the same to every file system and shell.
std::string plain_part(std::string_view name, std::size_t longest) {
  std::string plain;
  for (const char c : text::fold(name)) {
    const bool is_plain = (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9');
    if (is_plain || (!plain.empty() && plain.back() != '_')) plain += is_plain ? c : '_';
  }
  plain.resize(std::min(plain.size(), longest));
  if (plain.ends_with('_')) plain.pop_back();
  return plain.empty() ? "_" : plain;
}

/// It has no dot. The hash tells apart names that differ only in what plain_part() leaves out.
std::string stem_of(const TestCase& test) {
  const std::uint64_t hash =
      text::stable_hash(text::fold(text::bracket_name(test.test_class) + text::bracket_name(test.name)));
  return fmt::format("{}-{}-{:08x}", plain_part(test.test_class, 40), plain_part(test.name, 100),
                     static_cast<std::uint32_t>(hash ^ (hash >> 32U)));
}

bool is_kept_database(const fs::path& file) {
  constexpr std::size_t application_id_at = 68;
  std::error_code ignored;
  if (!fs::is_regular_file(fs::symlink_status(file, ignored))) return false;
  std::string header(application_id_at + kept_mark.size(), '\0');
  std::ifstream(file, std::ios::binary).read(header.data(), std::ssize(header));
  return header.starts_with("SQLite format 3") && header.ends_with(kept_mark);
}

/// Makes an empty file, unless the name is taken. A journal beside it would be applied to the new database.
bool claim_name(const fs::path& file) {
  std::error_code ignored;
  const auto has_companion = [&](const char* ending) { return fs::exists(file.string() + ending, ignored); };
  if (std::ranges::any_of(companion_endings, has_companion)) return false;
  if (std::FILE* made = std::fopen(file.c_str(), "wbx")) return std::fclose(made) == 0;
  if (errno == EEXIST) return false;
  throw fs::filesystem_error("", file, std::error_code(errno, std::generic_category()));
}

void copy_rows(db::Connection& from, const db::Table& table, db::Connection& to, const std::string& name) {
  std::vector<std::string> names;
  std::vector<std::string> definitions;
  for (const db::Column& column : table.columns) {
    if (column.hidden) continue;
    names.push_back(text::quote_name(column.name));
    // Only in a STRICT table does ANY leave values as they are.
    const bool is_untyped = column.type.empty() || text::same_name(column.type, "ANY");
    definitions.push_back(names.back() + (is_untyped ? "" : " " + text::quote_name(column.type)));
  }
  to.execute(fmt::format("CREATE TABLE {}({})", name, text::join(definitions)));
  const std::string insert = fmt::format("INSERT INTO {} VALUES ({})", name,
                                         text::join(std::vector<std::string>(names.size(), "?")));
  from.for_each_row(fmt::format("SELECT {} FROM {}", text::join(names), table.object.quoted_name()), {},
                    [&](std::span<db::Value> row) { to.execute(insert, row); });
}

/// A file has no TEMP objects, so they become ordinary ones. Returns lines about those that could not.
std::string add_temp_objects(db::Connection& connection, db::Connection& copy) {
  std::string remarks;
  copy.execute("BEGIN");
  for (const db::SchemaObject& object : db::list_objects(connection)) {
    if (object.schema != "temp" || !object.has_rows()) continue;
    try {
      std::string name = object.name;
      while (!db::objects_where(copy, "main", "name = ?1 COLLATE NOCASE", {name}).empty())
        name.insert(0, "temp_");
      if (object.kind == db::SchemaObject::Kind::View) {
        copy.execute(fmt::format("CREATE VIEW {} AS {}", text::quote_name(name),
                                 sql::query_of_definition(object.sql)));
      } else {
        copy_rows(connection, db::describe_table(connection, object.name, "temp").value(), copy,
                  text::quote_name(name));
      }
      if (name != object.name) remarks += fmt::format("\nIn it, temp.{} is called {}.", object.name, name);
    } catch (const db::SqlError& error) {
      remarks += fmt::format("\nIt lacks temp.{}: {}", object.name, error.what());
    }
  }
  copy.execute("COMMIT");
  return remarks;
}

}  // namespace

Keeper::Keeper(fs::path folder, const load::LoadedProject& project)
    : folder_(std::move(folder)),
      inputs_{project.database_file()},
      host_(project.base().settings.host.get()) {
  for (const db::Image::Database& database : project.base().databases) inputs_.emplace_back(database.path);
  std::error_code error;
  for (fs::directory_iterator entry(folder_, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    const std::string name = entry->path().filename().string();
    if (name.ends_with(".db")) files_by_stem_.emplace(name.substr(0, name.find('.')), entry->path());
  }
}

bool Keeper::is_input(const fs::path& file) const {
  if (host_ != nullptr && host_->has_open(file)) return true;
  std::error_code ignored;
  return std::ranges::any_of(inputs_,
                             [&](const fs::path& input) { return fs::equivalent(file, input, ignored); });
}

void Keeper::remove(const TestCase& test) {
  if (files_by_stem_.empty()) return;
  const auto [first, last] = files_by_stem_.equal_range(stem_of(test));
  for (auto entry = first; entry != last; ++entry) {
    const fs::path& file = entry->second;
    std::error_code ignored;
    if (is_input(file) || !is_kept_database(file) || !fs::remove(file, ignored)) continue;
    for (const char* ending : companion_endings) fs::remove(file.string() + ending, ignored);
  }
  files_by_stem_.erase(first, last);
}

std::string Keeper::keep(const TestCase& test, db::Connection& connection) {
  const db::Watchdog watchdog = std::exchange(connection.watchdog(), {});
  const exec::OnExit watch_again([&] { connection.watchdog() = watchdog; });
  const std::string stem = stem_of(test);
  std::string lines;
  try {
    db::Connection main(db::live_copy(connection, "main"));
    const std::string remarks = add_temp_objects(connection, main);
    lines = "The database is kept in " + save(main, stem, "") + remarks + "\n";
    for (const std::string& schema : db::schemas_in_search_order(connection)) {
      if (schema == "main" || schema == "temp") continue;
      db::Connection attached(db::live_copy(connection, schema));
      lines += fmt::format("Its attached database {} is in {}\n", schema,
                           save(attached, stem, "." + plain_part(schema, 40)));
    }
    lines.pop_back();
  } catch (const fs::filesystem_error& error) {
    lines += fmt::format("The database could not be kept in {}: {}. Choose another --keep.", folder_.string(),
                         error.code().message());
  } catch (const std::runtime_error& error) {
    lines += fmt::format("The database could not be kept: {}", error.what());
  }
  return lines;
}

std::string Keeper::save(db::Connection& copy, const std::string& stem, const std::string& part) {
  copy.execute(fmt::format("PRAGMA application_id = {}", kept_application_id));
  fs::create_directories(folder_);
  fs::path file = folder_ / (stem + part + ".db");
  for (int number = 2; !claim_name(file); ++number)
    file = folder_ / fmt::format("{}{}.{}.db", stem, part, number);
  try {
    copy.save(file);
  } catch (const std::exception&) {
    std::error_code ignored;
    fs::remove(file, ignored);
    throw;
  }
  files_by_stem_.emplace(stem, file);
  return file.string();
}

}  // namespace sqlrun::sqlite
