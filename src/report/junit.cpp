#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <pugixml.hpp>
#include <utility>

#include "report/explanation.hpp"
#include "report/formats.hpp"
#include "report/remarks.hpp"
#include "report/tally.hpp"
#include "results/spelling.hpp"
#include "run/warnings.hpp"
#include "text/names.hpp"
#include "text/unicode.hpp"

namespace sqlrun::report {
namespace {

/// libxml2, which many readers use, refuses a document with a text of more than 10 MB.
constexpr std::size_t longest_xml_text = 5'000'000;

struct StringWriter : pugi::xml_writer {
  std::string text;
  void write(const void* data, std::size_t size) override {
    text.append(static_cast<const char*>(data), size);
  }
};

std::string host_name() {
  std::array<char, 256> name{};
  if (gethostname(name.data(), name.size() - 1) != 0 || name[0] == '\0') return "localhost";
  return text::visible(name.data(), text::Lines::Escape);
}

std::string xml_seconds(std::chrono::microseconds duration) {
  const auto thousandths = (duration.count() + 500) / 1000;
  if (thousandths == 0) return "0.000";
  return fmt::format("{}.{:03}", thousandths / 1000, thousandths % 1000);
}

/// JUnit's XML schema does not allow a blank name.
std::string xml_name(std::string_view name) {
  if (name.find_first_not_of(' ') == std::string_view::npos) return text::bracket_name(name);
  const bool is_plain = std::ranges::all_of(name, [](char c) { return c >= ' ' && c <= '~'; });
  return is_plain ? std::string(name) : text::visible(name, text::Lines::Escape);
}

void set_attribute(pugi::xml_node node, const char* name, const std::string& value) {
  node.append_attribute(name).set_value(value.c_str());
}

void set_text(pugi::xml_node node, std::string text) {
  if (text.size() > longest_xml_text) {
    text = clipped(std::move(text), longest_xml_text) + "\n(cut here: TestResult has the rest)\n";
  }
  if (!text.empty()) node.text().set(text.c_str());
}

void add_verdict(pugi::xml_node test_case, const TestResult& result) {
  if (result.outcome == Outcome::Success) return;
  if (result.outcome == Outcome::Skipped) {
    return set_attribute(test_case.append_child("skipped"), "message", headline(result));
  }
  const pugi::xml_node verdict =
      test_case.append_child(result.outcome == Outcome::Failure ? "failure" : "error");
  set_attribute(verdict, "type", results::outcome_name(result.outcome));
  set_attribute(verdict, "message", headline(result));
  std::string body;
  for (const ExplainedLine& line : explain(result)) body.append(line.text).append("\n");
  set_text(verdict, std::move(body));
}

void add_cases(pugi::xml_node suite, const ClassResults& members, std::string warnings) {
  const std::string class_name = xml_name(members.name);
  std::string output;
  for (const TestResult* result : members.results) {
    const pugi::xml_node test_case = suite.append_child("testcase");
    set_attribute(test_case, "classname", class_name);
    set_attribute(test_case, "name", xml_name(result->test.name));
    set_attribute(test_case, "time", xml_seconds(result->duration));
    add_verdict(test_case, *result);
    if (!result->output.empty() && output.size() <= longest_xml_text) {
      output += shown_name(result->test) + '\n' + text::visible(result->output);
    }
    for (const Remark& remark : remarks_on(*result))
      warnings += shown_name(result->test) + ' ' + remark.text();
  }
  set_text(suite.append_child("system-out"), std::move(output));
  set_text(suite.append_child("system-err"), std::move(warnings));
}

void set_totals(pugi::xml_node suite, const Tally& total) {
  set_attribute(suite, "tests", std::to_string(total.tests));
  set_attribute(suite, "failures", std::to_string(total.failed));
  set_attribute(suite, "errors", std::to_string(total.errored));
  set_attribute(suite, "skipped", std::to_string(total.skipped));
  set_attribute(suite, "time", xml_seconds(total.duration));
}

}  // namespace

std::string junit_report(Results results, Warnings warnings, std::string_view sqlite) {
  StringWriter writer;
  writer.text = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n";
  const std::string host = host_name();
  const auto run_started = tally(results).started.value_or(std::chrono::system_clock::now());
  std::size_t id = 0;
  // The schemas have no place for text outside a suite, so the first one holds the run's own warnings.
  std::string about_run;
  for (const Remark& remark : remarks_on_run(results, warnings)) about_run += remark.text();
  std::vector<ClassResults> classes = by_class(results);
  if (classes.empty() && !about_run.empty()) classes.push_back({.name = run::own_class});
  for (const ClassResults& members : classes) {
    // Each class gets its own document, as a tree takes several times the memory of its text.
    pugi::xml_document document;
    pugi::xml_node suite = document.append_child("testsuite");
    set_attribute(suite, "id", std::to_string(++id));
    set_attribute(suite, "name", xml_name(members.name));
    set_attribute(suite, "package", "sqlrun");
    set_attribute(suite, "hostname", host);
    const std::string started = results::utc_time(members.tally.started.value_or(run_started), 'T');
    set_attribute(suite, "timestamp", started.substr(0, started.find('.')));
    set_totals(suite, members.tally);
    pugi::xml_node properties = suite.append_child("properties");
    if (!sqlite.empty()) {
      const pugi::xml_node property = properties.append_child("property");
      set_attribute(property, "name", "sqlite");
      set_attribute(property, "value", xml_name(sqlite));
    }
    add_cases(suite, members, std::exchange(about_run, {}));
    suite.print(writer, "  ", pugi::format_default, pugi::encoding_utf8, 1);
  }
  return std::move(writer.text) + "</testsuites>\n";
}

}  // namespace sqlrun::report
