#include "run/selection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "run/name_finder.hpp"
#include "source/diagnostic.hpp"
#include "text/names.hpp"

namespace sqlrun::run {
namespace {

std::vector<TestId> tests_named(const std::vector<ListedTest>& tests, const std::vector<std::string>& names) {
  constexpr std::size_t most_explained = 10;
  const NameFinder finder(tests);
  std::vector<TestId> chosen;
  std::vector<std::string> complaints;
  std::size_t unmatched = 0;
  for (const std::string& name : names) {
    const std::vector<TestId> found = finder.find(name);
    chosen.insert(chosen.end(), found.begin(), found.end());
    if (found.empty() && ++unmatched <= most_explained) complaints.push_back(finder.explain_no_match(name));
  }
  if (unmatched > most_explained) {
    complaints.push_back(fmt::format("{} more names match no test.", unmatched - most_explained));
  }
  if (unmatched > 0) throw Error(text::join(complaints, "\n"));
  std::ranges::sort(chosen);
  chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
  return chosen;
}

bool has_any_tag(const TestCase& test, const std::vector<std::string>& tags) {
  return std::ranges::find_first_of(test.tags, tags, text::same_name) != test.tags.end();
}

std::vector<std::string> complaints_about_tags(const std::vector<ListedTest>& tests,
                                               const std::vector<std::string>& wanted) {
  if (wanted.empty()) return {};
  text::NameSet known;
  for (const ListedTest& listed : tests) known.insert(listed.test.tags.begin(), listed.test.tags.end());
  std::vector<std::string> complaints;
  for (const std::string& tag : wanted) {
    if (known.contains(tag)) continue;
    complaints.push_back(fmt::format("No test has the tag '{}'.{}", tag,
                                     text::did_you_mean(tag, {known.begin(), known.end()})));
  }
  return complaints;
}

void keep_by_tags(const std::vector<ListedTest>& tests, const Selection& selection,
                  std::vector<TestId>& chosen, const DiagnosticListener& listener) {
  const std::size_t before = chosen.size();
  std::erase_if(chosen, [&](TestId id) {
    const TestCase& test = tests[id].test;
    return has_any_tag(test, selection.excluded_tags) ||
           (!selection.tags.empty() && !has_any_tag(test, selection.tags));
  });
  const std::vector<std::string> complaints = complaints_about_tags(tests, selection.tags);
  if (chosen.empty() && !complaints.empty()) throw Error(text::join(complaints, "\n"));
  if (chosen.empty()) {
    throw Error(fmt::format("No test found: --tag and --exclude-tag leave none of the {} test(s).", before));
  }
  for (const std::string& complaint : complaints)
    source::tell(listener, source::Severity::Warning, complaint);
}

}  // namespace

std::vector<TestId> select(const std::vector<ListedTest>& tests, const Selection& selection,
                           const DiagnosticListener& listener) {
  if (tests.empty()) {
    throw Error(
        "No test found. A test is a procedure whose name starts with 'test', in tests/ or in the sources "
        "that you name. `sqlrun Init` writes a first one. On PostgreSQL, a test is a pgTAP script, or a "
        "function in a file named test_*.");
  }
  std::vector<TestId> chosen;
  if (selection.names.empty()) {
    chosen.resize(tests.size());
    std::iota(chosen.begin(), chosen.end(), 0);
  } else {
    chosen = tests_named(tests, selection.names);
  }
  keep_by_tags(tests, selection, chosen, listener);
  return take_shard(chosen, selection.shard, selection.shards);
}

std::vector<TestId> take_shard(std::span<const TestId> tests, unsigned shard, unsigned shards) {
  if (shard < 1 || shard > shards) {
    throw Error(fmt::format("There is no shard {}/{}: shards count from 1.", shard, shards));
  }
  // Rounding up puts the empty shards, if there are any, after the first.
  const auto end_of = [&](std::size_t part) { return (tests.size() * part + shards - 1) / shards; };
  const auto part = tests.subspan(end_of(shard - 1), end_of(shard) - end_of(shard - 1));
  return {part.begin(), part.end()};
}

}  // namespace sqlrun::run
