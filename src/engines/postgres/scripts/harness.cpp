#include "engines/postgres/scripts/harness.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <utility>

#include "engines/postgres/code/tokens.hpp"
#include "engines/postgres/server/output.hpp"
#include "text/lines.hpp"
#include "text/names.hpp"

namespace sqlrun::postgres {
namespace {

/// The one version that pg_prove lets a script declare.
constexpr std::size_t declared_version = 13;

bool ends_word(std::string_view line, std::size_t at) {
  return at == line.size() || !is_word_character(line[at]) || static_cast<unsigned char>(line[at]) >= 0x80;
}

bool has_word(std::string_view line, std::string_view word) {
  return line.starts_with(word) && ends_word(line, word.size());
}

/// Takes a number, and the space around it, off the front.
std::optional<std::size_t> take_number(std::string_view& text) {
  text = text::without_indent(text);
  std::size_t number = std::numeric_limits<std::size_t>::max();
  const char* end = std::from_chars(text.data(), text.data() + text.size(), number).ptr;
  if (end == text.data()) return std::nullopt;
  text = text::without_indent(text.substr(static_cast<std::size_t>(end - text.data())));
  return number;
}

/// Only the first # that is not escaped can start a directive.
bool is_todo(std::string_view description) {
  for (std::size_t at = 0; at < description.size(); at += description[at] == '\\' ? 2 : 1) {
    if (description[at] != '#') continue;
    const std::string_view directive = text::without_indent(description.substr(at + 1));
    return text::has_prefix(directive, "todo") && ends_word(directive, 4);
  }
  return false;
}

/// What follows "# SKIP" in a plan.
std::optional<std::string_view> skip_reason_of(std::string_view tail) {
  if (!tail.starts_with('#')) return std::nullopt;
  tail = text::without_indent(tail.substr(1));
  if (!text::has_prefix(tail, "skip")) return std::nullopt;
  return text::without_indent(tail.substr(std::min(tail.find(' '), tail.size())));
}

}  // namespace

void Harness::read(std::string_view output) {
  for (std::size_t end = output.find('\n'); end != std::string_view::npos; end = output.find('\n')) {
    read_line(std::exchange(partial_line_, {}).append(output.substr(0, end)));
    output.remove_prefix(end + 1);
  }
  partial_line_ += output;
}

Harness::Verdict Harness::finish(bool reached_end) && {
  if (!partial_line_.empty()) read_line(partial_line_);
  std::string& message = verdict_.message;
  if (reached_end && !has_bailed_out_) {
    if (!planned_) {
      add_output_line(
          message,
          "The script printed no plan. Start it with SELECT plan(N), or end it with SELECT * FROM finish().");
    } else if (*planned_ != ran_) {
      add_output_line(message, fmt::format("Planned {} pgTAP test(s) but ran {}.", *planned_, ran_));
    }
  }
  if (!message.empty()) {
    message.pop_back();
    verdict_.outcome = Outcome::Failure;
  } else if (reached_end && (ran_ == 0 || !skip_reason_.empty())) {
    return {Outcome::Skipped, skip_reason_.empty() ? "The script planned no test." : skip_reason_};
  }
  return std::move(verdict_);
}

void Harness::read_line(std::string_view line) {
  if (has_bailed_out_) return;
  if (line.starts_with('#')) {
    if (in_failure_ && !line.starts_with("# Looks like you")) add_output_line(verdict_.message, line);
    return;
  }
  in_failure_ = false;
  const std::string_view unindented = text::without_indent(line);
  if (has_word(line, "ok") || has_word(line, "not ok")) {
    read_test(line, line[0] == 'o');
  } else if (unindented.starts_with("Bail out!")) {
    has_bailed_out_ = true;
    report(unindented);
  } else if (has_version_ && line.starts_with("pragma ")) {
    is_strict_ = line.find("+strict") != std::string_view::npos ||
                 (is_strict_ && line.find("-strict") == std::string_view::npos);
  } else if (!read_plan(line) && !read_version(line)) {
    if (is_strict_) report(fmt::format("This line is not TAP: {}", line));
    if (unindented.starts_with("# Subtest")) subtest_.clear();
    const bool is_in_subtest =
        !subtest_.empty() || unindented.starts_with("# Subtest") || has_word(unindented, "not ok");
    if (is_in_subtest && unindented != line && !has_word(unindented, "ok")) add_output_line(subtest_, line);
  }
}

void Harness::read_test(std::string_view line, bool says_ok) {
  std::string_view description = line.substr(line.find("ok") + 2);
  const std::optional<std::size_t> number = take_number(description);
  ++ran_;
  if (std::exchange(has_late_plan_, false)) report("A test follows the plan, which must be first or last.");
  // One test that is missed puts all the later ones out of order.
  if (number && *number != ran_ && !std::exchange(is_out_of_order_, true)) {
    report(fmt::format(
        "Test {} came where test {} was due. An assertion's text was dropped or repeated before: {}", *number,
        ran_, line));
  }
  const std::string subtest = std::exchange(subtest_, {});
  if (says_ok || is_todo(description) || (number && planned_todo_.contains(*number))) return;
  report(line);
  for (const std::string_view inner : text::lines_of(subtest)) add_output_line(verdict_.message, inner);
  in_failure_ = true;
}

bool Harness::read_plan(std::string_view line) {
  if (!line.starts_with("1..") || line.substr(3).starts_with(' ')) return false;
  std::string_view tail = line.substr(3);
  const std::optional<std::size_t> count = take_number(tail);
  if (!count) return false;
  const std::optional<std::string_view> reason = skip_reason_of(tail);
  std::set<std::size_t> todo;
  if (!has_version_ && tail.starts_with("todo ")) {
    for (std::string_view rest = tail.substr(4); const auto number = take_number(rest);) todo.insert(*number);
  }
  if (!tail.empty() && (has_version_ ? !reason : *count != 0 && todo.empty())) return false;
  if (planned_) {
    report(fmt::format("A script may have only one plan, and this is its second: {}", line));
    return true;
  }
  planned_ = count;
  planned_todo_ = std::move(todo);
  skip_reason_ = reason.value_or("");
  has_late_plan_ = ran_ > 0;
  return true;
}

bool Harness::read_version(std::string_view line) {
  constexpr std::string_view words = "TAP version ";
  if (!text::has_prefix(line, words)) return false;
  std::string_view tail = line.substr(words.size());
  const std::optional<std::size_t> version = take_number(tail);
  if (!version || !tail.empty()) return false;
  if (std::exchange(has_version_, true) || planned_ || ran_ > 0 || version != declared_version) {
    report(fmt::format("Only TAP version {} can be declared, before the plan and the tests: {}",
                       declared_version, line));
  }
  return true;
}

void Harness::report(std::string_view line) {
  std::vector<CallSite> sites = locate_();
  add_output_line(verdict_.message, sites.empty()
                                        ? std::string(line)
                                        : fmt::format("{}:{}: {}", sites[0].file, sites[0].line, line));
  if (!std::exchange(verdict_.blames_a_line, true)) verdict_.trace = std::move(sites);
}

}  // namespace sqlrun::postgres
