#pragma once

#include <optional>
#include <string>

#include "engines/postgres/code/statements.hpp"

namespace sqlrun::postgres {

/// A statement that starts, ends or marks a transaction. A script's never reaches the server as written.
struct Control {
  enum class Kind {
    Begin,
    Commit,
    Rollback,
    Savepoint,
    Release,
    RollbackTo,
    SetModes,  ///< SET TRANSACTION
    TwoPhase,  ///< PREPARE TRANSACTION, COMMIT PREPARED, ROLLBACK PREPARED
    Malformed,
  };
  Kind kind = Kind::Malformed;
  /// The savepoint; or, if it is Malformed, the text at fault, which is empty at the end of the statement.
  std::string name;
  bool chains = false;
  std::optional<bool> read_only;
  /// Such as "repeatable read". Empty if not said.
  std::string isolation;
};

/// None for any other statement.
std::optional<Control> control_of(Tokens statement);

}  // namespace sqlrun::postgres
