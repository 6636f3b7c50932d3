#pragma once

#include <map>
#include <variant>

#include "engines/sqlite/sandbox.hpp"
#include "engines/sqlite/stages.hpp"

namespace sqlrun::sqlite {

/// What coverage and mutation add to a worker.
struct Instruments {
  exec::Observer* observer = nullptr;
  /// Changes the database that tests start from, once any fixture is built.
  std::function<db::Image(const db::Image&, const load::Fixture*)> vary;
  /// Run each test's setup even where it could be shared, so that the observer sees all that a test uses.
  bool share_nothing = false;
  /// Nobody will read why a test failed, so an invariant need not shrink its steps.
  bool outcome_only = false;
};

/// How much of a test's work a checkpoint already holds. Tests with equal starts can share that checkpoint.
struct Start {
  const load::Fixture* fixture = nullptr;
  const exec::Routine* setup = nullptr;
  /// The text of the test's opening: its first statements, which only make test doubles.
  std::string opening;
  std::size_t opening_statements = 0;

  auto operator<=>(const Start&) const = default;  // NOLINT(modernize-use-nullptr): it misreads <=>.
};

/// One worker's checkpoints. It builds each when a test first needs it, and keeps a limited number, so what
/// it returns is valid only until the same function is called again.
class Checkpoints {
 public:
  Checkpoints(const load::LoadedProject& project, const RunOptions& options)
      : project_(project), options_(options) {}

  const Instruments& instruments() const { return instruments_; }
  /// Drops all that the old instruments had a part in. Built fixtures are kept.
  void use(Instruments instruments);

  /// The test's fixture, or else the base database, as the instruments vary it; or why the fixture failed.
  const std::variant<Checkpoint, Verdict>& after_fixture(const load::Test& test);

  /// The most of this test's work that other tests might share.
  Start furthest_start(const load::Test& test) const;
  /// Undoing a change of schema makes SQLite parse all of it again, so a start that makes one is worth a
  /// checkpoint. It gets one if it comes again before another start is noted.
  void note_costly(Start start) { last_costly_ = std::move(start); }
  /// The checkpoint at `start`, which is built from `fixture`. Null if it is not worth having, or if reaching
  /// it fails, prints, or could turn out differently for another test.
  const Checkpoint* after_opening(const load::Test& test, const Start& start, const Checkpoint& fixture);

 private:
  using Fixtures = std::map<const load::Fixture*, std::variant<Checkpoint, Verdict>>;

  const std::variant<Checkpoint, Verdict>& built_fixture(const load::Test& test);
  std::optional<Checkpoint> build_opening(const load::Test& test, const Start& start,
                                          const Checkpoint& fixture);

  const load::LoadedProject& project_;
  const RunOptions& options_;
  Instruments instruments_;
  Fixtures fixtures_;
  Fixtures varied_;
  std::map<Start, std::optional<Checkpoint>> openings_;  ///< None: that start cannot be shared.
  std::optional<Start> last_costly_;
};

}  // namespace sqlrun::sqlite
