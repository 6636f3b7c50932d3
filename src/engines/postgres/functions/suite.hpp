#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "engines/postgres/code/script.hpp"
#include "run/engine.hpp"
#include "source/diagnostic.hpp"

namespace sqlrun::postgres {

/// A file test_<class>_<what> that defines a function of the same name.
struct FunctionTest {
  run::ListedTest listed;
  /// The name to call in schema `test`: the stem, in lower case unless the file quotes it.
  std::string function;
  bool returns_text = false;
  bool returns_set = false;
  /// In load order: its helpers, then its own file.
  std::vector<ScriptPtr> scripts;
  /// The habits of all its scripts together.
  Habits habits;
  /// Those of its function, and of the routines of its scripts that this calls.
  Habits reached;
};

bool is_named_as_test(const std::filesystem::path& path);
bool is_named_as_helper(const std::filesystem::path& path);

/// The function that has its file's name. Null if there is none.
const Routine* test_routine(const Script& script);

/// Pairs the test files among `files` with their helpers.
std::vector<FunctionTest> function_tests(const std::vector<ScriptPtr>& files,
                                         source::Diagnostics& diagnostics);

}  // namespace sqlrun::postgres
