#include "engines/postgres/functions/tap.hpp"

#include <fmt/format.h>

#include <charconv>
#include <optional>

#include "engines/postgres/code/tokens.hpp"
#include "engines/postgres/server/output.hpp"
#include "text/lines.hpp"
#include "text/names.hpp"

namespace sqlrun::postgres {
namespace {

bool starts_with_word(std::string_view line, std::string_view word) {
  return text::has_prefix(line, word) &&
         (line.size() == word.size() || !is_word_character(line[word.size()]));
}

/// What follows "# TODO" or "# SKIP".
std::optional<std::string_view> tap_directive(std::string_view line, std::string_view name) {
  for (std::size_t at = line.find(" #"); at != std::string_view::npos; at = line.find(" #", at + 1)) {
    const std::string_view rest = text::without_indent(line.substr(at + 2));
    if (starts_with_word(rest, name)) return text::without_indent(rest.substr(name.size()));
  }
  return std::nullopt;
}

struct TapTally {
  std::optional<std::size_t> planned;
  std::size_t ran = 0;
  std::size_t skipped = 0;
  std::string skip_reason;
  std::string failures;
  bool skipped_by_plan = false;
  bool in_failure = false;

  void read(std::string_view whole_line) {
    const std::string_view line = text::without_indent(whole_line);
    const bool ok = starts_with_word(line, "ok");
    const bool not_ok = starts_with_word(line, "not ok");
    in_failure = (not_ok && !tap_directive(line, "todo")) || line.starts_with("Bail out!") ||
                 line.starts_with("# Looks like you planned") || (in_failure && line.starts_with('#'));
    if (in_failure) add_output_line(failures, line);

    const bool in_subtest = line.size() != whole_line.size();
    if (in_subtest) return;
    if (ok || not_ok) ++ran;
    if (std::size_t count = 0;
        line.starts_with("1..") &&
        std::from_chars(line.data() + 3, line.data() + line.size(), count).ec == std::errc()) {
      planned = count;
    }
    if (const auto reason = tap_directive(line, "skip"); reason && (ok || line.starts_with("1..0 "))) {
      skipped += ok ? 1 : 0;
      skipped_by_plan |= !ok;
      skip_reason = *reason;
    }
  }
};

}  // namespace

TapVerdict judge_tap(const std::vector<std::string_view>& lines) {
  TapTally tally;
  for (const std::string_view line : lines) tally.read(line);
  if (!tally.failures.empty()) {
    tally.failures.pop_back();
    return {Outcome::Failure, tally.failures};
  }
  if (tally.planned && *tally.planned != tally.ran) {
    return {Outcome::Failure, fmt::format("Planned {} pgTAP test(s) but ran {}.", *tally.planned, tally.ran)};
  }
  const bool skips_all = tally.ran > 0 ? tally.skipped == tally.ran : tally.skipped_by_plan;
  return {skips_all ? Outcome::Skipped : Outcome::Success, skips_all ? tally.skip_reason : "", tally.ran};
}

}  // namespace sqlrun::postgres
