#include "call.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <mutex>
#include <sstream>

#include "commands/guest.hpp"
#include "results/placeholders.hpp"
#include "run/thread.hpp"

namespace sqlrun::extension {
namespace {

using commands::ExitStatus;

/// Keeps all that a command says, as the extension may print nothing.
class Recorder final : public commands::Front {
 public:
  explicit Recorder(const std::atomic<bool>& stop) : stop_(stop) {}

  std::ostream& out() override { return out_; }
  std::ostream& err() override { return err_; }
  const std::atomic<bool>& stop_flag() override { return stop_; }
  bool has_one_destination() const override { return true; }
  void expect_parsing() override { is_parsed_ = true; }

  void log(const Diagnostic& diagnostic) override {
    const char* const level = diagnostic.severity == Diagnostic::Severity::Debug  ? "debug: "
                              : diagnostic.severity == Diagnostic::Severity::Note ? "info: "
                                                                                  : "warning: ";
    const std::scoped_lock lock(logging_);
    log_ += level + log_line(diagnostic) + '\n';
  }

  void take_results(std::span<const TestResult> results, std::span<const std::int64_t> ids) override {
    results_.clear();
    for (std::size_t i = 0; i < results.size(); ++i) results_.push_back({ids[i], results[i]});
  }

  Answer finish(ExitStatus status) && {
    if (stop_) status = ExitStatus::Interrupted;
    const std::string printed = std::move(out_).str();
    const std::string told = std::move(err_).str();
    // There is only one text to return, so remarks must not spoil one that a program is to read.
    const bool stands_alone =
        is_parsed_ && !printed.empty() && (status == ExitStatus::Passed || !results_.empty());
    const auto is_red = [](const results::StoredResult& row) { return failed(row.result); };
    if (status == ExitStatus::CouldNotRun && std::ranges::none_of(results_, is_red))
      results_.push_back({results::run_row_id, results::load_error(told)});
    const bool is_told_in_results = status != ExitStatus::CouldNotRun || results_.size() == 1;
    return {status, stands_alone && is_told_in_results ? printed : log_ + printed + told,
            std::move(results_)};
  }

 private:
  const std::atomic<bool>& stop_;
  std::ostringstream out_;
  std::ostringstream err_;
  std::mutex logging_;
  std::string log_;
  bool is_parsed_ = false;
  std::vector<results::StoredResult> results_;
};

/// The host's handlers then run on its own threads only, and a failed write cannot kill it. Workers inherit
/// this.
void block_signals_on_this_thread() {
  sigset_t blocked;
  sigfillset(&blocked);
  for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) sigdelset(&blocked, fault);
  pthread_sigmask(SIG_BLOCK, &blocked, nullptr);
}

bool is_in_node() { return dlsym(RTLD_DEFAULT, "node_module_register") != nullptr; }

}  // namespace

Answer answer(sqlite3* connection, std::span<const std::string> words, std::shared_ptr<db::Database> stored) {
  const commands::Guest guest{std::make_shared<db::Host>(connection), std::move(stored)};
  Recorder recorder(guest.host->interrupted());
  ExitStatus status = ExitStatus::CouldNotRun;
  {
    // On its own thread the command has a stack of known size, and leaves this one free to notice an
    // interrupt.
    const run::Thread command([&] {
      block_signals_on_this_thread();
      try {
        status =
            recorder.telling_errors([&] { return commands::carry_out_as_guest(words, guest, recorder); });
      } catch (const std::bad_alloc&) {
        status = ExitStatus::CouldNotRun;  // There was no memory left to say why.
      }
      guest.host->dismiss();
    });
    guest.host->serve();
  }
  Answer given = std::move(recorder).finish(status);
  // When a JavaScript function throws, better-sqlite3 leaves the exception pending, and swallows the next
  // error of SQLite's in its favour. So the exception must be pending now, and that next error must be this
  // call's. Otherwise a red run, or a later statement of the application's, would fail in silence.
  given.is_hidden = is_in_node() && guest.host->repeat_wordless_failure();
  return given;
}

}  // namespace sqlrun::extension
