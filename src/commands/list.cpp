#include <nlohmann/json.hpp>

#include "api/open_engine.hpp"
#include "commands/command.hpp"
#include "load/declared_tests.hpp"
#include "run/name_finder.hpp"
#include "run/selection.hpp"
#include "text/unicode.hpp"

namespace sqlrun::commands {
namespace {

std::string as_json(const TestCase& test) {
  const nlohmann::ordered_json entry = {{"name", run::full_name(test)},
                                        {"class", test.test_class},
                                        {"test", test.name},
                                        {"file", test.file},
                                        {"line", test.line},
                                        {"tags", test.tags}};
  return entry.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
}

std::vector<TestCase> chosen_tests(const Settings& settings) {
  const auto engine = api::open_engine(settings.project, settings.run.jobs);
  std::vector<TestCase> tests;
  for (const TestId id : run::select(engine->tests(), settings.selection, settings.run.on_diagnostic))
    tests.push_back(engine->tests()[id].test);
  return tests;
}

}  // namespace

ExitStatus list_command(const Settings& settings, Front& front) {
  const std::vector<TestCase> tests =
      settings.declared ? load::declared_tests(settings.project) : chosen_tests(settings);
  if (settings.format == Format::Json) {
    front.out() << '[';
    for (const TestCase& test : tests)
      front.out() << (&test == &tests.front() ? "\n  " : ",\n  ") << as_json(test);
    front.out() << "\n]\n";
  } else {
    for (const TestCase& test : tests)
      front.out() << text::visible(run::full_name(test), text::Lines::Escape) << '\n';
  }
  return ExitStatus::Passed;
}

}  // namespace sqlrun::commands
