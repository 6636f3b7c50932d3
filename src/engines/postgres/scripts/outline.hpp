#pragma once

#include <set>
#include <string>
#include <vector>

#include "engines/postgres/code/habits.hpp"
#include "engines/postgres/psql/variables.hpp"
#include "source/file.hpp"

namespace sqlrun::postgres {

/// What a script's statements do to the database.
struct Effects {
  /// The objects that they create and do not drop, without their schemas.
  std::set<std::string> objects;
  /// The words of those that may alter, fill or drop an object.
  std::set<std::string> changed;
};

/// What can be told of a psql script, with all that it includes, without running it. Every branch of an \if
/// counts.
struct Outline {
  std::vector<source::FilePtr> includes;
  /// It includes a file that is missing, or whose name is not known until it runs.
  bool has_unknown_include = false;
  /// It calls plan(), no_plan() or runtests(), or prints a plan itself.
  bool plans = false;
  /// It calls finish() or runtests().
  bool finishes = false;
  /// It calls a function that is named like one of pgTAP's assertions.
  bool asserts = false;
  bool includes_itself = false;
  /// It has a backslash command, or begins or ends a transaction.
  bool needs_psql = false;
  /// The first level that it asks for. Empty if none.
  std::string isolation;
  /// The objects that it creates, without their schemas.
  std::set<std::string> created;
  Effects committed;
  /// The words of its statements, of the SQL in its strings, and of the strings by which it asserts that an
  /// object exists.
  std::set<std::string> named;
  Habits habits;
};

Outline outline_of(const source::File& file, Variables variables);

}  // namespace sqlrun::postgres
