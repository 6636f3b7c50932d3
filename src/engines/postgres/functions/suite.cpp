#include "engines/postgres/functions/suite.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "text/names.hpp"

namespace sqlrun::postgres {
namespace {

constexpr std::string_view test_prefix = "test_";
constexpr std::string_view helper_prefix = "help_";

std::string stem_of(const Script& script) { return std::filesystem::path(script.file->path()).stem(); }

/// The test and helper files, by their stems.
text::NameMap<ScriptPtr> by_stem(const std::vector<ScriptPtr>& files, source::Diagnostics& diagnostics) {
  text::NameMap<ScriptPtr> scripts;
  for (const ScriptPtr& script : files) {
    const auto [other, added] = scripts.emplace(stem_of(*script), script);
    if (added) continue;
    diagnostics.error({script->file.get()},
                      fmt::format("'{}' is also the name of {}", other->first, other->second->file->path()),
                      "a file's stem names its test or helper, so rename one of the two");
  }
  return scripts;
}

std::vector<ScriptPtr> helpers_for(std::string_view stem, const text::NameMap<ScriptPtr>& scripts) {
  std::vector<ScriptPtr> helpers;
  const auto add = [&](std::string_view prefix) {
    const auto found = scripts.find(std::string(helper_prefix).append(prefix));
    if (found != scripts.end() && std::ranges::count(helpers, found->second) == 0) {
      helpers.push_back(found->second);
    }
  };
  add("global");
  const std::string_view words = stem.substr(test_prefix.size());
  for (std::size_t end = 1; end <= words.size(); ++end) {
    if (end == words.size() || words[end] == '_') add(words.substr(0, end));
  }
  return helpers;
}

/// The habits of `start`, with those of the test's routines that it calls, directly or not.
Habits reach(Habits start, const FunctionTest& test) {
  for (std::size_t known = 0; std::exchange(known, start.calls.size()) != start.calls.size();) {
    for (const ScriptPtr& script : test.scripts) {
      for (const Statement& statement : script->statements) {
        const Routine* routine = script->routine_in(statement);
        if (routine != nullptr && start.calls.contains(routine->name)) start.add(statement.habits);
      }
    }
  }
  return start;
}

/// What the statements do as they load. A trigger or default counts as a call of its function.
Habits habits_of_loading(const FunctionTest& test) {
  Habits habits;
  for (const ScriptPtr& script : test.scripts) {
    for (const Statement& statement : script->statements) {
      const Routine* routine = script->routine_in(statement);
      if (routine == nullptr || routine->name.empty()) habits.add(statement.habits);
    }
  }
  return habits;
}

/// Looks for functions that the author may take for tests, but that would never run.
void check_other_routines(const FunctionTest& test, const Routine& own, source::Diagnostics& diagnostics) {
  const Script& script = *test.scripts.back();
  Habits start = habits_of_loading(test);
  start.add(test.reached);
  const std::set<std::string> called = reach(std::move(start), test).calls;
  const bool finds_its_own = called.contains("runtests") || called.contains("do_tap");
  for (const Routine& other : script.routines) {
    const auto where = source::Span::of(*script.file, other.statement);
    const bool looks_like_test =
        other.name.starts_with(test_prefix) && tokenize(other.parameters).size() == 2;
    if (&other == &own) continue;
    if (other.name != own.name && other.is_in_test_schema() && kept_name(other.name) == kept_name(own.name)) {
      diagnostics.error(where, fmt::format("'{}' and '{}' are one name to PostgreSQL", own.name, other.name),
                        "it keeps the first 63 bytes of a name, so shorten them");
    } else if (looks_like_test && other.name == own.name && other.is_in_test_schema()) {
      diagnostics.warning(source::line_of(where),
                          other.name + "() is defined again, so only one of the two is ever called",
                          "a file is one test, so give each a name and a file of its own");
    } else if (looks_like_test && !called.contains(other.name) && !finds_its_own) {
      diagnostics.warning(
          source::line_of(where),
          other.name + "() is never called: a file is one test, so give it a file of its own");
    }
  }
}

FunctionTest make_test(const std::string& stem, const text::NameMap<ScriptPtr>& scripts,
                       source::Diagnostics& diagnostics) {
  const ScriptPtr& script = scripts.at(stem);
  const source::File& file = *script->file;
  const std::string words = stem.substr(test_prefix.size());
  FunctionTest test{.listed = {.test = {.test_class = words.substr(0, words.find('_')),
                                        .name = stem,
                                        .file = file.path(),
                                        .line = 1},
                               .first_line = 1,
                               .last_line = file.line_at(file.text().size()),
                               .alias = stem},
                    .function = text::fold(stem),
                    .scripts = helpers_for(stem, scripts)};
  if (test.listed.test.test_class.empty()) {
    diagnostics.error({&file}, "the file's name has no class", "name it test_<class>_<what>.pgsql");
  }
  test.scripts.push_back(script);
  for (const ScriptPtr& loaded : test.scripts) test.habits.add(loaded->habits);
  if (const Routine* routine = test_routine(*script)) {
    test.function = routine->name;
    test.returns_text = routine->returns_text;
    test.returns_set = routine->returns_set;
    test.listed.test.line = source::Span::of(file, routine->statement).line();
    test.reached = reach({.calls = {routine->name}}, test);
    check_other_routines(test, *routine, diagnostics);
  }
  return test;
}

}  // namespace

bool is_named_as_test(const std::filesystem::path& path) {
  return text::has_prefix(path.stem().string(), test_prefix);
}

bool is_named_as_helper(const std::filesystem::path& path) {
  return text::has_prefix(path.stem().string(), helper_prefix);
}

const Routine* test_routine(const Script& script) {
  const std::string stem = stem_of(script);
  const auto found = std::ranges::find_if(script.routines, [&](const Routine& routine) {
    return routine.is_in_test_schema() && text::same_name(routine.name, stem);
  });
  return found == script.routines.end() ? nullptr : &*found;
}

std::vector<FunctionTest> function_tests(const std::vector<ScriptPtr>& files,
                                         source::Diagnostics& diagnostics) {
  const text::NameMap<ScriptPtr> scripts = by_stem(files, diagnostics);
  std::vector<FunctionTest> tests;
  for (const ScriptPtr& script : files) {
    const std::string stem = stem_of(*script);
    if (is_named_as_test(script->file->path()) && scripts.at(stem) == script) {
      tests.push_back(make_test(stem, scripts, diagnostics));
    }
  }
  return tests;
}

}  // namespace sqlrun::postgres
