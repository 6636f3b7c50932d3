#include <fmt/format.h>

#include <algorithm>
#include <any>
#include <filesystem>

#include "exec/arguments.hpp"
#include "exec/written_names.hpp"
#include "framework/assertions/slips.hpp"
#include "framework/bodies.hpp"
#include "framework/snapshots/exact_rows.hpp"
#include "framework/snapshots/row_text.hpp"
#include "framework/snapshots/test_snapshots.hpp"
#include "source/diagnostic.hpp"

namespace sqlrun::framework {
namespace {

TestSnapshots& snapshots_of_test(Call& call) {
  auto* snapshots = std::any_cast<TestSnapshots>(&call.state().snapshots);
  if (snapshots == nullptr) {
    throw exec::Aborted(
        "AssertSnapshot cannot be used in an invariant, whose rows change with every step, nor in a fixture, "
        "which tests share. Move it into an ordinary test.");
  }
  if (!snapshots->has_a_folder()) {
    throw exec::Aborted(
        "This test was read from a pipe or from standard input, so there is no folder for its snapshots. "
        "Name "
        "its file instead.");
  }
  return *snapshots;
}

std::optional<std::string> snapshot_name(const Call& call) {
  if (!call.given("Name")) return std::nullopt;
  // A case's parameter or a loop's counter makes a good name.
  if (const auto* number = std::get_if<std::int64_t>(&call.value("Name"))) return std::to_string(*number);
  return name_argument(call, "Name");
}

std::string advice_to_update(const TestSnapshots& snapshots) {
  return snapshots.mode() == TestSnapshots::Mode::Installed
             ? "run this test from its source file with --update-snapshots; an installed test writes nothing."
             : "run with --update-snapshots.";
}

[[noreturn]] void stop_at_damage(Call& call, const std::string& path, const Diagnostic& damage) {
  const int line = std::max(damage.place.line, 1);
  throw exec::Aborted(fmt::format("The snapshot {}:{} cannot be read: {}. Restore the file, or {}", path,
                                  line, damage.message, advice_to_update(snapshots_of_test(call))));
}

/// None if they are the same.
std::optional<ShownRows> difference_from(const db::Rows& stored, const db::Rows& actual, bool ordered) {
  if (stored.columns == actual.columns) return exact_difference(stored, actual, ordered);
  return ShownRows{.text = fmt::format("Expected the columns: {}\n             but was: {}",
                                       heading_text(stored.columns), heading_text(actual.columns))};
}

// The names at its top count too: they decide whether a later run may remove it.
bool is_up_to_date(const TestSnapshots::Taken& snapshot, const db::Rows& actual, bool ordered) {
  try {
    const Snapshot stored = read_snapshot(snapshot.path);
    return same_heading(stored.owner, snapshot.owner) && !difference_from(stored.rows, actual, ordered);
  } catch (const source::DiagnosedError&) {
    return false;
  }
}

void compare_with_file(Call& call, const std::string& path, const db::Rows& actual, bool ordered) {
  const std::string advice = advice_to_update(snapshots_of_test(call));
  std::error_code ignored;
  if (std::filesystem::status(path, ignored).type() == std::filesystem::file_type::not_found) {
    fail(call, fmt::format("There is no snapshot {}.\n{}\nIf these rows are right, {}", path,
                           list_rows(actual, actual.size()), advice));
  }
  db::Rows stored;
  try {
    stored = read_snapshot(path).rows;
  } catch (const source::DiagnosedError& error) {
    stop_at_damage(call, path, error.errors().front());
  }
  call.row_allowance().take(stored.cells);
  std::optional<ShownRows> shown = difference_from(stored, actual, ordered);
  if (!shown) return;
  fail(call,
       fmt::format("The rows differ from the snapshot {}.\n{}\nIf the change is right, {}", path, shown->text,
                   advice),
       shown->diff.columns.empty() ? std::nullopt : std::optional(std::move(shown->diff)));
}

void assert_snapshot(Call& call) {
  snapshots_of_test(call);
  const std::optional<std::string> name = snapshot_name(call);
  const bool ordered = flag_argument(call, "Ordered");
  exec::TableArgument table = call.table("TableName");
  const std::string label = table.label;
  warn_of_number_as_message(call, "Pass an option by name, as in Ordered => 1");
  if (table.name) warn_of_object_as_message(call, label, "Make one call for each table");
  if (table.name) warn_of_filter_as_message(call, table);
  const bool is_named = table.name.has_value();
  db::Rows actual = exec::read_rows(call, std::move(table));
  if (!is_named) {
    exec::restore_written_names(actual.columns,
                                exec::as_query(call.argument("TableName")->value.text()).value_or(""));
  }
  if (actual.columns.empty())
    throw exec::Mistake(fmt::format("{} is no query, so it has no rows to check. Add RETURNING.", label));
  if (!ordered) actual = sorted_exactly(std::move(actual));

  TestSnapshots& snapshots = snapshots_of_test(call);
  TestSnapshots::Taken* snapshot = snapshots.take(name);
  if (snapshot == nullptr) {
    throw exec::Aborted(fmt::format("This test already has a snapshot named '{}'. Give each its own Name.",
                                    name.value_or("")));
  }
  if (snapshots.mode() != TestSnapshots::Mode::Update) {
    compare_with_file(call, snapshot->path, actual, ordered);
  } else if (!is_up_to_date(*snapshot, actual, ordered)) {
    snapshot->new_text = snapshot_text(snapshot->owner, actual);
  }
}

}  // namespace

Bodies snapshot_assertion() { return {{"AssertSnapshot", assert_snapshot}}; }

}  // namespace sqlrun::framework
