#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "framework/snapshots/snapshot_file.hpp"
#include "sqlrun/result.hpp"

namespace sqlrun::framework {

/// The snapshots of one attempt at a test, as kept in its state. New text waits here until the test has
/// passed, so neither a test that fails later nor an attempt that is started again leaves a file.
class TestSnapshots {
 public:
  enum class Mode {
    Compare,
    Update,
    Installed,  ///< Compare. The test may be older than the file whose path it has, so it never updates.
  };

  struct Taken {
    SnapshotOwner owner;
    std::filesystem::path path;
    std::optional<std::string> new_text;
  };

  /// The test must outlive this.
  TestSnapshots(const TestCase& test, Mode mode) : test_(&test), mode_(mode) {}

  Mode mode() const { return mode_; }
  bool has_a_folder() const;
  /// The snapshot of this name, or the next unnamed one. Null if the name has been used.
  Taken* take(const std::optional<std::string>& name);
  /// Writes the new texts, and lists all that were taken. Throws sqlrun::Error.
  std::vector<SnapshotFile> finish() const;

 private:
  const TestCase* test_;
  Mode mode_;
  std::int64_t unnamed_ = 0;
  std::vector<Taken> taken_;
};

}  // namespace sqlrun::framework
