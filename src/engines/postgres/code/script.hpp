#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engines/postgres/code/habits.hpp"
#include "engines/postgres/code/statements.hpp"
#include "source/file.hpp"

namespace sqlrun::postgres {

struct Statement {
  enum class Kind { Other, TransactionControl, ClientCopy, PsqlCommand };
  std::string_view text;
  Kind kind = Kind::Other;
  Habits habits;
  std::optional<std::size_t> routine;  ///< Indexes Script::routines.
};

/// A test or helper file, cut into statements as psql would cut it. This only gives errors their lines
/// and hints. The server keeps a file inside its transaction even if it is cut wrongly.
struct Script {
  explicit Script(source::FilePtr source);

  /// Null unless the statement defines one.
  const Routine* routine_in(const Statement& statement) const;

  source::FilePtr file;
  std::vector<Statement> statements;
  std::vector<Routine> routines;
  Habits habits;
};

using ScriptPtr = std::shared_ptr<const Script>;

}  // namespace sqlrun::postgres
