#include "load/start.hpp"

#include <fmt/format.h>

#include "db/host/host.hpp"
#include "db/modules.hpp"
#include "db/storage/database_file.hpp"
#include "db/storage/private_file.hpp"
#include "db/storage/snapshot.hpp"
#include "framework/diff/table_diff.hpp"
#include "load/installed.hpp"
#include "load/sources.hpp"
#include "load/stand_ins.hpp"
#include "sqlrun/error.hpp"

namespace sqlrun::load {
namespace {

db::Image copied_database(const ProjectOptions& options) {
  db::Image image{.settings = {.extensions = options.extensions,
                               .on_connection = options.on_connection,
                               .host = options.host}};
  if (options.host) {
    image.databases = options.host->copy().databases;
    image.settings.pragmas = options.host->inventory().pragmas;
  }
  if (!options.database.empty())
    image.databases = {{"main", "", std::make_shared<const db::PrivateFile>(db::snapshot(options.database))}};
  return image;
}

}  // namespace

db::Image starting_image(const ProjectOptions& options, Installed stored, Scripts& scripts,
                         source::Diagnostics& diagnostics) {
  db::Image image = copied_database(options);
  const bool has_database = starts_from_a_database(options);
  if (has_database) {
    try {
      db::Connection copy(image);
      std::vector<source::FilePtr> files = take_installed_sources(copy);
      if (stored == Installed::Ignore) files.clear();
      const Scripts installed = parse_installed(files, scripts, diagnostics);
      scripts.insert(scripts.begin(), installed.begin(), installed.end());
      image = copy.freeze();
    } catch (const db::SqlError& error) {
      if (options.database.empty())
        throw Error(fmt::format("The copy of the connection's database cannot be opened: {}.", error.what()));
      db::refuse_database(options.database, error.code(), error.what());
    }
  }
  declare_stand_ins(scripts, image.settings, diagnostics);
  if (has_database && !image.settings.modules.empty()) {
    db::Connection copy(image);
    for (const std::string& table : db::replace_with_stand_ins(copy)) {
      diagnostics.add({.severity = source::Severity::Note,
                       .message = fmt::format(
                           "the stand-in for {} starts empty, as only its module can read its rows", table),
                       .hint = "to keep them, load the module with --load EXTENSION"});
    }
    image = copy.freeze();
  }
  return image;
}

void add_procedures(const framework::Framework& framework, const Scripts& scripts, exec::Program& program,
                    source::Diagnostics& diagnostics) {
  for (const exec::FrameworkProcedure& procedure : framework.procedures()) program.add(procedure);
  program.draw_rows = framework::list_rows;
  for (const auto& script : scripts) {
    for (const lang::Procedure& procedure : script->procedures) program.add(procedure, diagnostics);
  }
}

}  // namespace sqlrun::load
