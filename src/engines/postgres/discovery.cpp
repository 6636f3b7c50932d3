#include "engines/postgres/discovery.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>
#include <utility>

#include "engines/postgres/candidates.hpp"
#include "engines/postgres/setups.hpp"
#include "sqlrun/error.hpp"
#include "text/hash.hpp"
#include "text/names.hpp"
#include "text/unicode.hpp"

namespace sqlrun::postgres {
namespace {

namespace fs = std::filesystem;

Variables starting_variables(const PostgresOptions& options) {
  Variables variables;
  for (const auto& [name, value] : options.variables) {
    if (const auto mistake = variables.set(name, value)) throw Error("--set: " + text::visible(*mistake));
  }
  return variables;
}

class TestMaker {
 public:
  TestMaker(const ProjectOptions& options, source::Diagnostics& diagnostics)
      : variables_(starting_variables(options.postgres)),
        diagnostics_(diagnostics),
        candidates_(read_candidates(options, variables_, diagnostics)) {}

  std::vector<Test> make() && {
    std::vector<Test> tests = make_tests();
    diagnostics_.throw_if_any();
    warn_of_unused(tests);
    return tests;
  }

 private:
  ScriptTest script_test(const Candidate& candidate) const {
    const source::File& file = *candidate.file;
    const fs::path path = file.path();
    return {.listed = {.test = {.test_class = path.has_parent_path() ? path.parent_path().string() : ".",
                                .name = file.path(),
                                .file = file.path(),
                                .line = 1},
                       .first_line = 1,
                       .last_line = file.line_at(file.text().size()),
                       .alias = path.stem()},
            .file = candidate.file,
            .variables = variables_,
            .isolation = candidate.outline.isolation,
            .habits = candidate.outline.habits};
  }

  std::vector<Test> make_tests() {
    std::vector<ScriptPtr> definitions;
    for (const Candidate& candidate : candidates_) {
      if (candidate.role == Role::Function || candidate.role == Role::Helper)
        definitions.push_back(candidate.definitions);
    }
    std::vector<FunctionTest> functions = function_tests(definitions, diagnostics_);
    auto function = functions.begin();
    std::vector<Test> tests;
    for (const Candidate& candidate : candidates_) {
      if (candidate.role == Role::Script) {
        ScriptTest test = script_test(candidate);
        add_setups(test, candidate);
        add_to_fingerprint(test.listed, candidate);
        tests.emplace_back(std::move(test));
      } else if (function != functions.end() && function->scripts.back() == candidate.definitions) {
        for (const ScriptPtr& script : function->scripts) add_to_fingerprint(function->listed, *script->file);
        tests.emplace_back(std::move(*function++));
      }
    }
    for (Test& test : tests) {
      std::visit(
          [&](auto& form) { form.listed.class_fingerprint = fingerprints_.at(form.listed.test.test_class); },
          test);
    }
    return tests;
  }

  void add_setups(ScriptTest& test, const Candidate& script) {
    for (const Candidate* setup : setups_.at(&script)) {
      test.setups.push_back(setup->file);
      test.habits.add(setup->outline.habits);
      add_to_fingerprint(test.listed, *setup);
      if (!announced_.insert(setup).second) continue;
      diagnostics_.add(
          {.severity = source::Severity::Note,
           .place = {.file = setup->file->path()},
           .message = "later scripts rely on what this one commits, so it is run again before each of them",
           .hint = "to save that time, make its definitions part of the database"});
    }
  }

  void add_to_fingerprint(const run::ListedTest& listed, const Candidate& script) {
    add_to_fingerprint(listed, *script.file);
    for (const source::FilePtr& file : script.outline.includes) add_to_fingerprint(listed, *file);
  }

  void add_to_fingerprint(const run::ListedTest& listed, const source::File& file) {
    std::string& hash = hashes_[&file];
    if (hash.empty()) hash = std::to_string(text::stable_hash(file.text()));
    std::uint64_t& fingerprint =
        fingerprints_.emplace(listed.test.test_class, text::hash_start).first->second;
    fingerprint = text::stable_hash(hash, fingerprint);
  }

  void warn_of_unused(const std::vector<Test>& tests) {
    const bool has_functions = std::ranges::any_of(
        tests, [](const Test& test) { return std::holds_alternative<FunctionTest>(test); });
    std::vector<std::string> unused;
    for (const Candidate& candidate : candidates_) {
      const bool is_idle_helper = candidate.role == Role::Helper && !candidate.is_named &&
                                  !candidate.is_included &&
                                  !hashes_.contains(candidate.definitions->file.get());
      if (is_idle_helper && has_functions) {
        diagnostics_.add({.severity = source::Severity::Note,
                          .place = {.file = candidate.file->path()},
                          .message = "this helper is not loaded, as no test's name starts with its words"});
      } else if (is_idle_helper || candidate.role == Role::Unused) {
        unused.push_back(candidate.file->path());
      }
    }
    if (unused.empty()) return;
    constexpr std::size_t most_named = 10;
    const std::size_t count = unused.size();
    unused.resize(std::min(count, most_named));
    diagnostics_.warning(
        {},
        fmt::format("{}{} {} not run: a file must call plan(), no_plan() or runtests(), be included by one "
                    "that does, "
                    "or be named test_* or help_*",
                    text::join(unused),
                    count > most_named ? fmt::format(" and {} more", count - most_named) : "",
                    count == 1 ? "is" : "are"),
        "if it is no test, name it under `exclude`");
  }

  Variables variables_;
  source::Diagnostics& diagnostics_;
  std::vector<Candidate> candidates_;
  std::map<const Candidate*, std::vector<const Candidate*>> setups_ = find_setups(candidates_);
  std::set<const Candidate*> announced_;
  /// Has each file that a test loads.
  std::map<const source::File*, std::string> hashes_;
  text::NameMap<std::uint64_t> fingerprints_;
};

}  // namespace

std::vector<Test> find_tests(const ProjectOptions& options, source::Diagnostics& diagnostics) {
  return TestMaker(options, diagnostics).make();
}

}  // namespace sqlrun::postgres
