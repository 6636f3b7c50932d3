#pragma once

#include <string_view>

#include "commands/command.hpp"
#include "commands/output_paths.hpp"
#include "report/formats.hpp"

// What a command shows of a run: its results and its progress.

namespace sqlrun::commands {

/// Writes the results to the front's output in the format asked for, if any.
void print_results(const report::Run& run, const Settings& settings, Front& front);

/// Shows progress unless --quiet was given, and removes it when destroyed.
struct ProgressLine {
  const Settings& settings;
  Front& front;

  ~ProgressLine() { show(""); }
  void show(std::string_view line) const {
    if (settings.detail != TextStyle::Detail::Quiet) front.show_progress(line);
  }
};

}  // namespace sqlrun::commands
