#include "engines/postgres/candidates.hpp"

#include <algorithm>
#include <filesystem>
#include <memory>
#include <set>
#include <string>
#include <utility>

#include "engines/postgres/engine.hpp"
#include "engines/postgres/functions/suite.hpp"
#include "layout/discovery.hpp"
#include "layout/migration.hpp"
#include "source/reader.hpp"
#include "text/names.hpp"

namespace sqlrun::postgres {
namespace {

using Path = std::filesystem::path;
using Paths = std::vector<Path>;

/// Its number is all zeros, which is how a suite has pg_prove run a file first.
bool is_named_as_setup(const Path& path) {
  const std::string name = path.filename();
  return name.starts_with('0') && name.find_first_not_of('0') == name.find_first_not_of("0123456789");
}

/// A test file that is named outright still needs the helpers and setup scripts that lie beside it.
Paths neighbours_of(const Paths& sources) {
  std::set<Path> folders;
  std::set<Path> folders_of_functions;
  for (const Path& source : sources) {
    if (!std::filesystem::is_regular_file(source)) continue;
    folders.insert(source.parent_path());
    if (is_named_as_test(source)) folders_of_functions.insert(source.parent_path());
  }
  Paths neighbours;
  for (const Path& folder : folders) {
    std::error_code unreadable;
    for (const auto& entry : std::filesystem::directory_iterator(folder.empty() ? "." : folder, unreadable)) {
      const Path& path = entry.path();
      const bool is_wanted =
          is_named_as_setup(path) || (is_named_as_helper(path) && folders_of_functions.contains(folder));
      if (is_wanted && std::ranges::count(file_endings, text::fold(path.extension().string())) > 0) {
        neighbours.push_back(folder / path.filename());
      }
    }
  }
  return neighbours;
}

bool defines_test(const Candidate& candidate) {
  return candidate.definitions && test_routine(*candidate.definitions) != nullptr;
}

/// What the files have between them.
struct Company {
  bool has_test_function = false;
  /// One of them includes a file whose name is not known until it runs.
  bool has_unknown_part = false;
};

Role role_of(const Candidate& candidate, Company company) {
  const Outline& outline = candidate.outline;
  const bool is_helper = is_named_as_helper(candidate.file->path());
  // A test function's file and its helpers may plan, but they leave the rest to sqlrun.
  if (!outline.needs_psql && !outline.finishes &&
      (defines_test(candidate) || (is_helper && company.has_test_function)))
    return is_helper ? Role::Helper : Role::Function;
  // A file that only asserts gets its plan unseen, or fails for want of one. Left out, it could hide a
  // failure.
  const bool asserts_by_itself =
      outline.asserts && (!company.has_unknown_part || outline.has_unknown_include);
  // What scripts include to plan, or to finish, is no test. A whole script is one even if another includes
  // it.
  const bool is_script = candidate.is_included ? outline.plans && outline.finishes
                                               : outline.plans || outline.finishes || asserts_by_itself;
  if (is_script) return Role::Script;
  if (is_helper) return Role::Helper;
  if (candidate.is_included) return Role::Part;
  return candidate.definitions ? Role::Function : Role::Unused;
}

void assign_roles(std::vector<Candidate>& candidates) {
  std::set<std::string> included;
  Company company;
  for (const Candidate& candidate : candidates) {
    company.has_test_function |= is_named_as_test(candidate.file->path()) && !candidate.outline.needs_psql &&
                                 !candidate.outline.finishes;
    company.has_unknown_part |= candidate.outline.has_unknown_include;
    for (const source::FilePtr& file : candidate.outline.includes)
      included.insert(source::identity_of(file->path()));
  }
  for (Candidate& candidate : candidates) {
    const std::string& path = candidate.file->path();
    // Files that only include each other must not all pass for parts.
    candidate.is_included = !included.empty() && included.contains(source::identity_of(path)) &&
                            !candidate.outline.includes_itself;
    candidate.role = role_of(candidate, company);
    candidate.is_setup = candidate.role == Role::Script && !candidate.is_included &&
                         !candidate.outline.committed.objects.empty() && is_named_as_setup(path);
    if (candidate.is_neighbour && candidate.role != Role::Helper) candidate.role = Role::Part;
  }
}

std::vector<Candidate> read_sources(Paths sources, const ProjectOptions& options, const Variables& variables,
                                    source::Diagnostics& diagnostics) {
  const std::size_t given = sources.size();
  const Paths neighbours = neighbours_of(sources);
  sources.insert(sources.end(), neighbours.begin(), neighbours.end());
  const layout::Search search{.endings = {file_endings.begin(), file_endings.end()},
                              .is_for_sqlite = false,
                              .exclude = options.exclude,
                              .may_hold_migrations = false};
  std::vector<Candidate> candidates;
  for (const layout::FoundFile& found : layout::find_files(sources, diagnostics, search)) {
    try {
      Candidate candidate{.file = source::read_file(found.path, diagnostics),
                          .origin = found.origin,
                          .is_named = std::filesystem::is_regular_file(sources[found.origin]),
                          .is_neighbour = found.origin >= given};
      candidate.outline = outline_of(*candidate.file, variables);
      if (is_named_as_test(found.path) || is_named_as_helper(found.path)) {
        candidate.definitions = std::make_shared<const Script>(layout::up_part(candidate.file, diagnostics));
      }
      candidates.push_back(std::move(candidate));
    } catch (const source::DiagnosedError& error) {
      diagnostics.add(error.errors().front());
    }
  }
  assign_roles(candidates);
  return candidates;
}

}  // namespace

std::vector<Candidate> read_candidates(const ProjectOptions& options, const Variables& variables,
                                       source::Diagnostics& diagnostics) {
  if (!options.sources.empty()) return read_sources(options.sources, options, variables, diagnostics);
  Paths folders;
  for (const auto* folder : {"tests", "test", "t", "supabase/tests"}) {
    if (std::filesystem::is_directory(folder)) folders.emplace_back(folder);
  }
  source::Diagnostics held;
  std::vector<Candidate> candidates = read_sources(folders, options, variables, held);
  const auto is_test = [](const Candidate& file) {
    return file.role == Role::Script || file.role == Role::Function;
  };
  if (held.empty() && std::ranges::none_of(candidates, is_test))
    return read_sources({"."}, options, variables, diagnostics);
  diagnostics.add_all(held);
  return candidates;
}

}  // namespace sqlrun::postgres
