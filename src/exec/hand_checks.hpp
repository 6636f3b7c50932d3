#pragma once

#include <span>
#include <string_view>

#include "exec/program.hpp"

// Checks that a test spells out itself, as in `IF ... THEN CALL Fail(...)` or with TRY and CATCH.

namespace sqlrun::exec {

/// Reads the statements of one procedure. `owner` is null at top level.
class HandChecks {
 public:
  using Statements = std::span<const lang::Statement>;

  HandChecks(const Program& program, const lang::Procedure* owner) : program_(program), owner_(owner) {}

  /// Whether running the block calls Fail under no condition. Whatever avoids such a block is a check.
  bool fails(Statements block) const;
  /// Whether any of its branches fails.
  bool is_check(const lang::If& choice) const;
  /// The first statement that asserts, or may call something that does. Null if there is none.
  const lang::Statement* first_assertion(Statements block) const;

  /// Whether CATCH checks the error, but nothing would notice if there were none.
  bool misses_absent_error(const lang::Try& attempt) const;
  /// Whether nothing comes of an error that CATCH catches.
  bool swallows_error(const lang::Try& attempt) const;

  /// The variables whose values the procedure checks, as opposed to those that it expects or looks rows up
  /// by.
  text::NameSet checked_variables() const;

 private:
  const Routine* callee_of(const lang::Statement& statement) const;
  /// In a loop or a test with cases, only some turns may be meant to raise.
  bool runs_on_varying_input(const lang::Try& attempt) const;

  const Program& program_;
  const lang::Procedure* owner_;
};

/// What it means that a condition is NULL.
enum class NullCondition {
  NoValue,           ///< `IF (SELECT 1 FROM bad)`: as good as false.
  Undecided,         ///< `IF total < 0`: nothing was compared.
  HidesADifference,  ///< `IF total <> 10`: NULL is not 10 either.
};

NullCondition meaning_of_null(std::string_view condition);

}  // namespace sqlrun::exec
