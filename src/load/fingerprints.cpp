#include "load/fingerprints.hpp"

#include <set>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "exec/call_paths.hpp"
#include "framework/snapshots/snapshot_file.hpp"
#include "framework/snapshots/snapshot_paths.hpp"
#include "invariant/plan.hpp"
#include "lang/walk.hpp"
#include "text/hash.hpp"

namespace sqlrun::load {
namespace {

using Routines = std::vector<const exec::Routine*>;

/// What each procedure of the sources calls, worked out once however many classes share it.
class Callees {
 public:
  explicit Callees(const exec::Program& program) : program_(program) {}

  void add_those_of(const exec::Routine& caller, Routines& callees) const {
    const lang::Procedure& procedure = caller.procedure();
    lang::for_each_statement(procedure.body, [&](const lang::Statement& statement) {
      exec::for_each_callee(statement, &procedure, program_, [&](const exec::Routine& callee) {
        if (callee.origin() == exec::Routine::Origin::Source) callees.push_back(&callee);
      });
    });
  }

  /// `hash`, continued over the procedures that are `waiting` and all that they call.
  std::uint64_t hash_from(Routines waiting, std::string_view test_class, std::uint64_t hash) {
    std::unordered_set<const exec::Routine*> seen;
    while (!waiting.empty()) {
      const exec::Routine* routine = waiting.back();
      waiting.pop_back();
      if (routine == nullptr || routine->origin() != exec::Routine::Origin::Source) continue;
      if (!seen.insert(routine).second) continue;
      const auto [known, is_new] = callees_.try_emplace(routine);
      if (is_new) add_those_of(*routine, known->second);
      waiting.insert(waiting.end(), known->second.begin(), known->second.end());
      if (!is_part_of(test_class, routine->procedure()))
        hash = text::stable_hash(routine->procedure().span.text(), hash);
    }
    return hash;
  }

 private:
  /// These are in the fingerprint already.
  static bool is_part_of(std::string_view test_class, const lang::Procedure& procedure) {
    return procedure.kind == lang::Procedure::Kind::Defined &&
           (!procedure.name.qualifier.empty() || exec::belongs_to_a_class(procedure.name.name)) &&
           text::same_name(exec::class_of(procedure), test_class);
  }

  const exec::Program& program_;
  std::unordered_map<const exec::Routine*, Routines> callees_;
};

}  // namespace

void add_callees_to_fingerprints(const exec::Program& program, Suite& suite) {
  Callees callees(program);
  std::unordered_map<const TestClass*, Routines> called;
  const exec::Routine* previous = nullptr;
  for (const Test& test : suite.tests) {
    if (std::exchange(previous, test.routine) == test.routine) continue;  // Another case of the same test.
    Routines& of_class = called[test.test_class];
    callees.add_those_of(*test.routine, of_class);
    if (test.invariant) {
      for (const invariant::Subject& subject : test.invariant->subjects) of_class.push_back(subject.routine);
    }
    if (test.fixture != nullptr)
      of_class.insert(of_class.end(), test.fixture->steps.begin(), test.fixture->steps.end());
  }
  for (TestClass& test_class : suite.classes) {
    const auto found = called.find(&test_class);
    if (found == called.end()) continue;
    Routines& routines = found->second;
    routines.push_back(test_class.setup);
    routines.insert(routines.end(), test_class.cleanups.begin(), test_class.cleanups.end());
    test_class.fingerprint = callees.hash_from(std::move(routines), test_class.name, test_class.fingerprint);
  }
}

void add_snapshots_to_fingerprints(Suite& suite) {
  std::set<std::filesystem::path> folders;
  const std::string* previous = nullptr;
  for (const Test& test : suite.tests) {
    if (previous == nullptr || *previous != test.id.file)
      folders.insert(framework::snapshot_folder(test.id.file));
    previous = &test.id.file;
  }
  text::NameMap<std::uint64_t> hashes;
  for (const std::filesystem::path& folder : folders) {
    for (const std::filesystem::path& path : framework::snapshots_in(folder)) {
      if (const std::optional<framework::SnapshotSummary> summary = framework::summary_of_snapshot(path))
        hashes[summary->owner.test_class] += summary->hash;
    }
  }
  for (TestClass& test_class : suite.classes) {
    if (const auto found = hashes.find(test_class.name); found != hashes.end())
      test_class.fingerprint ^= found->second;
  }
}

}  // namespace sqlrun::load
