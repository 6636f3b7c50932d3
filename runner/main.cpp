#include <fmt/format.h>

#include <iostream>

#include "commands/options/invocation.hpp"
#include "commands/watcher.hpp"
#include "db/forwarding/choice.hpp"
#include "platform/system.hpp"
#include "signals.hpp"
#include "terminal.hpp"

namespace sqlrun::runner {
namespace {

using commands::ExitStatus;

void enter_folders(const commands::Words& words) {
  for (const std::string& folder : words.folders) {
    std::error_code error;
    std::filesystem::current_path(folder, error);
    if (!error) continue;
    db::use_library({});
    commands::give_up_on_folder(words, fmt::format("-C: cannot enter '{}': {}.", folder, error.message()));
  }
}

/// Earlier results must be replaced even if the library is refused, and that takes the system's SQLite.
void choose_sqlite(commands::Invocation& invocation) {
  try {
    db::use_library(invocation.settings.sqlite);
  } catch (const Error& refusal) {
    if (invocation.settings.sqlite.empty()) throw;
    invocation.mistakes.emplace_back(refusal.what());
    db::use_library({});
  }
}

// Each round reads sqlrun.toml afresh. Only a signal or a closed standard output ends it.
ExitStatus keep_watching(const commands::Words& words, Terminal& terminal) {
  const std::atomic<bool>& stop = terminal.stop_flag();
  while (!stop) {
    const commands::Invocation invocation = commands::interpret(words);
    const commands::Watcher watcher(invocation.settings);
    terminal.telling_errors([&] { return commands::carry_out(invocation, terminal); });
    if (!terminal.out() || stop) break;
    terminal.tell("\nWatching for changes. Ctrl-C ends it.");
    watcher.wait(stop);
  }
  return ExitStatus::CouldNotRun;
}

ExitStatus dispatch(const std::vector<std::string>& arguments, Terminal& terminal) {
  const commands::Words words = commands::split_command_line(arguments);
  if (words.version) {
    enter_folders(words);
    db::use_library(commands::sqlite_asked_for(words));
  }
  if (const auto help = commands::help_asked_for(words)) {
    terminal.out() << *help;
    return ExitStatus::Passed;
  }
  enter_folders(words);
  commands::Invocation invocation = commands::interpret(words);
  choose_sqlite(invocation);
  if (invocation.settings.watch && invocation.mistakes.empty()) return keep_watching(words, terminal);
  return commands::carry_out(invocation, terminal);
}

}  // namespace
}  // namespace sqlrun::runner

int main(int argc, char** argv) {
  using namespace sqlrun::runner;
  sqlrun::platform::tune_allocator();
  std::ios::sync_with_stdio(false);
  survive_failed_writes();
  Terminal terminal;
  const auto status = terminal.telling_errors([&] { return dispatch({argv + 1, argv + argc}, terminal); });
  return static_cast<int>(caught_signal().value_or(status));
}
