#include "engines/postgres/setups.hpp"

#include <algorithm>
#include <filesystem>
#include <set>
#include <string>

namespace sqlrun::postgres {
namespace {

bool sets_up(const Candidate& setup, const Candidate& script) {
  const std::filesystem::path folder = std::filesystem::path(setup.file->path()).parent_path();
  const std::filesystem::path path = script.file->path();
  return std::ranges::mismatch(folder, path).in1 == folder.end() &&
         (!script.is_setup || setup.file->path() < script.file->path());
}

}  // namespace

std::map<const Candidate*, std::vector<const Candidate*>> find_setups(
    const std::vector<Candidate>& candidates) {
  std::vector<const Candidate*> named_setups;
  for (const Candidate& candidate : candidates) {
    if (candidate.is_setup) named_setups.push_back(&candidate);
  }
  std::ranges::sort(named_setups, {}, [](const Candidate* setup) { return setup->file->path(); });

  std::map<const Candidate*, std::vector<const Candidate*>> setups;
  std::map<std::string, const Candidate*> last_to_commit;
  for (const Candidate& script : candidates) {
    if (script.role != Role::Script) continue;
    // The order of these pointers is that of the candidates.
    std::set<const Candidate*> needed;
    for (const auto& [name, earlier] : last_to_commit) {
      if (!script.outline.named.contains(name) || script.outline.created.contains(name)) continue;
      needed.insert(earlier);
      needed.insert(setups.at(earlier).begin(), setups.at(earlier).end());
    }
    std::vector<const Candidate*>& own = setups[&script];
    for (const Candidate* setup : named_setups) {
      if (needed.erase(setup) > 0 || sets_up(*setup, script)) own.push_back(setup);
    }
    own.insert(own.end(), needed.begin(), needed.end());
    for (const std::string& name : script.outline.committed) last_to_commit[name] = &script;
  }
  return setups;
}

}  // namespace sqlrun::postgres
