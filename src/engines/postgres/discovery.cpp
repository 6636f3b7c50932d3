#include "engines/postgres/discovery.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>
#include <utility>

#include "engines/postgres/engine.hpp"
#include "engines/postgres/scripts/outline.hpp"
#include "layout/discovery.hpp"
#include "layout/migration.hpp"
#include "source/reader.hpp"
#include "text/hash.hpp"
#include "text/names.hpp"
#include "text/unicode.hpp"

namespace sqlrun::postgres {
namespace {

namespace fs = std::filesystem;
using Paths = std::vector<fs::path>;

enum class Role { Script, Function, Helper, Include, Unused };

struct Candidate {
  source::FilePtr file;
  Outline outline;
  /// It is a source itself, or lies beside one, and was not found in a folder.
  bool is_named = false;
  Role role = Role::Unused;
  /// Read as a test function's file. Null unless it has such a name.
  ScriptPtr definitions;
};

Variables starting_variables(const PostgresOptions& options) {
  Variables variables;
  for (const auto& [name, value] : options.variables) {
    if (const auto mistake = variables.set(name, value)) throw Error("--set: " + text::visible(*mistake));
  }
  return variables;
}

/// A test file that is named outright still needs the helpers that lie beside it.
Paths with_neighbouring_helpers(const Paths& sources) {
  std::set<fs::path> folders;
  for (const fs::path& source : sources) {
    if (fs::is_regular_file(source) && is_named_as_test(source)) folders.insert(source.parent_path());
  }
  Paths all = sources;
  for (const fs::path& folder : folders) {
    for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder)) {
      const std::string ending = text::fold(entry.path().extension().string());
      if (is_named_as_helper(entry.path()) && std::ranges::count(file_endings, ending) > 0) {
        all.push_back(folder / entry.path().filename());
      }
    }
  }
  return all;
}

Role role_of(const Candidate& candidate, bool is_included) {
  const Outline& outline = candidate.outline;
  const bool defines_test = candidate.definitions && test_routine(*candidate.definitions) != nullptr &&
                            is_named_as_test(candidate.file->path());
  const bool is_helper = is_named_as_helper(candidate.file->path());
  // A test function's file and its helpers may plan, but they leave the rest to sqlrun.
  if (!outline.needs_psql && !outline.finishes && (defines_test || is_helper))
    return is_helper ? Role::Helper : Role::Function;
  // What scripts include to plan, or to finish, is no test. A whole script is one even if another includes
  // it.
  const bool is_script = is_included ? outline.plans && outline.finishes
                                     : outline.plans || outline.finishes ||
                                           (outline.has_unknown_include && !is_helper && !defines_test);
  if (is_script) return Role::Script;
  if (is_helper) return Role::Helper;
  if (is_included) return Role::Include;
  return candidate.definitions ? Role::Function : Role::Unused;
}

class Finder {
 public:
  Finder(const ProjectOptions& options, source::Diagnostics& diagnostics)
      : options_(options), variables_(starting_variables(options.postgres)), diagnostics_(diagnostics) {}

  std::vector<Test> find() && {
    if (options_.sources.empty()) {
      read_usual_places();
    } else {
      read(with_neighbouring_helpers(options_.sources), diagnostics_);
    }
    std::vector<Test> tests = make_tests();
    diagnostics_.throw_if_any();
    warn_of_unused(tests);
    return tests;
  }

 private:
  void read_usual_places() {
    Paths folders;
    for (const auto* folder : {"tests", "test", "supabase/tests", "t"}) {
      if (fs::is_directory(folder)) folders.emplace_back(folder);
    }
    source::Diagnostics held;
    read(folders, held);
    const auto is_test = [](const Candidate& c) {
      return c.role == Role::Script || c.role == Role::Function;
    };
    if (!held.empty() || std::ranges::any_of(candidates_, is_test)) return diagnostics_.add_all(held);
    read({"."}, diagnostics_);
  }

  void read(const Paths& sources, source::Diagnostics& diagnostics) {
    candidates_.clear();
    const layout::Search search{.endings = {file_endings.begin(), file_endings.end()},
                                .is_for_sqlite = false,
                                .exclude = options_.exclude,
                                .may_hold_migrations = false};
    for (const layout::FoundFile& found : layout::find_files(sources, diagnostics, search)) {
      try {
        Candidate candidate{.file = source::read_file(found.path, diagnostics),
                            .is_named = fs::is_regular_file(sources[found.origin])};
        candidate.outline = outline_of(*candidate.file, variables_);
        if (is_named_as_test(found.path) || is_named_as_helper(found.path)) {
          candidate.definitions =
              std::make_shared<const Script>(layout::up_part(candidate.file, diagnostics));
        }
        for (const source::FilePtr& file : candidate.outline.includes)
          included_.insert(source::identity_of(file->path()));
        candidates_.push_back(std::move(candidate));
      } catch (const source::DiagnosedError& error) {
        diagnostics.add(error.errors().front());
      }
    }
    for (Candidate& candidate : candidates_) candidate.role = role_of(candidate, is_included(candidate));
  }

  bool is_included(const Candidate& candidate) const {
    return !included_.empty() && included_.contains(source::identity_of(candidate.file->path()));
  }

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
        add_to_fingerprint(test.listed, *candidate.file);
        for (const source::FilePtr& file : candidate.outline.includes) add_to_fingerprint(test.listed, *file);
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
                                  !is_included(candidate) &&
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

  const ProjectOptions& options_;
  Variables variables_;
  source::Diagnostics& diagnostics_;
  std::vector<Candidate> candidates_;
  std::set<std::string> included_;
  /// Has each file that a test loads.
  std::map<const source::File*, std::string> hashes_;
  text::NameMap<std::uint64_t> fingerprints_;
};

}  // namespace

std::vector<Test> find_tests(const ProjectOptions& options, source::Diagnostics& diagnostics) {
  return Finder(options, diagnostics).find();
}

}  // namespace sqlrun::postgres
