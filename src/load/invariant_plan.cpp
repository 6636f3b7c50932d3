#include "load/invariant_plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <iterator>
#include <set>
#include <string>
#include <utility>

#include "lang/walk.hpp"
#include "sql/given_names.hpp"

namespace sqlrun::load {
namespace {

using invariant::StepKind;
using invariant::Subject;

constexpr std::string_view invariant_options[] = {"steps", "runs"};
constexpr std::string_view how_to_name_subjects =
    "write [[invariant=(table_a, procedure_b)]], or (table_a, (column_a, column_b)) for some of a table's "
    "columns";

void refuse_without_invariant(const lang::Attribute& option, source::Diagnostics& diagnostics) {
  diagnostics.error(option.span, fmt::format("{} needs an invariant", option.name),
                    "add invariant=(table_a, procedure_b), or remove it");
}

/// Whether some procedure, such as a setup, may create a table of this name.
bool may_be_created(const std::string& table, const exec::Program& program) {
  bool found = false;
  for (const exec::Routine* routine : program.defined()) {
    lang::for_each_statement(routine->procedure().body, [&](const lang::Statement& statement) {
      bool creates = false;
      sql::for_each_possible_name(statement.span.text(), [&](const std::string& name) {
        found = found || (creates && text::same_name(name, table));
        creates = creates || text::same_name(name, "CREATE");
      });
    });
  }
  return found;
}

class SubjectReader {
 public:
  SubjectReader(const lang::Procedure& test, bool starts_in_the_past, const LoadedProject& project,
                source::Diagnostics& diagnostics)
      : test_(test), starts_in_the_past_(starts_in_the_past), project_(project), diagnostics_(diagnostics) {}

  std::vector<Subject> read(const lang::AttributeValue& value) && {
    if (has_columns(value)) {
      read_one(value);
    } else if (value.as_list().empty()) {
      diagnostics_.error(value.span, "the invariant names no table or procedure", how_to_name_subjects);
    } else {
      for (const lang::AttributeValue& item : value.as_list()) read_one(item);
    }
    return std::move(subjects_);
  }

 private:
  static bool has_columns(const lang::AttributeValue& value) {
    return value.items.size() == 2 && !value.items[0].is_list && value.items[1].is_list &&
           !value.items[1].items.empty() &&
           std::ranges::none_of(value.items[1].items, &lang::AttributeValue::is_list);
  }

  void read_one(const lang::AttributeValue& item) {
    const lang::AttributeValue& named = has_columns(item) ? item.items[0] : item;
    std::string_view written = named.span.text();
    const bool is_call = written.ends_with("()");
    if (is_call) written.remove_suffix(2);
    const std::optional<sql::Name> name = sql::Name::parse(written);
    if (!name)
      return diagnostics_.error(item.span, "this is no name of a table or procedure", how_to_name_subjects);

    const Subject subject{.name = *name, .span = named.span};
    const exec::Routine* routine =
        has_columns(item) ? nullptr
                          : project_.program().find({name->qualifier, name->name, named.span}, &test_);
    const db::Table* table = is_call ? nullptr : project_.catalog().table(name->name, name->qualifier);
    if (routine != nullptr && (table == nullptr || routine->origin() == exec::Routine::Origin::Source))
      add_call(subject, *routine);
    const auto may_come = [&] {
      return starts_in_the_past_ || may_be_created(name->name, project_.program());
    };
    if (table != nullptr || (routine == nullptr && !is_call && may_come())) {
      add_table(subject, starts_in_the_past_ ? nullptr : table, has_columns(item) ? &item.items[1] : nullptr);
    } else if (routine == nullptr) {
      std::vector<std::string> names = project_.program().names();
      std::ranges::move(project_.catalog().table_names(), std::back_inserter(names));
      diagnostics_.error(
          named.span, "no such table, view or procedure: " + subject.shown(),
          "an invariant names what its steps write or call." + text::did_you_mean(subject.shown(), names));
    }
  }

  void add_call(Subject subject, const exec::Routine& routine) {
    if (routine.origin() == exec::Routine::Origin::Framework || &routine.procedure() == &test_) {
      return diagnostics_.error(subject.span, fmt::format("{} cannot be a step", subject.shown()),
                                "name the procedures that change the database");
    }
    subject.routine = &routine;
    add(std::move(subject), &routine);
  }

  void add_table(Subject subject, const db::Table* table, const lang::AttributeValue* columns) {
    for (const lang::AttributeValue& column :
         columns != nullptr ? columns->as_list() : std::span<const lang::AttributeValue>()) {
      subject.columns.push_back(column.text());
      const db::Column* found = table != nullptr ? table->column(column.text()) : nullptr;
      if (table == nullptr || (found != nullptr && !found->generated && !found->hidden)) continue;
      std::vector<std::string> names;
      for (const db::Column& each : table->columns) {
        if (!each.generated && !each.hidden) names.push_back(each.name);
      }
      diagnostics_.error(
          column.span,
          fmt::format("{} has no column {} that a step could write", subject.shown(), column.text()),
          "it has " + text::join(names));
    }
    add(std::move(subject), table);
  }

  void add(Subject subject, const void* identity) {
    if (identity != nullptr && !seen_.insert(identity).second)
      return diagnostics_.error(subject.span, fmt::format("{} is named twice", subject.shown()),
                                "keep one of them");
    subjects_.push_back(std::move(subject));
  }

  const lang::Procedure& test_;
  bool starts_in_the_past_;
  const LoadedProject& project_;
  source::Diagnostics& diagnostics_;
  std::vector<Subject> subjects_;
  std::set<const void*> seen_;
};

}  // namespace

std::optional<std::size_t> runs_in(const lang::AttributeValue& value) {
  const std::string_view text = value.span.text();
  std::size_t runs = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), runs);
  return error == std::errc() && end == text.end() && runs > 0 ? std::optional(runs) : std::nullopt;
}

std::optional<std::vector<StepKind>> step_kinds_in(const lang::AttributeValue& value) {
  text::NameMap<StepKind> known;
  for (const StepKind kind : {StepKind::Insert, StepKind::Update, StepKind::Delete, StepKind::Replace})
    known.emplace(name_of(kind), kind);
  std::set<StepKind> kinds;
  for (const lang::AttributeValue& item : value.as_list()) {
    const auto kind = known.find(item.text());
    if (kind == known.end()) return std::nullopt;
    kinds.insert(kind->second);
  }
  return kinds.empty() ? std::nullopt : std::optional(std::vector(kinds.begin(), kinds.end()));
}

std::shared_ptr<const invariant::Plan> read_invariant_plan(const TestAttributes& attributes,
                                                           const lang::Procedure& test,
                                                           const LoadedProject& project,
                                                           source::Diagnostics& diagnostics) {
  const lang::Attribute* subjects = attributes.find("invariant");
  if (subjects == nullptr) {
    for (const std::string_view name : invariant_options) {
      if (const lang::Attribute* own = lang::find_attribute(test.attributes, name))
        refuse_without_invariant(*own, diagnostics);
    }
    return nullptr;
  }
  if (!subjects->value) return nullptr;  // check_attributes() has refused it.
  invariant::Plan plan{
      .subjects =
          SubjectReader(test, attributes.before() != nullptr, project, diagnostics).read(*subjects->value)};
  if (const lang::Attribute* runs = attributes.find("runs"); runs != nullptr && runs->value)
    plan.runs = runs_in(*runs->value).value_or(plan.runs);
  if (const lang::Attribute* steps = attributes.find("steps"); steps != nullptr && steps->value)
    plan.kinds = step_kinds_in(*steps->value).value_or(plan.kinds);
  const lang::Attribute* own_steps = lang::find_attribute(test.attributes, "steps");
  if (own_steps != nullptr && !plan.subjects.empty() &&
      std::ranges::count(plan.subjects, nullptr, &Subject::routine) == 0) {
    diagnostics.error(own_steps->span, "steps is for tables, and this invariant names only procedures",
                      "name a table too, or remove it");
  }
  return std::make_shared<const invariant::Plan>(std::move(plan));
}

void refuse_unused_invariant_options(const Suite& suite, source::Diagnostics& diagnostics) {
  std::set<const TestClass*> with_invariant;
  for (const Test& test : suite.tests) {
    if (test.invariant) with_invariant.insert(test.test_class);
  }
  for (const TestClass& test_class : suite.classes) {
    for (const lang::Attribute* attribute : test_class.attributes) {
      if (std::ranges::count(invariant_options, attribute->name) > 0 && !with_invariant.contains(&test_class))
        refuse_without_invariant(*attribute, diagnostics);
    }
  }
}

}  // namespace sqlrun::load
