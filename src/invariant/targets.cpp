#include "invariant/targets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "datagen/model/readable_name.hpp"

namespace sqlrun::invariant {
namespace {

[[noreturn]] void refuse_subject(const Subject& subject, const std::string& message) {
  exec::Aborted error(message);
  error.trace = {site_of(subject)};
  throw exec::Aborted(std::move(error));
}

/// What the INSTEAD OF triggers of a view let a statement do.
struct ViewWrites {
  ViewWrites(const db::Table& view, const db::Catalog& catalog) {
    for (const db::SchemaObject* object : catalog.objects_on(view)) {
      const std::optional<sql::TriggerOutline> trigger = sql::outline_trigger(object->sql);
      if (!trigger) continue;
      if (trigger->event == sql::Head::Verb::Insert)
        kinds.insert(kinds.end(), {StepKind::Insert, StepKind::Replace});
      if (trigger->event == sql::Head::Verb::Delete) kinds.push_back(StepKind::Delete);
      if (trigger->event != sql::Head::Verb::Update) continue;
      kinds.push_back(StepKind::Update);
      updates_any = updates_any || trigger->columns.empty();
      updated.insert(trigger->columns.begin(), trigger->columns.end());
    }
  }

  std::vector<StepKind> kinds;
  bool updates_any = false;
  text::NameSet updated;
};

void free_only(const Subject& subject, Target& target) {
  for (Target::Column& column : target.columns) column.is_free = false;
  for (const std::string& name : subject.columns) {
    const std::optional<std::size_t> index = target.model().find_column(name);
    if (!index || !target.model().columns[*index].is_writable())
      refuse_subject(subject,
                     fmt::format("{} has no column {} that a step could write.", subject.shown(), name));
    target.columns[*index].is_free = true;
  }
}

}  // namespace

CallSite site_of(const Subject& subject) {
  const source::File& file = *subject.span.file;
  return {"", file.path(), subject.span.line(), std::string(file.line_text(subject.span.line()))};
}

Targets::Targets(const Plan& plan, const lang::Procedure& rule, const exec::Program& program,
                 Playground& playground)
    : playground_(playground), facts_(playground.catalog(), playground.connection().settings()) {
  words_of_rule_ = use_of(rule, {}, program, facts_.catalog, facts_.thresholds).words;
  std::map<const Subject*, std::pair<std::vector<lang::Parameter>, ProcedureUse>> calls;
  text::NameSet written;
  for (const Subject& subject : plan.subjects) {
    if (subject.routine == nullptr) {
      written.insert(table_of(subject).object.name);
      continue;
    }
    auto& [parameters, use] = calls[&subject];
    parameters =
        exec::ShapeFinder(program, playground.connection()).parameters_of(subject.routine->procedure());
    std::vector<std::string> names;
    for (const lang::Parameter& parameter : parameters) names.push_back(parameter.name);
    use = use_of(subject.routine->procedure(), names, program, facts_.catalog, facts_.thresholds);
    written.insert(use.written.begin(), use.written.end());
    filled_by_calls_.insert(use.filled.begin(), use.filled.end());
  }
  facts_.trigger_work = work_of_triggers(facts_.catalog, std::move(written), words_of_rule_);
  for (const Subject& subject : plan.subjects) {
    const auto call = calls.find(&subject);
    actors_.push_back(call == calls.end() ? table_actor(subject, plan.kinds)
                                          : call_actor(subject, call->second.first, call->second.second));
  }
}

const db::Table& Targets::table_of(const Subject& subject) const {
  const db::Table* table = facts_.catalog.table(subject.name.name, subject.name.qualifier);
  if (table == nullptr) {
    refuse_subject(
        subject,
        fmt::format("The invariant names {}, which this test's database does not have. If "
                    "the test has a fixture, add it there.{}",
                    subject.shown(), text::did_you_mean(subject.name.name, facts_.catalog.table_names())));
  }
  if (const auto error =
          playground_.connection().compile_error("SELECT * FROM " + table->object.quoted_name()))
    refuse_subject(subject, fmt::format("{} cannot be read: {}", subject.shown(), error->what()));
  return *table;
}

Target& Targets::of(const db::Table& table) {
  if (const auto known = targets_.find(&table); known != targets_.end()) return known->second;
  return targets_.try_emplace(&table, playground_.connection(), table, facts_).first->second;
}

Actor Targets::table_actor(const Subject& subject, const std::vector<StepKind>& kinds) {
  Target& target = of(table_of(subject));
  if (!subject.columns.empty()) free_only(subject, target);
  Actor actor{.subject = &subject, .target = &target, .kinds = kinds};
  const ViewWrites view(target.table(), facts_.catalog);
  for (std::size_t i = 0; i < target.columns.size(); ++i) {
    const Target::Column& column = target.columns[i];
    const datagen::Column& declared = target.model().columns[i];
    if (!column.is_free || (target.is_view() && !view.updates_any && !view.updated.contains(declared.name)))
      continue;
    // Faults are likeliest where a trigger or the rule looks, and where a row changes its parent.
    const std::size_t weight = (column.reference            ? 3
                                : declared.key_position > 0 ? 1
                                                            : 2) *
                               (column.is_watched ? 3 : 1) * (words_of_rule_.contains(declared.name) ? 3 : 1);
    actor.updatable.insert(actor.updatable.end(), weight, i);
  }
  std::erase_if(actor.kinds, [&](StepKind kind) {
    return (kind == StepKind::Update && actor.updatable.empty()) ||
           (target.is_view() && std::ranges::count(view.kinds, kind) == 0);
  });
  if (actor.kinds.empty()) {
    refuse_subject(subject,
                   target.is_view()
                       ? fmt::format("The view {} has no INSTEAD OF trigger for any of the steps. Name "
                                     "the tables that it reads.",
                                     subject.shown())
                       : fmt::format("{} has no column that a step could update.", subject.shown()));
  }
  return actor;
}

Actor Targets::call_actor(const Subject& subject, const std::vector<lang::Parameter>& parameters,
                          const ProcedureUse& use) {
  const lang::Name& name = subject.routine->procedure().name;
  Actor actor{.subject = &subject, .kinds = {StepKind::Call}, .may_write = !use.written.empty()};
  db::Table& list = parameter_lists_.emplace_back();
  list.object = {.kind = db::SchemaObject::Kind::View, .schema = "main", .name = name.name};
  for (const lang::Parameter& parameter : parameters) {
    if (parameter.mode != lang::Parameter::Mode::In) {
      actor.outputs.push_back(
          {datagen::readable_name(parameter.name), datagen::readable_name("out_" + parameter.name)});
    }
    if (parameter.mode == lang::Parameter::Mode::Out) continue;
    // One with no type is like the column that it stands for.
    const auto origin = use.origins.find(parameter.name);
    const db::Column* like =
        origin == use.origins.end() ? nullptr : origin->second.table->column(origin->second.column);
    const std::string& type =
        parameter.type.name.empty() && like != nullptr ? like->type : parameter.type.name;
    list.columns.push_back({.name = parameter.name,
                            .type = type,
                            .affinity = db::affinity_of(type),
                            .not_null = parameter.type.not_null});
  }
  // The names that a query's `?`s are given would tell the reader nothing.
  const bool is_numbered =
      actor.outputs.empty() && std::ranges::all_of(parameters, [&](const lang::Parameter& one) {
        return !one.default_value && one.name == fmt::format("p{}", &one - parameters.data() + 1);
      });
  actor.target = &of(list);
  // The test may leave out its own class, but a step stands in none.
  const std::string& qualifier = name.qualifier.empty() ? subject.name.qualifier : name.qualifier;
  actor.target->name =
      (qualifier.empty() ? "" : datagen::readable_name(qualifier) + ".") + datagen::readable_name(name.name);
  for (const lang::Parameter& parameter : parameters) {
    const std::optional<std::size_t> index = actor.target->model().find_column(parameter.name);
    if (!index) continue;
    Target::Column& column = actor.target->columns[*index];
    column.is_free = true;
    column.is_required = !parameter.default_value || parameter.mode == lang::Parameter::Mode::InOut;
    if (const auto origin = use.origins.find(parameter.name); origin != use.origins.end())
      column.origin = origin->second;
    if (is_numbered) column.name.clear();
  }
  return actor;
}

const Domain* Targets::domain_of(Target& target, std::size_t column) {
  constexpr int longest_chain = 8;  // Keys can refer to each other in a cycle.
  Target* owner = &target;
  for (int links = 0; links < longest_chain; ++links) {
    const Target::Column& own = owner->columns[column];
    Origin next = own.origin;
    if (next.table == nullptr && own.reference) {
      const Reference& reference = owner->references[*own.reference];
      const auto place = std::ranges::find(reference.columns, column) - reference.columns.begin();
      next = {reference.parent, reference.parent_columns[place]};
    }
    if (next.table == nullptr) break;
    owner = &of(*next.table);
    column = *owner->model().find_column(next.column);
  }
  return &owner->columns[column].pool.domain;
}

}  // namespace sqlrun::invariant
