#include "load/declared_tests.hpp"

#include "load/project.hpp"
#include "load/test_attributes.hpp"
#include "load/test_names.hpp"
#include "text/names.hpp"

namespace sqlrun::load {

std::vector<TestCase> declared_tests(const ProjectOptions& options) {
  const Scripts scripts = read_sources(options);
  source::Diagnostics diagnostics;
  exec::Program program;
  text::NameMap<TestClass> classes;
  const auto class_named = [&](const std::string& name) -> TestClass& {
    return classes.try_emplace(name, TestClass{.name = name}).first->second;
  };
  for (const auto& script : scripts) {
    for (const lang::Procedure& procedure : script->procedures) program.add(procedure, diagnostics);
    for (const lang::TestClass& declared : script->classes) {
      for (TestClass& known = class_named(declared.name.name);
           const lang::Attribute& one : declared.attributes)
        known.attributes.push_back(&one);
    }
  }
  diagnostics.throw_if_any();

  // With no database to ask, any name may be a table's.
  const TestNames names(program, [](std::string_view) { return true; });
  std::vector<TestCase> tests;
  for (const exec::Routine* routine : program.defined()) {
    const lang::Procedure& procedure = routine->procedure();
    if (procedure.kind != lang::Procedure::Kind::Defined) continue;
    const TestClass& test_class = class_named(exec::class_of(procedure));
    if (!names.is_test(procedure, TestAttributes(procedure, test_class).find("cases") != nullptr)) continue;
    tests.push_back(
        {test_class.name, procedure.name.name, procedure.span.file->path(), procedure.name.span.line()});
  }
  return tests;
}

}  // namespace sqlrun::load
