#pragma once

#include <any>
#include <memory>
#include <optional>
#include <string>

#include "exec/open_transaction.hpp"
#include "exec/stop.hpp"
#include "lang/ast.hpp"
#include "text/names.hpp"

namespace sqlrun::exec {

class Migrations;

/// What ExpectException, ExpectNoException or EXPECT ERROR asks for.
struct Expectation {
  bool error_expected = true;
  std::optional<std::string> message;
  std::optional<std::string> pattern;
  std::optional<int> code;  ///< Primary or extended.
  std::string note;         ///< The caller's own Message, put before the failure's text.
  std::vector<CallSite> set_at;
  bool is_conditional = false;  ///< It was set in an IF that has ended, so what follows may run without it.
};

/// Calls of a procedure are logged in a table, and run a command in its place.
struct Spy {
  std::string log_table;  ///< Quoted. Has a column for each parameter, of the same name.
  source::FilePtr command_file;
  std::shared_ptr<const lang::Block> command;  ///< May be null. Runs with the procedure's parameters.
  bool call_original = false;
};

/// All that a test has built up outside its connection. A copy of it and an image make a checkpoint.
struct TestState {
  std::string output;
  bool output_cut = false;
  bool asserted = false;
  std::vector<Diagnostic> warnings;
  std::optional<Expectation> expectation;
  text::NameMap<Spy> spies;  ///< By the procedure's full name.
  text::NameSet removed_procedures;
  std::optional<OpenTransaction> transaction;
  /// The framework's record of its table doubles. It is opaque because exec/ may not include framework/.
  std::any doubles;
  std::any snapshots;  ///< Likewise, its record of the test's snapshots. Empty where none may be taken.
  const Migrations* migrations = nullptr;  ///< Null unless the test starts before a migration.
  std::size_t migrations_applied = 0;
};

}  // namespace sqlrun::exec
