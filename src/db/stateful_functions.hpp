#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "db/connection.hpp"
#include "text/names.hpp"

namespace sqlrun::db {

/// The application's functions that are not declared deterministic, on one connection. An extra call of one
/// could be noticed, so sqlrun must not run a query twice that has one.
class StatefulFunctions {
 public:
  /// Whether the statement, or a view that it reads, calls one. Throws SqlError if it does not compile.
  bool are_called_by(Connection& connection, std::string_view sql, Parameters parameters);

 private:
  void refresh(Connection& connection);
  bool are_named_in(std::string_view sql) const;

  text::NameSet names_;
  bool a_view_names_one_ = false;
  // As they stood when the two above were read.
  std::optional<std::uint64_t> setting_changes_;
  std::optional<std::uint64_t> schema_epoch_;
};

}  // namespace sqlrun::db
