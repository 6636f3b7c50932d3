#include "analysis/coverage/coverage_report.hpp"

#include <fmt/format.h>

#include <ctime>
#include <filesystem>
#include <pugixml.hpp>
#include <sstream>

#include "analysis/coverage/covered_lines.hpp"
#include "text/unicode.hpp"

namespace sqlrun::analysis {
namespace {

std::string on_one_line(std::string_view text) { return text::visible(text, text::Lines::Escape); }

void set_rates(pugi::xml_node node, const Share& lines, const Share& branches) {
  node.append_attribute("line-rate") = fmt::format("{:.4f}", lines.rate()).c_str();
  node.append_attribute("branch-rate") = fmt::format("{:.4f}", branches.rate()).c_str();
  node.append_attribute("complexity") = 0;
}

void add_cobertura_class(pugi::xml_node classes, const CoveredFile& file) {
  pugi::xml_node node = classes.append_child("class");
  node.append_attribute("name") = on_one_line(file.file->path()).c_str();
  node.append_attribute("filename") = on_one_line(file.file->path()).c_str();
  set_rates(node, file.line_share, file.branch_share);
  node.append_child("methods");
  pugi::xml_node lines = node.append_child("lines");
  for (const auto& [number, line] : file.lines) {
    pugi::xml_node entry = lines.append_child("line");
    entry.append_attribute("number") = number;
    entry.append_attribute("hits") = line.hits;
    entry.append_attribute("branch") = !line.branches.empty();
    if (line.branches.empty()) continue;
    Share taken;
    for (const std::uint64_t hits : line.branches) taken.count(hits);
    entry.append_attribute("condition-coverage") =
        fmt::format("{}% ({}/{})", whole_percent(taken.hit, taken.all), taken.hit, taken.all).c_str();
  }
}

}  // namespace

std::string coverage_text(const CoverageResults& results) {
  std::string text = results.points.empty()
                         ? "Coverage: there is no trigger, view, constraint or procedure to exercise.\n"
                         : "Coverage\n";
  for (const auto& [name, share] : totals_of(results.points)) {
    text += fmt::format("  {:<34}{:>5} of {:<5}{:>4}%\n", name, share.hit, share.all,
                        whole_percent(share.hit, share.all));
  }
  for (const std::string& caveat : caveats_of(results)) text += "  " + caveat + "\n";
  const std::string misses = digest_text(digest_of_misses(results), "  ");
  return misses.empty() ? text : text + "Never exercised\n" + misses;
}

std::string coverage_lcov(Points points) {
  std::string text;
  for (const CoveredFile& file : by_line(points)) {
    text +=
        fmt::format("TN:\nSF:{}\n",
                    on_one_line(std::filesystem::absolute(file.file->path()).lexically_normal().string()));
    // lcov refuses a taken branch on a line with no hits. `-` says that the branch was never reached.
    Share branches;
    for (const auto& [number, line] : file.lines) {
      for (std::size_t i = 0; i < line.branches.size(); ++i) {
        branches.count(line.hits == 0 ? 0 : line.branches[i]);
        text += fmt::format("BRDA:{},0,{},{}\n", number, i,
                            line.hits == 0 ? "-" : std::to_string(line.branches[i]));
      }
    }
    text += fmt::format("BRF:{}\nBRH:{}\n", branches.all, branches.hit);
    for (const auto& [number, line] : file.lines) text += fmt::format("DA:{},{}\n", number, line.hits);
    text += fmt::format("LF:{}\nLH:{}\nend_of_record\n", file.line_share.all, file.line_share.hit);
  }
  return text;
}

std::string coverage_cobertura(Points points) {
  const std::vector<CoveredFile> files = by_line(points);
  Share lines;
  Share branches;
  for (const CoveredFile& file : files) {
    lines += file.line_share;
    branches += file.branch_share;
  }
  pugi::xml_document document;
  pugi::xml_node root = document.append_child("coverage");
  set_rates(root, lines, branches);
  root.append_attribute("lines-covered") = lines.hit;
  root.append_attribute("lines-valid") = lines.all;
  root.append_attribute("branches-covered") = branches.hit;
  root.append_attribute("branches-valid") = branches.all;
  root.append_attribute("version") = "sqlrun";
  root.append_attribute("timestamp") = std::time(nullptr);
  root.append_child("sources").append_child("source").text() =
      on_one_line(std::filesystem::current_path().string()).c_str();
  pugi::xml_node package = root.append_child("packages").append_child("package");
  package.append_attribute("name") = "sql";
  set_rates(package, lines, branches);
  const pugi::xml_node classes = package.append_child("classes");
  for (const CoveredFile& file : files) add_cobertura_class(classes, file);
  std::ostringstream text;
  document.save(text, "  ");
  return text.str();
}

}  // namespace sqlrun::analysis
