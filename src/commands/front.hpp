#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <ostream>
#include <span>
#include <string>
#include <string_view>

#include "sqlrun/diagnostic.hpp"
#include "sqlrun/result.hpp"

namespace sqlrun::commands {

enum class ExitStatus { Passed = 0, Failed = 1, CouldNotRun = 2, Interrupted = 130, Terminated = 143 };

/// What a command needs of whoever runs it, such as the sqlrun program. Apart from files, a command reaches
/// the outside only through its front. Only log() is ever called from another thread than the command's.
class Front {
 public:
  virtual ~Front() = default;

  /// For the command's result, which a program may parse.
  virtual std::ostream& out() = 0;
  /// For errors, and for remarks to a person.
  virtual std::ostream& err() = 0;
  /// A warning, note or debug line that --log-level lets through. Workers may call it at the same time.
  virtual void log(const Diagnostic& diagnostic) = 0;
  /// The front sets this flag to end a command early. Only a command that will watch it asks for it.
  virtual const std::atomic<bool>& stop_flag() = 0;

  /// While this is true the command ignores the stop flag, but has nothing to tidy up and may be killed.
  virtual void set_killable(bool /*killable*/) {}
  /// Replaces the line that shows how far the command has come. An empty line removes it.
  virtual void show_progress(std::string_view /*line*/) {}
  /// Whether out() and log() go to one place, such as a terminal, where saying a thing on both repeats it.
  virtual bool has_one_destination() const { return false; }
  /// Told that out() will get what a program reads, such as JSON or a list of names.
  virtual void expect_parsing() {}
  /// Told of the results that the command ends with, and of each one's Id in TestResult.
  virtual void take_results(std::span<const TestResult> /*results*/, std::span<const std::int64_t> /*ids*/) {}
  /// Whether `--color auto` means colour.
  virtual bool prefers_color() const { return false; }

  /// Writes a line to err(), safe for a terminal and without passwords.
  void tell(std::string_view message);
  /// Runs `work` and flushes out(). If either fails, tells why and returns CouldNotRun.
  ExitStatus telling_errors(const std::function<ExitStatus()>& work);

 protected:
  /// The diagnostic as one line without its severity, safe for a terminal.
  static std::string log_line(const Diagnostic& diagnostic);
};

/// `message` with `***` for the password of each URL and connection string in it.
std::string without_passwords(std::string_view message);

}  // namespace sqlrun::commands
