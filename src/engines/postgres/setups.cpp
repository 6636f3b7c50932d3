#include "engines/postgres/setups.hpp"

#include <algorithm>
#include <filesystem>
#include <set>
#include <string>
#include <tuple>
#include <utility>

namespace sqlrun::postgres {
namespace {

using Scripts = std::vector<const Candidate*>;

bool sets_up(const Candidate& setup, const Candidate& script) {
  const std::filesystem::path folder = std::filesystem::path(setup.file->path()).parent_path();
  const std::filesystem::path path = script.file->path();
  return std::ranges::mismatch(folder, path).in1 == folder.end() && setup.file->path() < script.file->path();
}

/// pg_prove takes the sources as they are given, and a folder's files by the bytes of their paths.
Scripts in_pg_proves_order(const std::vector<Candidate>& candidates) {
  Scripts scripts;
  for (const Candidate& candidate : candidates) {
    if (candidate.role == Role::Script) scripts.push_back(&candidate);
  }
  std::ranges::sort(scripts, [](const Candidate* one, const Candidate* other) {
    return std::tie(one->origin, one->file->path()) < std::tie(other->origin, other->file->path());
  });
  return scripts;
}

class SetupFinder {
 public:
  explicit SetupFinder(const std::vector<Candidate>& candidates) {
    for (const Candidate& candidate : candidates) {
      if (candidate.is_setup) named_setups_.push_back(&candidate);
    }
    std::ranges::sort(named_setups_, {}, [](const Candidate* setup) { return setup->file->path(); });
  }

  std::map<const Candidate*, Scripts> find(const Scripts& scripts) && {
    for (const Candidate* script : scripts) {
      setups_[script] = in_order(needs_of(*script));
      for (const std::string& name : script->outline.committed.objects) last_to_commit_[name] = script;
      earlier_.push_back(script);
    }
    return std::move(setups_);
  }

 private:
  using Needs = std::set<const Candidate*>;

  Needs needs_of(const Candidate& script) const {
    Needs needs;
    for (const Candidate* setup : named_setups_) {
      if (sets_up(*setup, script)) needs.insert(setup);
    }
    for (const auto& [name, creator] : last_to_commit_) {
      if (script.outline.named.contains(name) && !script.outline.created.contains(name)) add(creator, needs);
    }
    // Without these, the script would find an object as it first was, though another has altered or dropped
    // it.
    for (const Candidate* other : earlier_) {
      const auto is_changed = [&](const Candidate* creator) {
        return have_one_in_common(other->outline.committed.changed, creator->outline.committed.objects);
      };
      if (std::ranges::any_of(needs, is_changed)) add(other, needs);
    }
    needs.erase(&script);
    return needs;
  }

  void add(const Candidate* earlier, Needs& needs) const {
    needs.insert(earlier);
    needs.insert(setups_.at(earlier).begin(), setups_.at(earlier).end());
  }

  Scripts in_order(Needs needs) const {
    Scripts ordered;
    for (const Scripts* scripts : {&named_setups_, &earlier_}) {
      for (const Candidate* script : *scripts) {
        if (needs.erase(script) > 0) ordered.push_back(script);
      }
    }
    return ordered;
  }

  Scripts named_setups_;
  Scripts earlier_;
  std::map<std::string, const Candidate*> last_to_commit_;
  std::map<const Candidate*, Scripts> setups_;
};

}  // namespace

std::map<const Candidate*, std::vector<const Candidate*>> find_setups(
    const std::vector<Candidate>& candidates) {
  return SetupFinder(candidates).find(in_pg_proves_order(candidates));
}

}  // namespace sqlrun::postgres
