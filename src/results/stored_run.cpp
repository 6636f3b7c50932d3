#include "results/stored_run.hpp"

#include "results/file.hpp"
#include "results/json.hpp"
#include "results/schema.hpp"

namespace sqlrun::results {
namespace {

constexpr const char* no_run_yet = "no run has been stored there. Run `sqlrun RunAll` first.";

StoredRun read_last_run(db::Database& database, const std::filesystem::path& file) {
  const db::Transaction one_moment(database, db::Transaction::Mode::Read);
  if (!has_objects(database)) throw StorageError(db::code::corrupt, "sqlrun_format is missing");
  db::Statement row(database, "SELECT token, suite, shard_index, shard_count FROM sqlrun_run");
  if (!row.next()) throw Error(no_run_yet);
  StoredRun run{.file = file, .token = row.integer(0), .suite = row.integer(1)};
  if (!row.is_null(2))
    run.shard = Shard{static_cast<unsigned>(row.integer(2)), static_cast<unsigned>(row.integer(3))};
  run.rows = read_rows(database);
  RunDetail detail = run_detail_from(stored_detail(database, run_row_id));
  run.warnings = std::move(detail.warnings);
  run.sqlite = std::move(detail.sqlite);
  return run;
}

}  // namespace

StoredRun read_run(const std::filesystem::path& file) {
  return naming_file("read results from", file, [&] {
    const FileKind kind = kind_of(file);
    if (kind == FileKind::Absent) throw Error(no_run_yet);
    if (kind != FileKind::Own && kind != FileKind::Installed) {
      throw Error("it is damaged, or is not a results file of sqlrun's.");
    }
    try {
      return with_storage_errors([&] {
        db::Database database = open_to_read(file);
        return read_last_run(database, file);
      });
    } catch (const StorageError& error) {
      if (kind != FileKind::Own || !error.is_damage()) throw;
      throw Error(std::string(error.what()) + " Run the tests again to replace it.");
    }
  });
}

StoredRun read_run(db::Database& memory) {
  return naming_file("read results from", memory_name, [&] {
    if (!has_objects(memory)) throw Error(no_run_yet);
    return read_last_run(memory, memory_name);
  });
}

}  // namespace sqlrun::results
