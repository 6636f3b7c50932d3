#include "load/loaded_history.hpp"

#include "load/sources.hpp"
#include "load/start.hpp"

namespace sqlrun::load {

struct LoadedHistory::State {
  explicit State(const ProjectOptions& options) : diagnostics(options.on_diagnostic) {}

  source::Diagnostics diagnostics;
  Scripts scripts;
  framework::Framework framework;
  exec::Program program;
  std::optional<History> history;
  std::size_t first = 0;
  std::optional<db::Image> database;
};

LoadedHistory::LoadedHistory(const ProjectOptions& options, std::string_view since, const ForEach& for_each)
    : state_(std::make_unique<State>(options)) {
  source::Diagnostics& diagnostics = state_->diagnostics;
  Scripts& scripts = state_->scripts = read_sources(options, diagnostics, for_each);
  db::Image start = starting_image(options, Installed::Ignore, scripts, diagnostics);
  state_->program.dummy_values = options.values;
  add_procedures(state_->framework, scripts, state_->program, diagnostics);
  const History& history =
      state_->history.emplace(state_->program, options, plan_steps(scripts, diagnostics), start);
  diagnostics.throw_if_any();
  const std::size_t count = history.migrations().size();
  if (!since.empty()) state_->first = history.find(since) + 1;
  if (!starts_from_a_database(options)) {
    history.before(count);
  } else {
    start.settings.foreign_keys = options.foreign_keys;
    state_->database = std::move(start);
  }
}

LoadedHistory::~LoadedHistory() = default;

const History& LoadedHistory::history() const { return state_->history.value(); }
std::size_t LoadedHistory::first() const { return state_->first; }
const db::Image* LoadedHistory::database() const { return state_->database ? &*state_->database : nullptr; }
const std::vector<Diagnostic>& LoadedHistory::warnings() const { return state_->diagnostics.warnings(); }

}  // namespace sqlrun::load
