#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "db/database.hpp"
#include "sqlrun/options.hpp"
#include "sqlrun/project.hpp"
#include "sqlrun/report.hpp"

namespace sqlrun::commands {

inline constexpr const char* settings_file = "sqlrun.toml";

enum class Color { Auto, Always, Never };

/// What the command line and sqlrun.toml ask for. An option that the command does not take keeps its default.
struct Settings {
  /// A command's PATH arguments are among the sources.
  ProjectOptions project;
  /// A command's NAME arguments are the names.
  Selection selection;
  RunOptions run;
  bool watch = false;
  /// List only parses the sources.
  bool declared = false;
  /// The libsqlite3 to run on. Empty: the one that sqlrun was built with.
  std::filesystem::path sqlite;

  /// The format of standard output. Empty for `--format none`.
  std::optional<Format> format = Format::Text;
  std::vector<std::filesystem::path> results;
  /// If it is set, results go there in place of the default file.
  std::shared_ptr<db::Database> results_in_memory;
  std::filesystem::path junit;
  std::filesystem::path html;

  bool coverage = false;
  std::filesystem::path lcov;
  std::filesystem::path cobertura;
  /// These two narrow what coverage and mutation look at.
  std::vector<std::string> only;
  std::vector<std::string> kinds;
  bool measures_coverage() const { return coverage || !lcov.empty() || !cobertura.empty(); }

  TextStyle::Detail detail = TextStyle::Detail::Normal;
  Color color = Color::Auto;
  /// Milder diagnostics do not reach the front.
  Diagnostic::Severity log_level = Diagnostic::Severity::Warning;

  std::filesystem::path out;
  std::optional<std::uint64_t> rows;
  std::optional<double> min_score;

  std::vector<std::string> accepted;  ///< Each is `MIGRATION:KIND`.
  std::string since;
  std::filesystem::path schema;
};

}  // namespace sqlrun::commands
