#pragma once

#include <span>
#include <string>
#include <string_view>

#include "sqlrun/report.hpp"

// A format is a function from results to its whole text, in a file of its own.

namespace sqlrun::report {

using Results = std::span<const TestResult>;
/// The warnings and notes of the run as a whole.
using Warnings = std::span<const Diagnostic>;

// `sqlite` is the version that the tests ran on. A report leaves it out if it is empty.

std::string text_report(Results results, Warnings warnings, const TextStyle& style, std::string_view sqlite);
std::string junit_report(Results results, Warnings warnings, std::string_view sqlite);
std::string tap_report(Results results, Warnings warnings, std::string_view sqlite);
std::string json_report(Results results, Warnings warnings, std::string_view sqlite);

/// A part of the HTML report that the caller supplies, such as the source marked with its coverage.
struct HtmlSection {
  std::string title;  ///< Plain text.
  std::string html;   ///< Markup, with all text passed through escape_html().
  std::string css;    ///< May use the variables of assets/report.css.
};

std::string html_report(Results results, Warnings warnings, std::span<const HtmlSection> more = {},
                        std::string_view sqlite = {});

/// A run, with all that any format shows of it.
struct Run {
  Results results;
  Warnings warnings;
  std::string_view sqlite;
  std::span<const HtmlSection> more_html;
};

std::string render(const Run& run, Format format, const TextStyle& style = {});
/// Writes and flushes. Throws sqlrun::Error if the stream fails.
void print(const std::string& report, std::ostream& out);

}  // namespace sqlrun::report
