#include "load/suite.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "load/invariant_plan.hpp"
#include "load/source_warnings.hpp"
#include "load/test_attributes.hpp"
#include "load/test_names.hpp"
#include "text/hash.hpp"
#include "text/unicode.hpp"

namespace sqlrun::load {
namespace {

std::vector<const lang::Attribute*> pointers_to(const std::vector<lang::Attribute>& attributes) {
  std::vector<const lang::Attribute*> pointers;
  for (const lang::Attribute& attribute : attributes) {
    if (attribute.name != "autotest") pointers.push_back(&attribute);
  }
  return pointers;
}

class Discovery {
 public:
  Discovery(const LoadedProject& project, exec::Session* base, Suite& suite, source::Diagnostics& diagnostics)
      : project_(project),
        program_(project.program()),
        base_(base),
        suite_(suite),
        diagnostics_(diagnostics) {}

  void discover() {
    for (const auto& script : project_.scripts()) {
      for (const lang::TestClass& declared : script->classes) {
        TestClass& test_class = class_named(declared.name.name);
        for (const lang::Attribute& attribute : declared.attributes)
          test_class.attributes.push_back(&attribute);
        test_class.fingerprint = text::stable_hash(declared.span.text(), test_class.fingerprint);
      }
    }
    for (const TestClass& declared : suite_.classes) check_attributes(declared.attributes, diagnostics_);
    suite_.tests.reserve(program_.defined().size());
    for (const exec::Routine* routine : program_.defined()) consider(*routine);
    refuse_shared_names();
    if (base_ != nullptr && diagnostics_.empty()) refuse_unused_invariant_options(suite_, diagnostics_);
    if (base_ != nullptr && diagnostics_.empty())
      warn_of_slips(project_.scripts(), program_, suite_, diagnostics_);
  }

 private:
  // Procedures have names of their own, but a case's number or an escaped character can still make two alike.
  void refuse_shared_names() {
    std::unordered_map<std::string, const Test*> named;
    for (const Test& test : suite_.tests) {
      const std::string name =
          text::visible(text::bracket_name(test.id.test_class) + "." + text::bracket_name(test.id.name),
                        text::Lines::Escape);
      const auto [earlier, is_new] = named.emplace(text::fold(name), &test);
      // Two procedures of one name have been refused already.
      const lang::Name& other = earlier->second->routine->procedure().name;
      if (is_new || text::same_name(other.name, test.routine->procedure().name.name)) continue;
      diagnostics_.error(test.routine->procedure().name.span,
                         fmt::format("{} is also the name of a test at {}", name, other.span.place()),
                         "rename one of them");
    }
  }

  void consider(const exec::Routine& routine) {
    const lang::Procedure& procedure = routine.procedure();
    if (procedure.kind != lang::Procedure::Kind::Defined) return;
    if (!procedure.name.qualifier.empty() || exec::belongs_to_a_class(procedure.name.name)) {
      TestClass& test_class = class_named(exec::class_of(procedure));
      test_class.fingerprint = text::stable_hash(procedure.span.text(), test_class.fingerprint);
      if (names_.is_test(procedure, TestAttributes(procedure, test_class).find("cases") != nullptr))
        return add_tests(routine, test_class);
    }
    // A test's attribute on any other procedure most likely marks a misspelt test, which would never run.
    for (const lang::Attribute& attribute : procedure.attributes) {
      if (!is_test_attribute(attribute.name)) continue;
      diagnostics_.error(
          attribute.span,
          fmt::format("{} is for tests, and {} is none", attribute.name, procedure.name.full()),
          "a test's name starts with 'test', and one with parameters needs [[cases=...]]");
    }
  }

  /// A SQLDelight file may have the name of a class and a query called `cleanup`, which is the application's.
  const exec::Routine* hook(const std::string& test_class, std::string_view name) const {
    const exec::Routine* routine = program_.find(test_class, name);
    const bool is_labelled_query = routine != nullptr &&
                                   routine->procedure().kind == lang::Procedure::Kind::NamedQuery &&
                                   !routine->procedure().name.qualifier.empty();
    return is_labelled_query ? nullptr : routine;
  }

  TestClass& class_named(const std::string& name) {
    TestClass*& known = classes_[name];
    if (known != nullptr) return *known;
    known = &suite_.classes.emplace_back(
        TestClass{.name = name, .setup = hook(name, "setup"), .fingerprint = text::hash_start});
    for (const std::string_view cleanup : {"cleanup", "teardown"}) {
      if (const exec::Routine* routine = hook(name, cleanup)) known->cleanups.push_back(routine);
    }
    return *known;
  }

  void add_tests(const exec::Routine& routine, const TestClass& test_class) {
    const lang::Procedure& procedure = routine.procedure();
    check_attributes(pointers_to(procedure.attributes), diagnostics_);
    if (base_ == nullptr) return;
    const TestAttributes attributes(procedure, test_class);
    Test test{.id = {test_class.name,
                     procedure.name.name,
                     procedure.span.file->path(),
                     procedure.name.span.line(),
                     {}},
              .routine = &routine,
              .test_class = &test_class};
    attributes.apply_plain(test);
    test.invariant = read_invariant_plan(attributes, procedure, project_, diagnostics_);
    // Its steps commit, as they would when pasted into a test.
    test.no_transaction = test.no_transaction || test.invariant != nullptr;
    const bool seed_rows = keeps_seed_rows(attributes, procedure);
    if (const lang::Attribute* before = attributes.before()) {
      start_in_the_past(test, *before, attributes.starting_point(), seed_rows);
    } else {
      test.fixture = fixture_for(attributes.starting_point(), test_class, seed_rows);
    }

    const lang::Attribute* cases = procedure.parameters.empty()
                                       ? lang::find_attribute(procedure.attributes, "cases")
                                       : attributes.find("cases");
    if (cases != nullptr && cases->value) return add_cases(std::move(test), *cases->value);
    if (!procedure.parameters.empty()) {
      test.defect =
          "This test has parameters, but no cases. Give it rows with [[cases=((1, 'a'), (2, 'b'))]].";
    }
    suite_.tests.push_back(std::move(test));
  }

  void add_cases(Test test, const lang::AttributeValue& cases) {
    auto rows = case_rows(cases, *base_, diagnostics_);
    if (!rows || !diagnostics_.empty()) return;
    if (rows->empty()) {
      test.defect = fmt::format("cases={} has no rows, so nothing would be tested. Give it at least one.",
                                cases.span.text());
      return suite_.tests.push_back(std::move(test));
    }
    std::vector<std::string> names;
    std::size_t required = 0;
    for (const lang::Parameter& parameter :
         exec::ShapeFinder(program_, base_->connection()).parameters_of(test.routine->procedure())) {
      names.push_back(parameter.name);
      if (!parameter.default_value) required = names.size();
    }
    for (std::size_t i = 0; i < rows->size(); ++i) {
      Test& one = suite_.tests.emplace_back(test);
      one.id.name += fmt::format(" #{}", i + 1);
      one.arguments = std::move((*rows)[i]);
      if (one.arguments.size() >= required && one.arguments.size() <= names.size()) continue;
      one.defect = fmt::format(
          "Case #{} has {} value(s), but the test has {} parameter(s): ({}). Give each case a value for "
          "each.",
          i + 1, one.arguments.size(), names.size(), text::join(names));
    }
  }

  /// A class's seed_rows applies to those of its tests that have a fixture.
  bool keeps_seed_rows(const TestAttributes& attributes, const lang::Procedure& test) {
    const lang::Attribute* seed_rows = attributes.find("seed_rows");
    const lang::Attribute* start = attributes.starting_point();
    if (seed_rows == nullptr || (start != nullptr && start->value)) return seed_rows != nullptr;
    if (start == nullptr || lang::find_attribute(test.attributes, "seed_rows") != nullptr) {
      diagnostics_.error(
          seed_rows->span, "seed_rows needs a fixture",
          "write [[fixture=t, seed_rows]]; with no fixture, a test has all the base database's rows");
    }
    return false;
  }

  const Fixture* fixture_for(const lang::Attribute* attribute, const TestClass& test_class, bool seed_rows) {
    if (attribute == nullptr)
      return names_.has_helpers(test_class.name) ? fixture_of_helpers(test_class.name) : nullptr;
    if (!attribute->value) return fixture_named("empty").first;
    const lang::AttributeValue& value = *attribute->value;
    const lang::AttributeValue& only = value.items.size() == 1 ? value.items.front() : value;
    if (!seed_rows && !only.is_list && names_.has_helpers(only.text()))
      return fixture_of_helpers(only.text());

    const auto [fixture, is_new] =
        fixture_named(fmt::format("attribute {} {}", seed_rows, value.span.text()));
    if (is_new) add_steps(*fixture, *attribute, project_.fixture_context(), seed_rows);
    return fixture;
  }

  void add_steps(Fixture& fixture, const lang::Attribute& attribute, const fixture::Context& context,
                 bool seed_rows) {
    for (fixture::Helper& step :
         fixture::fixture_helpers(context, attribute, "fixture", diagnostics_, seed_rows))
      fixture.steps.push_back(&suite_.fixture_steps.emplace_back(std::move(step)));
  }

  void start_in_the_past(Test& test, const lang::Attribute& before, const lang::Attribute* rows,
                         bool seed_rows) {
    const std::optional<std::size_t> migration = migration_named(before);
    if (!migration) return;
    const History& history = project_.history();
    if (!std::exchange(told_rules_, true) && !history.rules().were_given)
      diagnostics_.add({.severity = source::Severity::Note, .message = history.rules().assumed});
    // A migration opens its own transaction, and sets foreign keys outside it.
    test.no_transaction = true;
    try {
      Past& past = suite_.pasts.try_emplace(*migration, history, *migration).first->second;
      const bool has_rows = rows != nullptr && rows->value;
      const auto [fixture, is_new] = fixture_named(
          fmt::format("before {} {} {}", *migration, seed_rows, has_rows ? rows->value->span.text() : ""));
      fixture->past = &past;
      if (is_new && has_rows)
        add_steps(*fixture, *rows, past.fixture_context(project_.fixture_context()), seed_rows);
      test.fixture = fixture;
    } catch (const source::DiagnosedError& error) {
      test.defect = fmt::format("The database before {} cannot be built:\n{}",
                                history.migrations()[*migration].name, error.what());
    }
  }

  std::optional<std::size_t> migration_named(const lang::Attribute& before) {
    if (!before.value || before.value->is_list) return std::nullopt;  // check_attributes() has refused it.
    const auto [entry, is_new] = migrations_.try_emplace(&before);
    try {
      if (is_new) entry->second = project_.history().find(before.value->text());
    } catch (const Error& error) {
      diagnostics_.error(before.value->span, error.what());
    }
    return entry->second;
  }

  const Fixture* fixture_of_helpers(const std::string& subject) {
    const auto [fixture, is_new] = fixture_named("helpers " + text::fold(subject));
    for (const std::string_view step : fixture_step_names) {
      if (const exec::Routine* routine = is_new ? names_.helper(subject, step) : nullptr)
        fixture->steps.push_back(routine);
    }
    return fixture;
  }

  /// Tests that ask for the same fixture share it, so that it is built once.
  std::pair<Fixture*, bool> fixture_named(const std::string& key) {
    const auto [entry, is_new] = fixtures_.emplace(key, nullptr);
    if (is_new) entry->second = &suite_.fixtures.emplace_back();
    return {entry->second, is_new};
  }

  const LoadedProject& project_;
  const exec::Program& program_;
  const TestNames names_{program_,
                         [this](std::string_view name) { return project_.catalog().table(name) != nullptr; }};
  exec::Session* base_;
  Suite& suite_;
  source::Diagnostics& diagnostics_;
  text::NameMap<TestClass*> classes_;
  std::map<std::string, Fixture*> fixtures_;
  std::map<const lang::Attribute*, std::optional<std::size_t>> migrations_;  ///< What each `before` names.
  bool told_rules_ = false;
};

}  // namespace

db::Image image_under(const Test& test, const LoadedProject& project) {
  if (const Past* past = test.past()) return past->image();
  return test.fixture != nullptr ? project.base().emptied() : project.base();
}

void discover_tests(const LoadedProject& project, exec::Session* base, Suite& suite,
                    source::Diagnostics& diagnostics) {
  Discovery(project, base, suite, diagnostics).discover();
}

}  // namespace sqlrun::load
