#pragma once

#include <string_view>
#include <vector>

#include "exec/builtin.hpp"

namespace sqlrun::framework {

/// The C++ body of the procedure that framework_sql/ declares under this name.
struct Body {
  std::string_view name;
  exec::Builtin run = nullptr;
};
using Bodies = std::vector<Body>;

// Each is defined by the file of its name, in assertions/ or doubles/.
Bodies value_assertions();
Bodies table_assertions();
Bodies snapshot_assertion();
Bodies object_assertions();
Bodies column_assertions();
Bodies key_assertions();
Bodies plan_assertions();
Bodies expectations();
Bodies table_doubles();
Bodies code_doubles();
// In migrations.cpp.
Bodies migration_steps();

}  // namespace sqlrun::framework
