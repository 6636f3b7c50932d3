#include <fmt/format.h>

#include <algorithm>

#include "db/library.hpp"
#include "framework/assertions/name_slips.hpp"
#include "framework/assertions/slips.hpp"
#include "framework/assertions/sure_passes.hpp"
#include "framework/bodies.hpp"
#include "framework/call.hpp"
#include "framework/diff/compare.hpp"
#include "framework/diff/display.hpp"

namespace sqlrun::framework {
namespace {

void fail_with_arguments(Call& call) {
  constexpr int named_parts = 10;
  std::string text;
  for (int part = 0; part < named_parts; ++part)
    text += db::to_text(call.value(fmt::format("Message{}", part)));
  for (const db::Value& part : call.extra_arguments()) text += db::to_text(part);
  throw exec::AssertionFailed(text.empty() ? "Fail was called." : text);
}

void assert_true(Call& call) {
  if (!warn_of_literal_beside_value(call, "Condition")) warn_of_check_as_message(call);
  warn_of_text_condition(call);
  warn_of_quantity_beside_number(call);
  const db::Value& condition = call.value("Condition");
  if (db::is_null(condition)) {
    const std::string note = note_of(call);
    throw exec::Aborted(note + (note.empty() ? "" : " ") +
                        "The condition is NULL, which is neither true nor false. Compare with IS, or use "
                        "AssertNull.");
  }
  if (!db::is_true(condition)) fail(call, "Expected a true condition but was: " + show_value(condition));
}

void assert_equals_within(Call& call, double tolerance) {
  warn_of_same_sides(call, Sides::Values);
  const db::Value& expected = call.value("Expected");
  const db::Value& actual = call.value("Actual");
  if (equal(expected, actual, tolerance)) return;
  const bool tolerated = tolerance > 0 && is_number(expected) && is_number(actual);
  fail(call, show_difference(expected, actual) +
                 (tolerated ? fmt::format(" (more than {} apart)", tolerance) : ""));
}

void assert_equals(Call& call) { assert_equals_within(call, tolerance_argument(call)); }
void assert_equals_string(Call& call) { assert_equals_within(call, 0); }

void assert_not_equals(Call& call) {
  warn_of_query_compared_as_text(call);
  warn_of_number_as_message(call, "Make one call for each value, or write Assert(abs(a - b) > tolerance)");
  warn_of_check_as_message(call);
  const db::Value& expected = call.value("Expected");
  const db::Value& actual = call.value("Actual");
  if (equal(expected, actual))
    fail(call,
         fmt::format("Expected anything but: {} but was: {}", show_value(expected), show_value(actual)));
}

// LIKE stops reading at a NUL, and would accept whatever follows. So each NUL becomes its symbol, U+2400.
std::string without_nul(std::string_view text) {
  std::string whole;
  for (const char c : text) whole += c == '\0' ? "\xE2\x90\x80" : std::string_view(&c, 1);
  return whole;
}

void assert_like(Call& call) {
  const std::string& pattern = text_argument(call, "ExpectedPattern");
  const std::size_t longest = call.connection().limit(db::Limit::LikePatternBytes);
  if (pattern.size() > longest)
    refuse_argument(call, "ExpectedPattern", fmt::format("at most {} bytes long", longest));
  const db::Value& actual = call.value("Actual");
  // SQL's LIKE operator is not used, because a pragma or a fake can change it.
  if (!db::is_null(actual) && db::matches_like(without_nul(pattern), without_nul(db::to_text(actual))))
    return;
  fail(call, fmt::format("Expected a value like: {} but was: {}", show_value(pattern), show_value(actual)));
}

void assert_null(Call& call) {
  warn_of_check_as_message(call);
  const db::Value& actual = call.value("Actual");
  if (!db::is_null(actual)) fail(call, show_difference(db::Null{}, actual));
}

void assert_not_null(Call& call) {
  if (!warn_of_literal_beside_value(call, "Actual")) {
    warn_of_check_as_message(call);
    warn_of_text_that_is_never_null(call);
    warn_of_answer_that_is_never_null(call);
  }
  if (db::is_null(call.value("Actual"))) fail(call, "Expected anything but: <NULL> but was: <NULL>");
}

}  // namespace

Bodies value_assertions() {
  return {{"Fail", fail_with_arguments},
          {"Assert", assert_true},
          {"AssertEquals", assert_equals},
          {"AssertEqualsString", assert_equals_string},
          {"AssertNotEquals", assert_not_equals},
          {"AssertLike", assert_like},
          {"AssertNull", assert_null},
          {"AssertNotNull", assert_not_null}};
}

}  // namespace sqlrun::framework
