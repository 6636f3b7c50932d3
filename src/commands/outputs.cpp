#include "commands/outputs.hpp"

namespace sqlrun::commands {

void print_results(const report::Run& run, const Settings& settings, Front& front) {
  const bool color = settings.color == Color::Auto ? front.prefers_color() : settings.color == Color::Always;
  if (settings.format)
    report::print(report::render(run, *settings.format, {settings.detail, color}), front.out());
}

}  // namespace sqlrun::commands
