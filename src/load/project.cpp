#include "load/project.hpp"

#include <algorithm>
#include <mutex>
#include <span>

#include "datagen/lifelike/uses.hpp"
#include "exec/session.hpp"
#include "framework/framework.hpp"
#include "load/fingerprints.hpp"
#include "load/newer_sqlite.hpp"
#include "load/sources.hpp"
#include "load/start.hpp"
#include "load/suite.hpp"
#include "load/top_level.hpp"

namespace sqlrun::load {

struct LoadedProject::State {
  explicit State(const ProjectOptions& options)
      : diagnostics(options.on_diagnostic), database_file(options.database) {}

  void load(const LoadedProject& project, const ProjectOptions& options);
  void add_generated_helpers(const LoadedProject& project);

  source::Diagnostics diagnostics;
  std::string database_file;
  Scripts scripts;
  std::size_t installed_count = 0;  ///< These come first among the scripts.
  Installed stored = Installed::Load;
  framework::Framework framework;
  exec::Program program;
  db::Image base;
  std::optional<History> history;
  std::once_flag catalog_read;
  db::Catalog catalog;
  bool has_base = false;
  std::once_flag uses_read;
  std::optional<datagen::Uses> uses;
  fixture::Context fixture_context{
      base, catalog,
      [this](const lang::Name& name, const lang::Procedure* caller) -> const lang::Procedure* {
        const exec::Routine* routine = program.find(name, caller);
        return routine != nullptr && routine->origin() == exec::Routine::Origin::Source
                   ? &routine->procedure()
                   : nullptr;
      },
      [this](const lang::Procedure& procedure) { return program.fixed_result_shape(procedure) != nullptr; }};
  Suite suite;
};

void LoadedProject::State::add_generated_helpers(const LoadedProject& project) {
  for (const exec::Routine* routine : program.defined()) {
    if (lang::find_attribute(routine->procedure().attributes, "autotest") == nullptr) continue;
    for (fixture::Helper& helper :
         fixture::autotest_helpers(project.fixture_context(), routine->procedure(), diagnostics)) {
      program.add(std::move(helper));
    }
  }
}

void LoadedProject::State::load(const LoadedProject& project, const ProjectOptions& options) {
  const std::size_t source_count = scripts.size();
  const db::Image start = starting_image(options, stored, scripts, diagnostics);
  installed_count = scripts.size() - source_count;
  fixture_context.values = program.dummy_values = options.values;
  if (options.values == DummyValues::Lifelike) {
    program.uses = [this, &project]() -> const datagen::Uses* {
      if (!has_base) return nullptr;
      std::call_once(uses_read, [&] { uses.emplace(project.catalog()); });
      return &*uses;
    };
  }
  add_procedures(framework, scripts, program, diagnostics);
  history.emplace(program, options, plan_steps(scripts, diagnostics), start);
  exec::Session session(program, start, exec::Session::Mode::Loading);
  const auto [is_whole, lacking] = history->run_all_steps(session, diagnostics);
  warn_of_silent_newer_uses(scripts, session.connection(), is_whole, diagnostics);
  base = session.connection().freeze();
  base.settings.foreign_keys = options.foreign_keys;
  has_base = true;
  // With part of the schema missing, each use of it would be one more error, and would bury the cause.
  if (is_whole) {
    program.fix_shapes(session.connection(), diagnostics);
    add_generated_helpers(project);
  }
  discover_tests(project, is_whole ? &session : nullptr, suite, diagnostics);
  try {
    diagnostics.throw_if_any();
  } catch (const source::DiagnosedError& errors) {
    if (lacking) throw NeedsNewerSqlite(errors, *lacking);
    throw;
  }
  add_callees_to_fingerprints(program, suite);
  add_snapshots_to_fingerprints(suite);
}

LoadedProject::LoadedProject(const ProjectOptions& options, const ForEach& for_each)
    : state_(std::make_unique<State>(options)) {
  state_->scripts = read_sources(options, state_->diagnostics, for_each);
  state_->load(*this, options);
}

LoadedProject::LoadedProject(const ProjectOptions& options, Scripts scripts, Installed installed)
    : state_(std::make_unique<State>(options)) {
  state_->scripts = std::move(scripts);
  state_->stored = installed;
  state_->load(*this, options);
}

LoadedProject::~LoadedProject() = default;

const Scripts& LoadedProject::scripts() const { return state_->scripts; }

bool LoadedProject::is_installed(const source::File& file) const {
  return std::ranges::any_of(std::span(state_->scripts).first(state_->installed_count),
                             [&](const auto& script) { return script->file->path() == file.path(); });
}

const std::vector<Diagnostic>& LoadedProject::warnings() const { return state_->diagnostics.warnings(); }
const History& LoadedProject::history() const { return state_->history.value(); }
const db::Image& LoadedProject::base() const { return state_->base; }
const std::string& LoadedProject::database_file() const { return state_->database_file; }
const exec::Program& LoadedProject::program() const { return state_->program; }
const Suite& LoadedProject::suite() const { return state_->suite; }

const db::Catalog& LoadedProject::catalog() const {
  std::call_once(state_->catalog_read, [this] {
    db::Connection connection(state_->base);
    state_->catalog = db::Catalog(connection);
  });
  return state_->catalog;
}

const fixture::Context& LoadedProject::fixture_context() const {
  catalog();
  return state_->fixture_context;
}

}  // namespace sqlrun::load
