#include "load/history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <map>
#include <mutex>
#include <stdexcept>

#include "db/storage/private_file.hpp"
#include "db/storage/snapshot.hpp"
#include "load/down_part.hpp"
#include "load/migration_rules.hpp"
#include "load/migrator.hpp"
#include "load/sources.hpp"
#include "load/sqldelight.hpp"
#include "load/top_level.hpp"

namespace sqlrun::load {
namespace {

/// The first and last few, if there are many.
std::string listed(std::vector<std::string> names) {
  constexpr std::ptrdiff_t at_each_end = 5;
  if (std::ssize(names) > 2 * at_each_end + 1)
    names.insert(names.erase(names.begin() + at_each_end, names.end() - at_each_end), "...");
  return text::join(names);
}

bool is_only_of_the_history(const Step& step) { return step.builds == Step::Builds::History; }

}  // namespace

struct History::State {
  /// Recognising the tool reads files, so a load that has no use for it never comes here.
  void settle();
  /// Where the migrations do not build the base database, finds the version that they start from.
  void settle_start();
  /// Runs the steps between the last image and the next.
  void build_next_image();

  const exec::Program& program;
  ProjectOptions options;
  std::vector<Step> steps;
  db::Image start;

  std::once_flag settled{};
  ChosenRules chosen;
  std::optional<SavedVersion> saved_start{};
  bool starts_midway = false;
  std::vector<Migration> migrations;
  /// For each image, how many steps it holds.
  std::vector<std::size_t> steps_before;

  std::mutex downs_mutex{};
  std::map<std::size_t, std::optional<MigrationPart>> downs;

  std::mutex images_mutex{};
  std::deque<db::Image> images;
  std::unique_ptr<exec::Session> builder;  ///< It stands at the last image.
  source::Diagnostics builders_errors;
};

void History::State::settle() {
  std::call_once(settled, [this] {
    std::vector<std::filesystem::path> files;
    for (const Step& step : steps) {
      if (step.migration) files.emplace_back(step.part.file);
    }
    chosen = choose_rules(options.migrations, files);
    settle_start();
    for (std::size_t i = 0; i < steps.size(); ++i) {
      auto& [name, part, builds] = steps[i];
      if (!name) continue;
      part.opts_out = chosen.tool != nullptr &&
                      layout::opts_out_of_transaction(*chosen.tool, part.file, layout::Part::Up);
      if (builds == Step::Builds::Base) continue;
      migrations.push_back({*name, part});
      steps_before.push_back(i);
    }
    steps_before.push_back(steps_before.empty() ? 0 : steps_before.back() + 1);
  });
}

void History::State::settle_start() {
  const auto first = std::ranges::find_if(steps, is_only_of_the_history);
  // Version 0 is the empty database.
  if (first == steps.end() || starts_from_a_database(options) || version_of_sqm(first->part.file) == 0)
    return;
  saved_start = oldest_saved_version(first->part.file);
  starts_midway = !saved_start;
  if (!saved_start) {
    chosen.rules.assumed += " They start from an empty database, as SQLDelight has saved no N.db.";
    return;
  }
  chosen.rules.assumed +=
      fmt::format(" They start from {}, with {}.sqm.", saved_start->file.string(), saved_start->version);
  for (Step& step : steps) {
    if (is_only_of_the_history(step) && version_of_sqm(step.part.file) < saved_start->version) step = {};
  }
}

void History::State::build_next_image() {
  builders_errors.throw_if_any();
  if (!builder) {
    db::Image oldest = start;
    if (saved_start)
      oldest.databases = {
          {"main", "", std::make_shared<const db::PrivateFile>(db::snapshot(saved_start->file))}};
    builder = std::make_unique<exec::Session>(program, oldest, exec::Session::Mode::Loading);
  }
  const std::size_t from = images.empty() ? 0 : steps_before[images.size() - 1];
  run_top_level(std::span(steps).subspan(from, steps_before[images.size()] - from), *builder,
                {options.load_timeout, &chosen.rules, Step::Builds::History}, builders_errors);
  if (starts_midway && !builders_errors.empty()) {
    builders_errors.error(
        "The .sq files give only the newest schema, so these migrations had none to start from. Put a "
        "database "
        "of an older version in the sqldelight folder as N.db, as SQLDelight's schemaOutputDirectory does.");
  }
  builders_errors.throw_if_any();
  images.push_back(builder->connection().freeze());
  images.back().settings.foreign_keys = options.foreign_keys;
  if (images.size() == steps_before.size()) builder.reset();
}

History::History(const exec::Program& program, const ProjectOptions& options, std::vector<Step> steps,
                 db::Image start)
    : state_(new State{
          .program = program, .options = options, .steps = std::move(steps), .start = std::move(start)}) {}

History::~History() = default;

const exec::Program& History::program() const { return state_->program; }

const MigrationRules& History::rules() const {
  state_->settle();
  return state_->chosen.rules;
}

const std::vector<Migration>& History::migrations() const {
  state_->settle();
  return state_->migrations;
}

const MigrationPart* History::down(std::size_t index) const {
  const Migration& migration = migrations().at(index);
  const std::scoped_lock lock(state_->downs_mutex);
  auto found = state_->downs.find(index);
  if (found == state_->downs.end()) {
    std::optional<MigrationPart> part = down_part_of(migration, state_->options.migrations.placeholders);
    if (const layout::Tool* tool = state_->chosen.tool; part && !part->defect && tool != nullptr)
      part->opts_out = layout::opts_out_of_transaction(*tool, migration.up.file, layout::Part::Down);
    found = state_->downs.emplace(index, std::move(part)).first;
  }
  return found->second ? &*found->second : nullptr;
}

std::size_t History::find(std::string_view name) const {
  const std::vector<Migration>& all = migrations();
  std::vector<std::size_t> exact;
  std::vector<std::size_t> starting;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (text::same_name(all[i].name, name)) exact.push_back(i);
    if (!name.empty() && text::has_prefix(all[i].name, name)) starting.push_back(i);
  }
  const std::vector<std::size_t>& matches = exact.empty() ? starting : exact;
  if (matches.size() == 1) return matches.front();

  if (all.empty()) {
    throw Error(fmt::format(
        "no migration is called '{}', as the sources have none. Add their folder to the sources.", name));
  }
  std::vector<std::string> names;
  if (matches.empty()) {
    for (const Migration& migration : all) names.push_back(migration.name);
    throw Error(fmt::format("no migration's name starts with '{}'. They are: {}.{}", name, listed(names),
                            text::did_you_mean(name, names)));
  }
  for (const std::size_t i : matches) names.push_back(exact.empty() ? all[i].name : all[i].up.file);
  throw Error(fmt::format("'{}' could be any of {}. {}", name, listed(names),
                          exact.empty() ? "Give more of the name." : "Keep one history among the sources."));
}

const db::Image& History::before(std::size_t index) const {
  if (index > migrations().size()) throw std::out_of_range("there is no such migration");
  const std::scoped_lock lock(state_->images_mutex);
  while (state_->images.size() <= index) state_->build_next_image();
  return state_->images[index];
}

const MigrationPart* History::declared_schema() const {
  state_->settle();
  const auto step = std::ranges::find(state_->steps, Step::Builds::Base, &Step::builds);
  return step == state_->steps.end() ? nullptr : &step->part;
}

bool History::starts_midway() const {
  state_->settle();
  return state_->starts_midway;
}

TopLevelOutcome History::run_all_steps(exec::Session& session, source::Diagnostics& diagnostics) const {
  const bool as_the_tool = asks_for_rules(state_->options.migrations);
  if (as_the_tool && migrations().empty()) {
    diagnostics.warning({},
                        "--migrator and the --migration options have no effect, as no source is a migration",
                        "name the folder of the migrations among the sources");
  }
  return run_top_level(state_->steps, session,
                       {state_->options.load_timeout, as_the_tool ? &rules() : nullptr}, diagnostics);
}

std::optional<MigrationFailure> History::apply(std::size_t index, Direction direction, exec::Session& session,
                                               const AfterStatement& after_statement) const {
  const MigrationPart* part = direction == Direction::Up ? &migrations().at(index).up : down(index);
  if (part == nullptr) throw std::logic_error("the migration has no down part");
  StatementRunner runner(session, state_->options.load_timeout);
  Migrator migrator(runner, rules());
  std::optional<MigrationFailure> failure = migrator.apply(*part, after_statement);
  return failure ? failure : migrator.finish();
}

}  // namespace sqlrun::load
