// CheckMigrations: finds the migrations and their schema file, and runs each migration as a test.

#include <algorithm>

#include "analysis/migrations/engine.hpp"
#include "commands/running/other_tests.hpp"
#include "layout/discovery.hpp"
#include "layout/glob.hpp"
#include "layout/migration.hpp"
#include "layout/usual_places.hpp"
#include "source/reader.hpp"

namespace sqlrun::commands {
namespace {

std::vector<layout::FoundFile> source_files(const ProjectOptions& project) {
  return layout::find_files(project.sources,
                            {.exclude = project.exclude, .migrator = project.migrations.migrator});
}

bool is_migration(const layout::FoundFile& file) { return layout::migration_name(file.path).has_value(); }

bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b) {
  return source::identity_of(a) == source::identity_of(b);
}

/// A project whose tests load the schema file still has its migrations checked: they take that file's place.
void use_usual_folder(ProjectOptions& project) {
  const std::vector<std::filesystem::path> folders = layout::usual_migration_folders();
  if (folders.empty()) {
    throw Error("No migrations were found. Name their folder, as in `sqlrun CheckMigrations db/migrations`.");
  }
  if (project.sources.empty()) {
    project.sources = layout::default_sources(true);
    project.sources.insert(project.sources.begin(), folders.front());
    return;
  }
  const auto schema = layout::schema_file_beside(folders.front());
  const auto place = std::ranges::find_if(project.sources, [&](const std::filesystem::path& source) {
    return schema && is_same_file(source, *schema);
  });
  if (place != project.sources.end()) *place = folders.front();
}

/// Empty if there is none. One that is loaded with the migrations is where they start, not where they end.
std::filesystem::path schema_file_of(const ProjectOptions& project) {
  const std::vector<layout::FoundFile> files = source_files(project);
  const auto first = std::ranges::find_if(files, is_migration);
  if (first == files.end()) return {};
  std::filesystem::path folder = first->path.parent_path();
  if (folder.filename() == layout::migration_name(first->path)) folder = folder.parent_path();
  const auto schema = layout::schema_file_beside(folder.empty() ? "." : folder);
  if (!schema || layout::Exclusions(project.exclude).covers(*schema)) return {};
  const auto is_schema = [&](const layout::FoundFile& file) { return is_same_file(file.path, *schema); };
  return std::ranges::any_of(files, is_schema) ? "" : *schema;
}

analysis::migrations::CheckRequest request_of(const Settings& settings) {
  if (!settings.project.database.empty() && settings.since.empty())
    throw Error("With --db, add --since NAME: the last migration that this database has had.");
  ProjectOptions project = settings.project;
  if (std::ranges::none_of(source_files(project), is_migration)) use_usual_folder(project);
  const bool is_named = !settings.schema.empty();
  return {project,  settings.since,   settings.accepted, is_named ? settings.schema : schema_file_of(project),
          is_named, settings.run.keep};
}

}  // namespace

ExitStatus check_migrations_command(const Settings& settings, Front& front) {
  return run_other_tests(settings, front, [](const Settings& listening) {
    return std::make_unique<const analysis::migrations::Engine>(request_of(listening));
  });
}

}  // namespace sqlrun::commands
