#include "results/json.hpp"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "results/failure.hpp"
#include "results/spelling.hpp"
#include "run/name_finder.hpp"
#include "run/warnings.hpp"
#include "text/unicode.hpp"

namespace sqlrun::results {
namespace {

using Json = nlohmann::ordered_json;

/// In the order of TableDiff::Side.
constexpr std::array<std::string_view, 3> side_names{"expected", "actual", "both"};

/// In the order of Diagnostic::Severity.
constexpr std::array<std::string_view, 4> severity_names{"debug", "note", "warning", "error"};

using Severity = Diagnostic::Severity;

std::string valid_utf8(std::string_view text) {
  std::string valid;
  while (!text.empty()) {
    const auto [code, length] = text::first_character(text);
    const std::string_view bytes = text.substr(0, length);
    valid += code ? bytes : text::visible(bytes);
    text.remove_prefix(length);
  }
  return valid;
}

std::string one_line(const Json& value) { return value.dump(-1, ' ', true); }

Json strings_json(const std::vector<std::string>& strings) {
  Json array = Json::array();
  for (const std::string& string : strings) array.push_back(valid_utf8(string));
  return array;
}

Json trace_json(const std::vector<CallSite>& trace) {
  Json array = Json::array();
  for (const CallSite& site : trace) {
    array.push_back({{"procedure", valid_utf8(site.procedure)},
                     {"file", valid_utf8(site.file)},
                     {"line", site.line},
                     {"source", valid_utf8(site.source_line)}});
  }
  return array;
}

Json row_json(const TableDiff::Row& row) {
  Json cells = Json::array();
  Json differs = Json::array();
  for (const TableDiff::Cell& cell : row.cells) {
    if (cell.differs) differs.push_back(cells.size());
    cells.push_back(valid_utf8(cell.text));
  }
  return {
      {"side", side_names.at(static_cast<std::size_t>(row.side))}, {"cells", cells}, {"differs", differs}};
}

Json diff_json(const TableDiff& diff) {
  Json rows = Json::array();
  for (const TableDiff::Row& row : diff.rows) rows.push_back(row_json(row));
  return {{"columns", strings_json(diff.columns)}, {"rows", rows}};
}

Json warnings_json(std::span<const Diagnostic> warnings, Severity severity) {
  Json array = Json::array();
  for (const Diagnostic& warning : warnings) {
    if (warning.severity != severity) continue;
    array.push_back({{"file", valid_utf8(warning.place.file)},
                     {"line", warning.place.line},
                     {"message", valid_utf8(warning.message)},
                     {"hint", valid_utf8(warning.hint)}});
  }
  return array;
}

void put_warnings(Json& object, std::span<const Diagnostic> warnings) {
  object["warnings"] = warnings_json(warnings, Severity::Warning);
  object["notes"] = warnings_json(warnings, Severity::Note);
}

Json findings_json(const std::vector<Finding>& findings) {
  Json array = Json::array();
  for (const Finding& finding : findings) {
    array.push_back({{"kind", valid_utf8(finding.kind)},
                     {"object", valid_utf8(finding.object)},
                     {"file", valid_utf8(finding.file)},
                     {"line", finding.line},
                     {"message", valid_utf8(finding.message)},
                     {"severity", severity_names.at(static_cast<std::size_t>(finding.severity))}});
    if (!finding.database.empty()) array.back()["database"] = valid_utf8(finding.database);
  }
  return array;
}

std::vector<Diagnostic> warnings_from(const Json& object) {
  std::vector<Diagnostic> warnings;
  for (const Severity severity : {Severity::Warning, Severity::Note}) {
    for (const Json& one : object.value(severity == Severity::Note ? "notes" : "warnings", Json::array())) {
      warnings.push_back(
          {severity, {.file = one.at("file"), .line = one.at("line")}, one.at("message"), one.at("hint")});
    }
  }
  return warnings;
}

std::vector<Finding> findings_from(const Json& stored) {
  std::vector<Finding> findings;
  for (const Json& one : stored) {
    const std::string severity = one.at("severity");
    // A word that this release does not know counts as the last, "error".
    const auto place =
        std::find(severity_names.begin(), severity_names.end() - 1, severity) - severity_names.begin();
    findings.push_back({.kind = one.at("kind"),
                        .object = one.at("object"),
                        .severity = static_cast<Severity>(place),
                        .file = one.at("file"),
                        .line = one.at("line"),
                        .message = one.at("message"),
                        .database = one.value("database", "")});
  }
  return findings;
}

template <class Read>
auto read_detail(std::string_view detail, const Read& read) {
  try {
    return read(Json::parse(detail));
  } catch (const Json::exception&) {
    throw StorageError(db::code::corrupt, "a row of sqlrun_detail cannot be read");
  } catch (const std::out_of_range&) {
    throw StorageError(db::code::corrupt, "a row of sqlrun_detail marks a cell that it does not have");
  }
}

CallSite site_from(const Json& site) {
  return {site.at("procedure"), site.at("file"), site.at("line"), site.at("source")};
}

TableDiff::Row row_from(const Json& stored) {
  TableDiff::Row row;
  if (stored.at("side") == side_names[0]) row.side = TableDiff::Side::ExpectedOnly;
  if (stored.at("side") == side_names[1]) row.side = TableDiff::Side::ActualOnly;
  for (const Json& cell : stored.at("cells")) row.cells.push_back({cell});
  for (const Json& column : stored.at("differs")) row.cells.at(column).differs = true;
  return row;
}

TableDiff diff_from(const Json& stored) {
  TableDiff diff{.columns = stored.at("columns")};
  for (const Json& row : stored.at("rows")) diff.rows.push_back(row_from(row));
  return diff;
}

}  // namespace

std::string to_json(const TestResult& result) {
  Json object = {
      {"name", valid_utf8(run::full_name(result.test))},
      {"class", valid_utf8(result.test.test_class)},
      {"test", valid_utf8(result.test.name)},
      {"file", valid_utf8(result.test.file)},
      {"line", result.test.line},
      {"tags", strings_json(result.test.tags)},
      {"result", outcome_name(result.outcome)},
      {"message", valid_utf8(result.message)},
      {"trace", trace_json(result.trace)},
      {"diff", result.diff ? diff_json(*result.diff) : Json()},
      {"output", valid_utf8(result.output)},
      {"asserted_nothing", result.asserted_nothing},
      {"started", has_run(result) ? Json(utc_time(result.started, 'T') + 'Z') : Json()},
      {"duration_ms", milliseconds(result.duration)},
  };
  put_warnings(object, run::warnings_of(result));
  if (result.findings) object["findings"] = findings_json(*result.findings);
  return one_line(object);
}

std::string to_json(std::string_view text) { return one_line(valid_utf8(text)); }

std::string to_json(std::span<const Diagnostic> warnings, Severity severity) {
  return one_line(warnings_json(warnings, severity));
}

std::string detail_of(const TestResult& result) {
  Json detail;
  if (!result.test.tags.empty()) detail["tags"] = strings_json(result.test.tags);
  if (!result.trace.empty()) detail["trace"] = trace_json(result.trace);
  if (result.diff) detail["diff"] = diff_json(*result.diff);
  if (result.asserted_nothing) detail["asserted_nothing"] = true;
  if (!result.warnings.empty()) put_warnings(detail, result.warnings);
  if (result.findings) detail["findings"] = findings_json(*result.findings);
  return detail.is_null() ? "" : one_line(detail);
}

void apply_detail(std::string_view detail, TestResult& result) {
  read_detail(detail, [&](const Json& stored) {
    result.test.tags = stored.value("tags", std::vector<std::string>());
    for (const Json& site : stored.value("trace", Json::array())) result.trace.push_back(site_from(site));
    if (stored.contains("diff")) result.diff = diff_from(stored.at("diff"));
    result.asserted_nothing = stored.value("asserted_nothing", false);
    result.warnings = warnings_from(stored);
    if (stored.contains("findings")) result.findings = findings_from(stored.at("findings"));
  });
}

std::string detail_of(const RunDetail& run) {
  Json detail;
  if (!run.warnings.empty()) put_warnings(detail, run.warnings);
  if (!run.is_remembered) detail["remembered"] = false;
  if (!run.sqlite.empty()) detail["sqlite"] = run.sqlite;
  return detail.is_null() ? "" : one_line(detail);
}

RunDetail run_detail_from(std::string_view detail) {
  if (detail.empty()) return {};
  return read_detail(detail, [](const Json& stored) {
    return RunDetail{warnings_from(stored), stored.value("remembered", true), stored.value("sqlite", "")};
  });
}

std::string detail_of(const Rosters& rosters) {
  Json array = Json::array();
  for (const auto& [name, roster] : rosters) {
    array.push_back({{"class", valid_utf8(name)},
                     {"hash", roster.hash},
                     {"files", strings_json({roster.files.begin(), roster.files.end()})}});
  }
  return array.empty() ? "" : one_line({{"rosters", array}});
}

Rosters rosters_from(std::string_view detail) {
  if (detail.empty()) return {};
  return read_detail(detail, [](const Json& stored) {
    Rosters rosters;
    for (const Json& one : stored.at("rosters")) rosters[one.at("class")] = {one.at("hash"), one.at("files")};
    return rosters;
  });
}

}  // namespace sqlrun::results
