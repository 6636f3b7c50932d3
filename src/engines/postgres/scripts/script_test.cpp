#include "engines/postgres/scripts/script_test.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "engines/postgres/code/context.hpp"
#include "engines/postgres/psql/interpreter.hpp"
#include "engines/postgres/scripts/harness.hpp"
#include "engines/postgres/server/errors.hpp"
#include "engines/postgres/server/output.hpp"
#include "text/lines.hpp"
#include "text/names.hpp"

namespace sqlrun::postgres {
namespace {

constexpr std::size_t most_frames_shown = 10;

std::string with_context(const ServerError& error) {
  std::string message = message_of(error);
  std::vector<Frame> frames = frames_of(error.context);
  std::erase_if(frames, [](const Frame& frame) { return frame.name.empty(); });
  frames.resize(std::min(frames.size(), most_frames_shown));
  for (const Frame& frame : frames) message += "\nCONTEXT: " + frame.shown();
  return message;
}

/// A report shows all that a failed test printed, where the lines that matter would be lost among hundreds of
/// passes.
std::string without_results(std::string_view output, std::string_view message) {
  const std::vector<std::string_view> lines = text::lines_of(message);
  const std::set<std::string_view> told(lines.begin(), lines.end());
  std::string rest;
  for (const std::string_view line : text::lines_of(output)) {
    const std::string_view start = text::without_indent(line);
    if (!start.starts_with("ok ") && !start.starts_with("not ok ") && !told.contains(line))
      add_output_line(rest, line);
  }
  return rest;
}

/// One run of a script.
class ScriptRun {
 public:
  ScriptRun(const ScriptTest& test, Session& session, Turn turn, Seconds timeout)
      : test_(test),
        session_(session),
        turn_(turn),
        timeout_(timeout),
        link_(session.connection(), session.watch_test(turn, timeout)),
        harness_([this] { return sites(); }),
        interpreter_(link_, session.survey(), test.variables,
                     {.out = [this](std::string_view text) { print(text); },
                      .err = [this](std::string_view text) { keep(text); }}) {}

  Attempt run() && {
    const std::optional<Stop> stop = interpret();
    Harness::Verdict verdict = std::move(harness_).finish(!stop);
    keep(unended_);
    TestResult& result = attempt_.result;
    result.test = test_.listed.test;
    result.outcome = stop ? stop->outcome : verdict.outcome;
    result.message = std::move(verdict.message);
    result.trace = stop ? sites() : std::move(verdict.trace);
    if (stop) result.message += (result.message.empty() ? "" : "\nThen the script stopped: ") + stop->message;
    if (stop || verdict.blames_a_line) result.output = without_results(result.output, result.message);
    return std::move(attempt_);
  }

 private:
  /// Why the script did not reach its end.
  struct Stop {
    Outcome outcome = Outcome::Error;
    std::string message;
  };

  std::optional<Stop> interpret() {
    std::optional<Stop> stop;
    try {
      link_.insist(text::join(opening_statements(turn_, session_.survey(), timeout_, test_.isolation), "; "));
      for (const source::FilePtr& setup : test_.setups) run_setup(setup);
      interpreter_.run(test_.file);
    } catch (const ScriptError& stopped) {
      attempt_.blames_others = blames_others(stopped.error);
      stop = {outcome_of(stopped.error), with_context(stopped.error)};
    } catch (const Refusal& refusal) {
      stop = {Outcome::Error, refusal.message};
    } catch (CutShort& cut) {
      attempt_.ending = cut.reply.ending;
      session_.abandon(cut.reply);
      keep(cut.reply.output);
      return Stop{Outcome::Error, why_cut_short(cut.reply, timeout_)};
    }
    session_.undo();
    session_.clean_up(interpreter_.habits());
    return stop;
  }

  void run_setup(const source::FilePtr& setup) {
    is_listening_ = false;
    try {
      interpreter_.run(setup);
    } catch (const ScriptError&) {
      // That is the setup script's own result. Under pg_prove too, the others get what it had committed.
    }
    interpreter_.start_again();
    is_listening_ = true;
  }

  std::vector<CallSite> sites() const {
    return test_.file->path().empty() ? std::vector<CallSite>() : interpreter_.sites();
  }

  void print(std::string_view text) {
    if (!is_listening_) return;
    harness_.read(text);
    unended_ += text;
    const std::size_t ended = unended_.rfind('\n') + 1;
    keep(std::string_view(unended_).substr(0, ended));
    unended_.erase(0, ended);
  }

  void keep(std::string_view lines) {
    if (!is_listening_) return;
    for (const std::string_view line : text::lines_of(lines)) add_output_line(attempt_.result.output, line);
  }

  const ScriptTest& test_;
  Session& session_;
  Turn turn_;
  Seconds timeout_;
  Link link_;
  Harness harness_;
  Interpreter interpreter_;
  /// Output whose line has not ended yet.
  std::string unended_;
  bool is_listening_ = true;
  Attempt attempt_;
};

}  // namespace

bool can_share(const ScriptTest& test, const Survey& survey) {
  // Those with a setup script would only wait for each other to create the same names.
  return test.setups.empty() && can_share(test.habits, survey);
}

Attempt run_in_turn(const ScriptTest& test, Session& session, Turn turn, Seconds timeout) {
  return ScriptRun(test, session, turn, timeout).run();
}

}  // namespace sqlrun::postgres
