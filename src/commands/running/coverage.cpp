#include "commands/running/coverage.hpp"

#include "analysis/coverage/coverage_report.hpp"
#include "report/atomic_file.hpp"

namespace sqlrun::commands {

Coverage::Coverage(const Settings& settings)
    : settings_(settings),
      sqlite_(settings.project, settings.run.jobs),
      covering_(sqlite_, {settings.only, settings.kinds}) {}

std::vector<report::HtmlSection> Coverage::html_sections() const {
  if (settings_.html.empty()) return {};
  return {analysis::coverage_html(covering_.results())};
}

void Coverage::report(Front& front) const {
  const analysis::CoverageResults results = covering_.results();
  if (!settings_.lcov.empty())
    report::write_atomically(settings_.lcov, analysis::coverage_lcov(results.points));
  if (!settings_.cobertura.empty())
    report::write_atomically(settings_.cobertura, analysis::coverage_cobertura(results.points));
  // Any other format is for a program, which expects nothing else on standard output.
  const bool for_a_person = settings_.format.value_or(Format::Text) == Format::Text;
  if (settings_.coverage) {
    (for_a_person ? front.out() : front.err()) << '\n' << analysis::coverage_text(results);
  } else {
    // The files have no place to say it.
    for (const std::string& caveat : analysis::caveats_of(results)) front.tell(caveat);
  }
}

}  // namespace sqlrun::commands
