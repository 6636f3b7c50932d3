#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Everything that sqlrun knows of SQLite's English: its error messages and its trace. SQLite may
// reword these in any release, so use a result code wherever one tells enough. The tests of this file
// make the SQLite in use say each of them.

namespace sqlrun::db {

/// Why SQLite would not compile a statement. It gives the same result code for all of these.
enum class Complaint {
  Other,
  UnexpectedToken,
  Unfinished,  ///< The statement stops too soon, or has text that is no token, such as an unclosed string.
  NoSuchTable,
  NoSuchColumn,
  NoSuchFunction,
  NoSuchCollation,
  NoSuchModule,
  AlreadyExists,
  AmbiguousColumn,
};

Complaint complaint_of(std::string_view message);
/// The table that a NoSuchTable message names, without any `main.`; none for any other message.
std::optional<std::string_view> missing_table(std::string_view message);

/// Whether MATCH ran on a table that has no module to answer it.
bool is_unanswered_match(std::string_view message);

/// Whether a full-text table names a tokenizer that the connection does not have.
bool is_missing_tokenizer(std::string_view message);

/// Something of the application's that the SQL uses, and the connection does not have.
struct Lack {
  enum class Kind { Function, Collation, Module };
  Kind kind = Kind::Function;
  std::string name;
};

/// Also finds it after a prefix such as `error in view v: `, and before a remark in parentheses or a `;`.
std::optional<Lack> lack_in(std::string_view message);

// The message with which a constraint refuses a row. Names must be spelled as their definitions spell them.

/// `name` is empty if the constraint has none.
std::string check_failure(std::string_view name, std::string_view condition);
std::string not_null_failure(std::string_view table, std::string_view column);
std::string unique_failure(std::string_view table, const std::vector<std::string>& columns);
/// For a unique index that has an expression among its terms.
std::string expression_index_failure(std::string_view index);
std::string foreign_key_failure();
/// Whether a message is a unique_failure() with a column of this name, in whichever table.
bool is_unique_failure_of(std::string_view message, std::string_view column);

/// The part of a statement that a message finds fault with.
struct Blame {
  enum class On { Nothing, Token, Function, ArgumentCount, Table };
  On on = On::Nothing;
  std::string_view name;  ///< The token, or the name of the function or table.
};

/// Also sees through the message for a stored definition that does not parse.
Blame blame_in(std::string_view message);
/// The object that such a message names; none for any other message.
std::optional<std::string_view> malformed_object(std::string_view message);

/// One line of a connection's trace.
struct TraceEvent {
  enum class Kind {
    Statement,  ///< `text` is a statement that starts.
    Trigger,    ///< `text` names a trigger whose event happened. Its WHEN has yet to be tested.
    Nested,     ///< `text` is a statement that a trigger, a function or a virtual table starts.
  };
  Kind kind = Kind::Statement;
  std::string_view text;
};

TraceEvent read_trace(std::string_view line);

}  // namespace sqlrun::db
