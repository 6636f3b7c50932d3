#include "load/test_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>

#include "lang/walk.hpp"
#include "text/names.hpp"

namespace sqlrun::load {
namespace {

constexpr std::string_view teardown_step_names[] = {"drop_tables", "drop_indexes", "drop_triggers"};

bool calls_or_expects_anything(const lang::Procedure& procedure) {
  bool found = false;
  lang::for_each_statement(procedure.body, [&](const lang::Statement& statement) {
    found = found || std::holds_alternative<lang::Call>(statement.node) ||
            std::holds_alternative<lang::ExpectError>(statement.node);
  });
  return found;
}

}  // namespace

bool TestNames::is_test(const lang::Procedure& procedure, bool has_cases) const {
  if (!text::has_prefix(procedure.name.name, "test")) return false;
  if (!procedure.name.qualifier.empty()) return true;
  if (lang::find_attribute(procedure.attributes, "autotest") != nullptr || is_helper(procedure)) return false;
  return procedure.parameters.empty() || has_cases;
}

const exec::Routine* TestNames::helper(std::string_view subject, std::string_view step) const {
  return program_.find("", fmt::format("test_{}_{}", subject, step));
}

bool TestNames::has_helpers(std::string_view subject) const {
  return helper(subject, "create_tables") != nullptr && helper(subject, "populate_tables") != nullptr;
}

// The name alone is not enough: test_admins_can_drop_tables is a test, and must not be passed over.
bool TestNames::is_helper(const lang::Procedure& procedure) const {
  if (!text::has_prefix(procedure.name.name, "test_")) return false;
  const std::string name = text::fold(procedure.name.name).substr(std::string_view("test_").size());
  const auto is_step = [&](std::string_view step) {
    if (!name.ends_with(fmt::format("_{}", step))) return false;
    const std::string subject = name.substr(0, name.size() - step.size() - 1);
    const bool known = helper(subject, "create_tables") != nullptr || program_.find("", subject) != nullptr ||
                       has_table_(subject);
    return has_helpers(subject) || (known && !calls_or_expects_anything(procedure));
  };
  if (std::any_of(std::begin(fixture_step_names), std::end(fixture_step_names), is_step)) return true;
  if (std::any_of(std::begin(teardown_step_names), std::end(teardown_step_names), is_step)) return true;
  for (std::size_t at = name.find("_read_"); at != std::string::npos; at = name.find("_read_", at + 1)) {
    if (helper(name.substr(0, at), "create_tables") != nullptr && !calls_or_expects_anything(procedure))
      return true;
  }
  return false;
}

}  // namespace sqlrun::load
