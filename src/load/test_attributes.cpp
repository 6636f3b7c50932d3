#include "load/test_attributes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "load/invariant_plan.hpp"
#include "sql/name.hpp"

namespace sqlrun::load {
namespace {

constexpr std::size_t most_cases = 100000;

enum class Takes { Nothing, Anything, Text, OptionalText, Names, Seconds, Count, Kinds };

struct KnownAttribute {
  std::string_view name;
  Takes takes;
  std::string_view example;
};

constexpr KnownAttribute known_attributes[] = {
    {"fixture", Takes::Anything, "fixture=(table_a, table_b)"},
    {"empty_database", Takes::Nothing, "empty_database"},
    {"before", Takes::Text, "before='0042'"},
    {"seed_rows", Takes::Nothing, "seed_rows"},
    {"skip", Takes::OptionalText, "skip='why'"},
    {"no_transaction", Takes::Nothing, "no_transaction"},
    {"cases", Takes::Anything, "cases=((1, 'a'), (2, 'b'))"},
    {"tags", Takes::Names, "tags=(slow, api)"},
    {"timeout", Takes::Seconds, "timeout=2.5"},
    {"invariant", Takes::Anything, "invariant=(table_a, procedure_b)"},
    {"steps", Takes::Kinds, "steps=(insert, update, delete, replace)"},
    {"runs", Takes::Count, "runs=500"},
};

const KnownAttribute* known_attribute(std::string_view name) {
  const auto* found = std::find_if(std::begin(known_attributes), std::end(known_attributes),
                                   [&](const KnownAttribute& known) { return known.name == name; });
  return found == std::end(known_attributes) ? nullptr : found;
}

std::optional<double> seconds_in(const lang::AttributeValue& value) {
  const std::string_view text = value.span.text();
  double seconds = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), seconds);
  const bool valid = error == std::errc() && end == text.end() && seconds > 0 && std::isfinite(seconds);
  return valid ? std::optional(seconds) : std::nullopt;
}

bool has_form(const std::optional<lang::AttributeValue>& value, Takes takes) {
  if (!value) return takes == Takes::Nothing || takes == Takes::OptionalText;
  if (takes == Takes::Names) {
    return std::none_of(value->items.begin(), value->items.end(),
                        [](const auto& item) { return item.is_list; });
  }
  if (takes == Takes::Count) return runs_in(*value).has_value();
  if (takes == Takes::Kinds) return step_kinds_in(*value).has_value();
  if (takes == Takes::Seconds) return seconds_in(*value).has_value();
  return takes == Takes::Anything ||
         ((takes == Takes::Text || takes == Takes::OptionalText) && !value->is_list);
}

bool reads_as_off(const lang::AttributeValue& value) {
  return text::NameSet{"0", "false", "no", "off"}.contains(value.span.text());
}

std::vector<std::vector<db::Value>> rows_of_table(const std::string& written, db::Connection& base) {
  const sql::Name table = exec::resolve_table_name(base, written);
  std::vector<std::vector<db::Value>> rows;
  base.for_each_row(fmt::format("SELECT * FROM {} LIMIT {}", table.quoted(), most_cases + 1), {},
                    [&](std::span<db::Value> row) { rows.emplace_back(row.begin(), row.end()); });
  return rows;
}

}  // namespace

bool is_test_attribute(std::string_view name) { return known_attribute(name) != nullptr; }

void check_attributes(const std::vector<const lang::Attribute*>& attributes,
                      source::Diagnostics& diagnostics) {
  text::NameMap<const lang::Attribute*> seen;
  for (const lang::Attribute* attribute : attributes) {
    const KnownAttribute* known = known_attribute(attribute->name);
    if (known == nullptr) {
      std::vector<std::string> names;
      for (const KnownAttribute& each : known_attributes) names.emplace_back(each.name);
      diagnostics.error(
          attribute->span, "unknown attribute " + attribute->name,
          "a test or class takes " + text::join(names) + "." + text::did_you_mean(attribute->name, names));
    } else if (!has_form(attribute->value, known->takes)) {
      diagnostics.error(attribute->span, fmt::format("wrong value for {}", known->name),
                        fmt::format("write [[{}]]", known->example));
    } else if (const auto [earlier, added] =
                   seen.emplace(known->name == "empty_database" ? "fixture" : known->name, attribute);
               !added) {
      diagnostics.error(attribute->span,
                        fmt::format("{} clashes with {} at {}", attribute->name, earlier->second->name,
                                    earlier->second->span.place()),
                        "keep one of them");
    } else if (known->name == "skip" && attribute->value && reads_as_off(*attribute->value)) {
      diagnostics.warning(source::line_of(attribute->span),
                          fmt::format("{} is taken as the reason to skip", attribute->value->span.text()),
                          "To run the test, remove the attribute. To skip it, write skip='why'.");
    }
  }
  const auto start = seen.find("fixture");
  if (seen.contains("before") && start != seen.end() && start->second->name == "empty_database")
    diagnostics.error(start->second->span, "empty_database clashes with before", "keep one of them");
}

const lang::Attribute* TestAttributes::find(std::string_view name) const {
  if (const lang::Attribute* own = lang::find_attribute(test_.attributes, name)) return own;
  const auto found = std::find_if(class_.attributes.begin(), class_.attributes.end(),
                                  [&](const lang::Attribute* attribute) { return attribute->name == name; });
  return found == class_.attributes.end() ? nullptr : *found;
}

const lang::Attribute* TestAttributes::starting_point() const {
  if (const lang::Attribute* own = lang::find_attribute(test_.attributes, "empty_database")) return own;
  const lang::Attribute* fixture = find("fixture");
  return fixture != nullptr ? fixture : find("empty_database");
}

const lang::Attribute* TestAttributes::before() const {
  return lang::find_attribute(test_.attributes, "empty_database") != nullptr ? nullptr : find("before");
}

void TestAttributes::apply_plain(Test& test) const {
  test.no_transaction = find("no_transaction") != nullptr;
  if (const lang::Attribute* skip = find("skip"))
    test.skip = skip->value ? skip->value->text() : "no reason given";
  if (const lang::Attribute* timeout = find("timeout"); timeout != nullptr && timeout->value) {
    if (const std::optional<double> seconds = seconds_in(*timeout->value)) test.timeout.emplace(*seconds);
  }
  if (const lang::Attribute* tags = find("tags"); tags != nullptr && tags->value) {
    for (const lang::AttributeValue& tag : tags->value->as_list()) test.id.tags.push_back(tag.text());
  }
}

std::optional<std::vector<std::vector<db::Value>>> case_rows(const lang::AttributeValue& cases,
                                                             exec::Session& base,
                                                             source::Diagnostics& diagnostics) {
  std::vector<std::vector<db::Value>> rows;
  lang::Span place = cases.span;
  try {
    if (!cases.is_list) rows = rows_of_table(cases.text(), base.connection());
    for (const lang::AttributeValue& row : cases.items) {
      rows.emplace_back();
      for (const lang::AttributeValue& value : row.as_list())
        rows.back().push_back(base.evaluate_constant(place = value.span));
    }
  } catch (const exec::Stop& error) {
    diagnostics.error(place, error.what(), "a case's values are SQL expressions; text goes in single quotes");
    return std::nullopt;
  } catch (const db::SqlError& error) {
    const std::string nearest =
        text::did_you_mean(cases.text(), db::Catalog(base.connection()).table_names());
    diagnostics.error(place, error.what(),
                      "cases takes rows, or a table or view of the base database." + nearest);
    return std::nullopt;
  }
  if (rows.size() <= most_cases) return rows;
  diagnostics.error(cases.span, "one test has more than 100,000 cases, which is the limit",
                    "loop over the rows with a cursor, or compare them with AssertEqualsTable");
  return std::nullopt;
}

}  // namespace sqlrun::load
