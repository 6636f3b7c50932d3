#include <fmt/format.h>

#include "framework/assertions/name_slips.hpp"
#include "framework/assertions/slips.hpp"
#include "framework/bodies.hpp"
#include "framework/objects.hpp"

namespace sqlrun::framework {
namespace {

bool object_exists(Call& call, const std::string& name) {
  return find_object(call.connection(), name) || call.find_procedure(name) != nullptr;
}

const std::string& checked_object_name(Call& call) {
  const std::string& name = object_name_argument(call, "ObjectName");
  constexpr std::string_view cure = "Make one call for each object";
  if (!has_positional_message(call) || warn_of_object_as_message(call, name, cure)) return name;
  const std::optional<db::SchemaObject> object = find_object(call.connection(), name);
  if (object && object->has_rows() &&
      warn_of_column_as_message(call, column_names(table_named_by(call, "ObjectName")),
                                "Check a column with AssertColumn")) {
    return name;
  }
  warn_of_name_as_message(call, {name}, cure);
  return name;
}

void assert_object_exists(Call& call) {
  const std::string& name = checked_object_name(call);
  if (object_exists(call, name)) return;
  const std::string nearest = text::did_you_mean(name, object_names(call));
  fail(call, fmt::format("'{}' does not exist{}{}", name, nearest.empty() ? "" : ".", nearest));
}

void assert_object_does_not_exist(Call& call) {
  const std::string& name = checked_object_name(call);
  if (object_exists(call, name)) fail(call, fmt::format("'{}' does exist!", name));
  warn_of_more_than_a_name(call, name);
}

}  // namespace

Bodies object_assertions() {
  return {{"AssertObjectExists", assert_object_exists},
          {"AssertObjectDoesNotExist", assert_object_does_not_exist}};
}

}  // namespace sqlrun::framework
