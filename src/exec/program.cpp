#include "exec/program.hpp"

#include <fmt/format.h>

#include "exec/call_paths.hpp"
#include "lang/parser.hpp"
#include "lang/walk.hpp"

namespace sqlrun::exec {
namespace {

constexpr std::string_view framework_qualifier = "tSQLt";

std::string name_key(std::string_view qualifier, std::string_view name) {
  return (text::fold(qualifier) += '\0') += text::fold(name);
}

bool may_share_its_name(const lang::Procedure& procedure) {
  const std::string& name = procedure.name.name;
  const bool is_helper =
      text::has_suffix(name, "_create_tables") || text::has_suffix(name, "_populate_tables");
  const bool takes_arguments =
      !procedure.parameters.empty() && !lang::find_attribute(procedure.attributes, "cases");
  return belongs_to_a_class(name) && !is_helper && !takes_arguments &&
         lang::find_attribute(procedure.attributes, "autotest") == nullptr;
}

bool is_signature(const Routine& routine) {
  return routine.origin() == Routine::Origin::Source &&
         routine.procedure().kind == lang::Procedure::Kind::Signature;
}

bool is_named_query(const Routine& routine) {
  return routine.origin() == Routine::Origin::Source &&
         routine.procedure().kind == lang::Procedure::Kind::NamedQuery;
}

std::vector<const lang::Name*> shapes_used_by(const lang::Procedure& procedure) {
  std::vector<const lang::Name*> names;
  lang::for_each_statement(procedure.body, [&](const lang::Statement& statement) {
    if (const auto* create = std::get_if<lang::CreateTableLike>(&statement.node)) {
      for (const auto& shape : create->shapes) names.push_back(&shape.name);
    } else if (const auto* cursor = std::get_if<lang::DeclareCursor>(&statement.node)) {
      if (const auto* like = std::get_if<lang::Name>(&cursor->rows)) names.push_back(like);
    }
  });
  return names;
}

}  // namespace

Routine::Routine(const FrameworkProcedure& framework)
    : origin_(Origin::Framework),
      procedure_(framework.signature),
      builtin_(framework.body),
      is_assertion_(lang::find_attribute(procedure_->attributes, "assertion") != nullptr),
      is_variadic_(lang::find_attribute(procedure_->attributes, "variadic") != nullptr) {
  const lang::Attribute* positional = lang::find_attribute(procedure_->attributes, "positional");
  if (positional != nullptr && positional->value) positional_limit_ = std::stoul(positional->value->text());
}

const lang::Procedure& Routine::procedure() const {
  if (origin_ != Origin::Generated) return *procedure_;
  std::call_once(generated_, [this] {
    source::Diagnostics diagnostics;
    auto file = std::make_shared<const source::File>("<" + helper_.name + ">", helper_.source());
    script_ = std::make_unique<lang::Script>(lang::parse_script(std::move(file), diagnostics));
    diagnostics.throw_if_any();
    procedure_ = &script_->procedures.at(0);
  });
  return *procedure_;
}

bool belongs_to_a_class(std::string_view name) {
  return text::has_prefix(name, "test") || text::same_name(name, "setup") ||
         text::same_name(name, "cleanup") || text::same_name(name, "teardown");
}

std::string class_of(const lang::Procedure& procedure) {
  if (!procedure.name.qualifier.empty()) return procedure.name.qualifier;
  const std::string& path = procedure.span.file->path();
  const std::string file_name = path.substr(path.rfind('/') + 1);
  return file_name.substr(0, file_name.rfind('.'));
}

const Routine* Program::claim(std::string_view qualifier, std::string_view name, const Routine& routine) {
  const auto [entry, is_new] = by_name_.emplace(name_key(qualifier, name), &routine);
  if (is_new || is_signature(routine)) return nullptr;
  if (!is_signature(*entry->second)) return entry->second;
  entry->second = &routine;
  return nullptr;
}

void Program::add(const FrameworkProcedure& procedure) {
  claim(framework_qualifier, procedure.signature->name.name, routines_.emplace_back(procedure));
}

void Program::add(const lang::Procedure& procedure, source::Diagnostics& diagnostics) {
  const Routine& routine = routines_.emplace_back(procedure);
  defined_.push_back(&routine);
  const lang::Name& name = procedure.name;
  const Routine* earlier = claim(name.qualifier, name.name, routine);
  if (name.qualifier.empty() && belongs_to_a_class(name.name)) {
    if (earlier != nullptr && may_share_its_name(procedure) && may_share_its_name(earlier->procedure()))
      earlier = nullptr;
    if (earlier == nullptr) earlier = claim(class_of(procedure), name.name, routine);
  }
  // Its file's stem is what tells a query with no qualifier from sqlrun's procedure.
  if (earlier == nullptr && name.qualifier.empty() && is_named_query(routine) &&
      framework_procedure(name.name) != nullptr)
    earlier = claim(class_of(procedure), name.name, routine);
  if (earlier == nullptr) return;
  const std::string place = earlier->origin() == Routine::Origin::Framework
                                ? "by sqlrun"
                                : "at " + earlier->procedure().name.span.place();
  diagnostics.error(name.span, fmt::format("procedure {} is already defined {}", name.full(), place),
                    "rename or remove one of them");
}

void Program::add(fixture::Helper helper) {
  const std::string name = helper.name;
  const Routine* taken = find("", name);
  if (taken == nullptr || is_signature(*taken)) claim("", name, routines_.emplace_back(std::move(helper)));
}

void Program::fix_shapes(db::Connection& base, source::Diagnostics& diagnostics) {
  ShapeFinder finder(*this, base);
  const auto fix_result = [&](const lang::Procedure& procedure) {
    std::optional<Shape> shape = finder.result_of(procedure);
    if (shape) result_shapes_.emplace(&procedure, std::move(*shape));
    return shape.has_value();
  };
  const auto fix = [&](const lang::Name& name, const lang::Procedure& user) {
    const Routine* routine = find(name, &user);
    if (routine != nullptr && fix_result(routine->procedure())) return true;
    std::optional<Shape> shape = finder.named(name, &user);
    if (shape) table_shapes_.emplace(name_key(name.qualifier, name.name), std::move(*shape));
    return shape.has_value();
  };
  for (const Routine* routine : defined_) {
    const lang::Procedure& procedure = routine->procedure();
    if (lang::find_attribute(procedure.attributes, "autotest") != nullptr) fix_result(procedure);
    for (const lang::Parameter& parameter : procedure.parameters) {
      if (parameter.like && !fix(*parameter.like, procedure)) {
        diagnostics.error(parameter.like->span, finder.why_unknown(*parameter.like, &procedure));
      }
    }
    // An unknown name in a body is no error yet: it may be a cursor, or a table that the test creates.
    for (const lang::Name* name : shapes_used_by(procedure)) fix(*name, procedure);
  }
}

const Shape* Program::fixed_table_shape(const lang::Name& name) const {
  const auto found = table_shapes_.find(name_key(name.qualifier, name.name));
  return found == table_shapes_.end() ? nullptr : &found->second;
}

const Shape* Program::fixed_result_shape(const lang::Procedure& procedure) const {
  const auto found = result_shapes_.find(&procedure);
  return found == result_shapes_.end() ? nullptr : &found->second;
}

const Routine* Program::find(std::string_view qualifier, std::string_view name) const {
  const auto found = by_name_.find(name_key(qualifier, name));
  return found == by_name_.end() ? nullptr : found->second;
}

const Routine* Program::find(const lang::Name& name, const lang::Procedure* caller) const {
  const Routine* exact = find(name.qualifier, name.name);
  if (!name.qualifier.empty()) return exact;
  if (caller != nullptr && exact != nullptr && is_named_query(*exact)) {
    const Routine* ours = framework_procedure(name.name);
    if (ours != nullptr && ours->is_assertion()) return ours;
  }
  if (caller != nullptr && (exact == nullptr || belongs_to_a_class(name.name))) {
    const Routine* of_class = find(class_of(*caller), name.name);
    const Routine* ours =
        of_class != nullptr && is_named_query(*of_class) ? framework_procedure(name.name) : nullptr;
    if (exact == nullptr && ours != nullptr && ours->is_assertion()) return ours;
    if (of_class != nullptr && (exact == nullptr || of_class->procedure().name.qualifier.empty()))
      return of_class;
  }
  return exact != nullptr ? exact : find(framework_qualifier, name.name);
}

const Routine* Program::framework_procedure(std::string_view name) const {
  const Routine* routine = find(framework_qualifier, name);
  return routine != nullptr && routine->origin() == Routine::Origin::Framework ? routine : nullptr;
}

bool Program::may_run_to_its_end(const lang::Procedure& procedure) const {
  std::call_once(ordinary_calls_found_,
                 [this] { ordinarily_called_ = called_with_no_error_expected(*this); });
  return ordinarily_called_.contains(procedure.name.full());
}

std::vector<std::string> Program::names(bool with_framework) const {
  std::vector<std::string> names;
  for (const Routine& routine : routines_) {
    if (routine.origin() != Routine::Origin::Framework) {
      names.push_back(routine.name());
    } else if (with_framework) {
      names.push_back(routine.procedure().name.name);
      names.push_back(routine.name());
    }
  }
  return names;
}

}  // namespace sqlrun::exec
