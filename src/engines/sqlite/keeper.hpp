#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "db/connection.hpp"
#include "load/project.hpp"
#include "sqlrun/result.hpp"

namespace sqlrun::sqlite {

/// The folder of `--keep`, as one worker uses it. Each test has names of its own there, so workers never
/// meet. It knows its files by their application_id, and neither replaces nor removes any other.
class Keeper {
 public:
  Keeper(std::filesystem::path folder, const load::LoadedProject& project);

  /// Removes what was kept of this test before.
  void remove(const TestCase& test);
  /// Saves the connection's databases as it sees them, and leaves it as it was. Returns the lines that name
  /// the files, or that say why there are none.
  std::string keep(const TestCase& test, db::Connection& connection);

 private:
  std::string save(db::Connection& copy, const std::string& stem, const std::string& part);
  bool is_input(const std::filesystem::path& file) const;

  std::filesystem::path folder_;
  std::vector<std::filesystem::path> inputs_;  ///< An earlier run's file may be this one's `--db`.
  const db::Host* host_;                       ///< Or it may be open in the host, if there is one.
  std::multimap<std::string, std::filesystem::path> files_by_stem_;
};

}  // namespace sqlrun::sqlite
