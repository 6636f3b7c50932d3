#pragma once

#include <filesystem>
#include <span>
#include <string_view>
#include <vector>

#include "commands/settings.hpp"

// Where results and reports go. None may destroy a file of the user's, and no earlier one may be left to pass
// for this run's.

namespace sqlrun::commands {

struct ReportFile {
  std::filesystem::path path;
  Format format;
};

/// The files of --junit and --html.
std::vector<ReportFile> report_files(const Settings& settings);

/// Those, and the files of --lcov and --cobertura.
std::vector<std::filesystem::path> report_paths(const Settings& settings);

/// The files of --results; else the database, if sqlrun is installed in it; else the default, or none if
/// results are kept in memory.
std::vector<std::filesystem::path> results_files(const Settings& settings);

/// Throws sqlrun::Error unless a report may go to `file`: it is absent, empty or an earlier report, and is
/// not meant for a source, a database or another report. A refusal first withdraws all report_paths().
void check_output_path(const std::filesystem::path& file, const Settings& settings);

/// Throws sqlrun::Error if `file` is a source, or part of a database in which sqlrun is not installed.
void check_results_path(const std::filesystem::path& file, const Settings& settings);

/// Checks the path of a report that is written later, and empties the file, so that an earlier report is not
/// taken for the new one. Does nothing for an empty path.
void reserve_output(const std::filesystem::path& file, const Settings& settings);

/// Makes each earlier report among `files` say `reason` as its one error, or empties it if its format cannot.
/// Touches no other file, and never throws sqlrun::Error: the caller has a failure of its own to tell.
void withdraw_reports(std::span<const std::filesystem::path> files, std::string_view reason);

/// The same for the runs stored in results files.
void withdraw_results(std::span<const std::filesystem::path> files, std::string_view reason);

/// Removes each earlier report among `files`, but for those at report_paths().
void remove_superseded_reports(std::span<const std::filesystem::path> files, const Settings& settings);

}  // namespace sqlrun::commands
