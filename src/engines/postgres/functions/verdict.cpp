#include "engines/postgres/functions/verdict.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engines/postgres/functions/tap.hpp"
#include "engines/postgres/functions/trace.hpp"
#include "engines/postgres/server/errors.hpp"
#include "engines/postgres/server/output.hpp"
#include "text/lines.hpp"

namespace sqlrun::postgres {
namespace {

constexpr std::size_t most_calls_shown = 50;

/// Null if the batch ended before that step.
const Cells* result_of(Step::Kind kind, const Batch& batch, const Reply& reply) {
  const auto at =
      static_cast<std::size_t>(std::ranges::find(batch.steps, kind, &Step::kind) - batch.steps.begin());
  return at < reply.results.size() ? &reply.results[at] : nullptr;
}

Step failed_step(const Batch& batch, const Reply& reply) {
  return reply.results.size() < batch.steps.size() ? batch.steps[reply.results.size()] : Step{};
}

/// A function of that name in the database, or in a helper, does not count.
bool file_lacks_function(const Batch& batch, const Reply& reply) {
  const Cells* before = result_of(Step::Kind::FindBefore, batch, reply);
  const Cells* after = result_of(Step::Kind::FindAfter, batch, reply);
  if (after == nullptr) return false;
  return after->empty() ||
         (before != nullptr && !before->empty() && before->front().text == after->front().text);
}

std::string_view refusal_of(const Step& step) {
  switch (step.statement == nullptr ? Statement::Kind::Other : step.statement->kind) {
    case Statement::Kind::TransactionControl:
      return "A file cannot begin, commit or roll back a transaction or savepoint: each test runs in one "
             "transaction, which is rolled back. Remove the statement.";
    case Statement::Kind::ClientCopy:
      return "A file cannot COPY from STDIN or to STDOUT. Write its rows with INSERT.";
    case Statement::Kind::PsqlCommand:
      return "A file cannot hold psql's backslash commands. Remove this one, and put shared code in a "
             "help_* file.";
    case Statement::Kind::Other:
      break;
  }
  return {};
}

std::string_view stage_of(const Step& step) {
  if (step.kind == Step::Kind::Prepare) return "While preparing schema test: ";
  if (step.kind == Step::Kind::CheckConstraints) return "While checking deferred constraints: ";
  return step.kind == Step::Kind::Load ? "While loading: " : "";
}

std::string describe(const Step& step, const ServerError& error) {
  if (const std::string_view refusal = refusal_of(step); !refusal.empty()) return std::string(refusal);
  return std::string(stage_of(step)) + message_of(error);
}

void add_trace(TestResult& result, const FunctionTest& test, const Step& step, const ServerError& error) {
  Trace trace = trace_error(test, step, error);
  // Endless recursion leaves thousands of calls. Only the innermost and the outermost are shown.
  if (trace.sites.size() > most_calls_shown) {
    trace.sites.erase(trace.sites.begin() + most_calls_shown - 1, trace.sites.end() - 1);
  }
  trace.elsewhere.resize(std::min(trace.elsewhere.size(), most_calls_shown));
  result.trace = std::move(trace.sites);
  for (const std::string& call : trace.elsewhere) result.message += "\nCONTEXT: " + call;
}

struct PgtapCounts {
  std::size_t planned = 0;
  std::size_t run = 0;
  std::size_t failed = 0;
};

PgtapCounts pgtap_counts(const Cells* row) {
  if (row == nullptr || row->empty()) return {};
  const auto count = [&](std::size_t at) -> std::size_t {
    return std::stoul(row->at(at).text.value_or("0"));
  };
  return {count(0), count(1), count(2)};
}

/// Why a function whose text has no failure does not pass all the same. Empty if it passes.
std::string shortfall(const FunctionTest& test, const Cells& returned, const TapVerdict& tap,
                      PgtapCounts pgtap) {
  const auto has = [&](Cell::Type type) { return std::ranges::count(returned, type, &Cell::type) > 0; };
  for (const Cell& cell : returned) {
    if (cell.type == Cell::Type::Boolean && cell.text != "t") {
      return fmt::format("The test function returned {}.", cell.text ? "false" : "NULL");
    }
  }
  if (pgtap.failed > 0) {
    return "A pgTAP assertion failed, and its text was not returned.\n"
           "HINT: Write RETURN NEXT before it, in a function that RETURNS SETOF text.";
  }
  const bool is_for_tap = returned.empty() || (has(Cell::Type::Text) && !has(Cell::Type::Boolean));
  const std::size_t run = is_for_tap ? tap.assertions : pgtap.run;
  if (pgtap.planned > 0 && pgtap.planned != run) {
    return fmt::format("Planned {} pgTAP test(s) but {} {}.", pgtap.planned, is_for_tap ? "returned" : "ran",
                       run);
  }
  const bool checks_by_raising = test.reached.raises && !test.returns_set;
  if (!is_for_tap || run > 0 || tap.outcome == Outcome::Skipped || checks_by_raising) return "";
  return "The test function returned no assertion.\n"
         "HINT: An assertion with a FROM clause runs once for each row, and so not at all for none. "
         "A function that only calls test.assert should return void.";
}

void judge_returned(TestResult& result, const FunctionTest& test, const Cells& returned, PgtapCounts pgtap) {
  std::vector<std::string_view> lines;
  for (const Cell& cell : returned) {
    if (cell.type == Cell::Type::Boolean || !cell.text) continue;
    for (const std::string_view line : text::lines_of(*cell.text)) lines.push_back(line);
  }
  for (const std::string_view line : lines) add_output_line(result.output, line);
  const TapVerdict tap = judge_tap(lines);
  const std::string lack = tap.outcome == Outcome::Failure ? "" : shortfall(test, returned, tap, pgtap);
  result.outcome = lack.empty() ? tap.outcome : Outcome::Failure;
  result.message = lack.empty() ? tap.message : lack;
}

}  // namespace

TestResult judge(const FunctionTest& test, const Batch& batch, const Reply& reply, Seconds timeout) {
  TestResult result{.test = test.listed.test, .output = reply.output};
  const Step step = failed_step(batch, reply);
  if (reply.ending != Ending::Finished) {
    result.message = why_cut_short(reply, timeout);
    add_trace(result, test, step, reply.error.value_or(ServerError{}));
    return result;
  }
  if (file_lacks_function(batch, reply)) {
    result.message = fmt::format(
        "The file does not define test.{}(). A test's function has its file's name, and no parameters.",
        test.function);
    result.trace = {definition_site(test)};
    return result;
  }
  if (const Cells* returned = result_of(Step::Kind::Call, batch, reply)) {
    judge_returned(result, test, *returned, pgtap_counts(result_of(Step::Kind::CountPgtap, batch, reply)));
  }
  if (result.outcome == Outcome::Failure) {
    result.trace = {definition_site(test)};
  } else if (reply.error) {
    result.outcome = outcome_of(*reply.error);
    result.message = describe(step, *reply.error);
    add_trace(result, test, step, *reply.error);
  }
  return result;
}

}  // namespace sqlrun::postgres
