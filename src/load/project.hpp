#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "db/catalog.hpp"
#include "db/image.hpp"
#include "fixture/helpers.hpp"
#include "load/history.hpp"
#include "source/diagnostic.hpp"
#include "sqlrun/options.hpp"

namespace sqlrun::load {

struct Suite;

/// Calls `job` with each index below `count`, in any order and on any threads, and returns when all are done.
using ForEach = std::function<void(std::size_t count, const std::function<void(std::size_t)>& job)>;

/// Finds, reads and parses the sources, and runs nothing. Throws sqlrun::Error with the errors of all files.
Scripts read_sources(const ProjectOptions& options);

/// What becomes of the declarations that `Install` stored in the database.
enum class Installed { Load, Ignore };

/// Loaded sources: the base database, and the procedures with their generated helpers. Never changes, so any
/// number of threads may use it.
class LoadedProject {
 public:
  /// Throws sqlrun::Error with all the load errors. Files are read and parsed through `for_each`, if given.
  explicit LoadedProject(const ProjectOptions& options, const ForEach& for_each = {});
  /// From scripts that are already parsed; `options.sources` is not used.
  LoadedProject(const ProjectOptions& options, Scripts scripts, Installed installed = Installed::Load);
  ~LoadedProject();

  const Scripts& scripts() const;
  /// Whether the file's text came from the database, and not from its path.
  bool is_installed(const source::File& file) const;
  /// The warnings and notes of the load. `options.on_diagnostic` has heard of them already.
  const std::vector<Diagnostic>& warnings() const;
  const db::Image& base() const;
  /// The file that it started from, if any.
  const std::string& database_file() const;
  const History& history() const;
  /// Of the base database, read when first asked for.
  const db::Catalog& catalog() const;
  const exec::Program& program() const;
  const Suite& suite() const;
  const fixture::Context& fixture_context() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sqlrun::load
