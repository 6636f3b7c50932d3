#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engines/sqlite/engine.hpp"
#include "support/scratch_folder.hpp"
#include "text/lines.hpp"

namespace sqlrun::testing {

/// Runs all the tests of `source` on one worker.
inline std::vector<TestResult> run_with_options(std::string_view source, const RunOptions& options) {
  const ScratchFolder folder;
  ProjectOptions project;
  project.sources = {folder.write("t.sql", source)};
  const sqlite::Engine engine(project, 1);
  const std::unique_ptr<run::Worker> worker = engine.make_worker(options);
  std::vector<TestResult> results;
  for (std::size_t test = 0; test < engine.tests().size(); ++test) results.push_back(worker->run(test));
  return results;
}

/// The statements that an invariant's message offers for pasting.
inline std::vector<std::string> steps_shown(const TestResult& result) {
  constexpr std::string_view indent = "    ";
  std::vector<std::string> steps;
  for (const std::string_view line : text::lines_of(result.message)) {
    if (line.starts_with(indent) && line.ends_with(';')) steps.emplace_back(line.substr(indent.size()));
  }
  return steps;
}

}  // namespace sqlrun::testing
