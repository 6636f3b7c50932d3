#include "commands/output_paths.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "commands/front.hpp"
#include "db/host/host.hpp"
#include "engines/postgres/engine.hpp"
#include "load/sources.hpp"
#include "report/atomic_file.hpp"
#include "report/file_content.hpp"
#include "results/placeholders.hpp"
#include "results/schema.hpp"
#include "results/store.hpp"
#include "text/names.hpp"

namespace sqlrun::commands {
namespace {

namespace fs = std::filesystem;
using report::FileContent;

fs::path resolved(const fs::path& path) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(path, ignored), ignored);
}

// Follows links, and works for files that do not exist yet.
bool same_file(const fs::path& a, const fs::path& b) {
  std::error_code ignored;
  return fs::equivalent(a, b, ignored) || (!resolved(a).empty() && resolved(a) == resolved(b));
}

bool is_part_of_database(const fs::path& file, const std::string& database) {
  if (database.empty() || postgres::is_url(database)) return false;
  return std::ranges::any_of(std::array{"", "-wal", "-shm", "-journal"},
                             [&](const char* ending) { return same_file(file, database + ending); });
}

bool has_source_name(const fs::path& file, const Settings& settings) {
  const auto is_this = [&](const fs::path& other) { return same_file(file, other); };
  const auto has_source_ending = [](const fs::path& path) {
    return text::has_suffix(path.native(), ".sql") || text::has_suffix(path.native(), ".pgsql");
  };
  return has_source_ending(file) || has_source_ending(resolved(file)) || is_this(settings_file) ||
         (!settings.schema.empty() && is_this(settings.schema)) ||
         std::ranges::any_of(settings.project.sources, is_this) ||
         std::ranges::any_of(settings.project.extensions, is_this);
}

// Only parsing finds the files that `.read` reaches.
bool is_read_by_the_sources(const fs::path& file, ProjectOptions project) {
  // A pipe can be read only once, and that is left to the load.
  std::error_code ignored;
  const auto is_pipe = [&](const fs::path& source) { return fs::is_other(source, ignored); };
  if (postgres::is_url(project.database) || std::ranges::any_of(project.sources, is_pipe)) return false;
  project.on_diagnostic = {};
  try {
    source::Diagnostics left_to_the_load;
    return std::ranges::any_of(load::read_sources(project, left_to_the_load),
                               [&](const auto& script) { return same_file(file, script->file->path()); });
  } catch (const Error&) {
    return false;  // No source can be found, which the load will tell.
  }
}

// A file with anything in it is safe whoever reads it, as only a report or results are ever replaced.
bool is_source(const fs::path& file, const Settings& settings) {
  return has_source_name(file, settings) ||
         (report::content_of(file) == FileContent::Empty && is_read_by_the_sources(file, settings.project));
}

/// A new database stays empty for as long as all that it holds is in its log or journal.
bool has_database_companion(const fs::path& file) {
  std::error_code ignored;
  return fs::exists(fs::path(file) += "-wal", ignored) || fs::exists(fs::path(file) += "-journal", ignored);
}

bool is_report(FileContent content) {
  return content == FileContent::JUnit || content == FileContent::Html || content == FileContent::OtherReport;
}

[[noreturn]] void refuse_output(std::string_view what, const fs::path& file, std::string_view why) {
  throw Error(fmt::format("Will not write {} to '{}': {}. Name another file.", what, file.string(), why));
}

void refuse_unfit_for_report(const fs::path& file, const Settings& settings) {
  const auto refuse = [&](std::string_view why) { refuse_output("a report", file, why); };
  if (is_source(file, settings)) refuse("that is a source's name");
  if (is_part_of_database(file, settings.project.database)) refuse("that is the database under test");
  for (const fs::path& results : results_files(settings)) {
    if (is_part_of_database(file, results.string())) refuse("the results are kept there");
  }
  const auto goes_there = [&](const fs::path& report) { return same_file(file, report); };
  if (std::ranges::count_if(report_paths(settings), goes_there) > 1) refuse("another report goes there");
  const FileContent content = report::content_of(file);
  if (content == FileContent::Database || report::is_database_companion(file) ||
      (content == FileContent::Empty && has_database_companion(file))) {
    refuse("it is a database, or part of one");
  }
  if (content == FileContent::Unknown) refuse("it holds something that is not an earlier report");
}

/// A write that fails removes the earlier report, which serves as well.
template <class Write>
void try_writing(const Write& write) {
  try {
    write();
  } catch (const Error&) {
    return;
  }
}

}  // namespace

std::vector<ReportFile> report_files(const Settings& settings) {
  std::vector<ReportFile> files;
  if (!settings.junit.empty()) files.push_back({settings.junit, Format::JUnit});
  if (!settings.html.empty()) files.push_back({settings.html, Format::Html});
  return files;
}

std::vector<fs::path> report_paths(const Settings& settings) {
  std::vector<fs::path> paths{settings.junit, settings.html, settings.lcov, settings.cobertura};
  std::erase(paths, fs::path());
  return paths;
}

std::vector<fs::path> results_files(const Settings& settings) {
  if (!settings.results.empty()) return settings.results;
  const std::string& database = settings.project.database;
  const bool may_be_written = !database.empty() && !postgres::is_url(database) &&
                              !(settings.project.host && settings.project.host->has_open(database));
  if (may_be_written && results::is_installed(database)) return {database};
  if (settings.results_in_memory) return {};
  return {results::default_file()};
}

void check_output_path(const fs::path& file, const Settings& settings) {
  try {
    refuse_unfit_for_report(file, settings);
  } catch (const Error& refusal) {
    withdraw_reports(report_paths(settings), refusal.what());
    throw;
  }
}

void check_results_path(const fs::path& file, const Settings& settings) {
  if (is_source(file, settings)) refuse_output("results", file, "that is a source's name");
  if (is_part_of_database(file, settings.project.database) && !results::is_installed(file)) {
    refuse_output("results", file, "that is the database under test");
  }
  std::error_code ignored;
  const bool is_new_database =
      report::content_of(file) == FileContent::Empty && fs::exists(fs::path(file) += "-wal", ignored);
  if (is_new_database || report::is_database_companion(file)) {
    refuse_output("results", file, "it is part of a database");
  }
}

void reserve_output(const fs::path& file, const Settings& settings) {
  if (file.empty()) return;
  check_output_path(file, settings);
  if (!report::is_stream(file)) report::write_atomically(file, "");
}

void withdraw_reports(std::span<const fs::path> files, std::string_view reason) {
  const TestResult error = results::load_error(without_passwords(reason));
  for (const fs::path& file : files) {
    const FileContent content = report::content_of(file);
    try_writing([&] {
      if (content == FileContent::JUnit) write_report({&error, 1}, Format::JUnit, file);
      if (content == FileContent::Html) write_report({&error, 1}, Format::Html, file);
      if (content == FileContent::OtherReport) report::write_atomically(file, "");
    });
  }
}

void withdraw_results(std::span<const fs::path> files, std::string_view reason) {
  for (const fs::path& file : files) {
    try_writing([&] {
      // The store itself refuses a database that is not sqlrun's.
      if (report::content_of(file) != FileContent::Database) return;
      results::Store(file).record_load_error(without_passwords(reason));
    });
  }
}

void remove_superseded_reports(std::span<const fs::path> files, const Settings& settings) {
  for (const fs::path& file : files) {
    const auto is_this = [&](const fs::path& in_force) { return same_file(file, in_force); };
    if (std::ranges::any_of(report_paths(settings), is_this) || !is_report(report::content_of(file)))
      continue;
    std::error_code ignored;
    fs::remove(resolved(file), ignored);
  }
}

}  // namespace sqlrun::commands
