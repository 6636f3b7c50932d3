#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engines/postgres/code/tokens.hpp"

// Cuts tokens into statements, and reads the outline of a function's definition.

namespace sqlrun::postgres {

using Tokens = std::span<const Token>;

/// Without their semicolons, and without the empty ones.
std::vector<Tokens> statements_of(Tokens tokens);

bool word_at(Tokens tokens, std::size_t at, std::string_view word);

/// From the first token to the last. There must be one.
std::string_view text_of(Tokens tokens);

/// The parentheses that `tokens` starts with, and all inside them.
Tokens parenthesised(Tokens tokens);

/// A function, procedure or DO block. Its views are into its statement's text.
struct Routine {
  std::string schema;  ///< Empty if not written.
  std::string name;    ///< Empty for a DO block.
  std::string_view statement;
  std::string_view parameters;
  std::string_view body;
  bool replaces = false;  ///< OR REPLACE
  bool returns_text = false;
  bool returns_set = false;

  bool is_in_test_schema() const { return schema.empty() || schema == "test"; }
};

/// None unless the statement defines one.
std::optional<Routine> routine_of(Tokens statement);

/// The part of a name that the server keeps: 63 bytes.
std::string_view kept_name(std::string_view name);

/// The far end of a COPY.
enum class CopyEnd { NoCopy, FromClient, ToClient, FromFile, ToFile, Program };
CopyEnd copy_end_of(Tokens statement);

/// Where a COPY has its own FROM or TO; past the end if nowhere.
std::size_t copy_direction_at(Tokens statement);

}  // namespace sqlrun::postgres
