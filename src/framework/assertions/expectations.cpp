#include <limits>

#include "framework/assertions/slips.hpp"
#include "framework/bodies.hpp"
#include "framework/call.hpp"

namespace sqlrun::framework {
namespace {

// A second call throws Aborted. A Mistake could be taken for the error that the first call expects.
void set_expectation(Call& call, exec::Expectation expectation) {
  std::optional<exec::Expectation>& current = call.state().expectation;
  if (current && current->error_expected) {
    throw exec::Aborted(
        "ExpectException was already called, and nothing has raised since. A test takes one; to expect "
        "several errors, put EXPECT ERROR before each statement.");
  }
  expectation.note = note_of(call);
  expectation.set_at = call.trace();
  current = std::move(expectation);
}

std::optional<int> expected_code(const Call& call) {
  if (!call.given("ExpectedErrorNumber")) return std::nullopt;
  const auto* code = std::get_if<std::int64_t>(&call.value("ExpectedErrorNumber"));
  if (code == nullptr || *code < 1 || *code > std::numeric_limits<int>::max())
    refuse_argument(call, "ExpectedErrorNumber", "one of SQLite's error codes");
  return static_cast<int>(*code);
}

void expect_exception(Call& call) {
  warn_of_pattern_as_message(call);
  set_expectation(call, {.message = text_option(call, "ExpectedMessage"),
                         .pattern = text_option(call, "ExpectedMessagePattern"),
                         .code = expected_code(call)});
}

void expect_no_exception(Call& call) { set_expectation(call, {.error_expected = false}); }

}  // namespace

Bodies expectations() {
  return {{"ExpectException", expect_exception}, {"ExpectNoException", expect_no_exception}};
}

}  // namespace sqlrun::framework
