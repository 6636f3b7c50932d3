#pragma once

#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "source/file.hpp"
#include "sql/lexer.hpp"

// The procedure language as plain data. SQL and expressions stay spans of the source, which go to SQLite as
// they are written.

namespace sqlrun::lang {

using source::Span;

/// A SQLite expression, or a bare SELECT standing for its first value.
using Expression = Span;

/// `name` or `qualifier.name`, without quotes.
struct Name {
  std::string qualifier;
  std::string name;
  Span span;

  std::string full() const { return qualifier.empty() ? name : qualifier + "." + name; }
};

struct Type {
  std::string name;  ///< As written; empty if none.
  bool not_null = false;
};

struct Statement;
using Block = std::vector<Statement>;

struct Argument;
struct Call {
  Name procedure;
  std::vector<Argument> arguments;
};

struct Argument {
  std::string name;  ///< Empty if given by position.
  Expression value;
  std::optional<Call> call;  ///< Set if the value is `(CALL p(...))`.
};

/// One statement for SQLite, without its semicolon.
struct Sql {
  Span text;
};

/// The start of an INSERT that sqlrun completes.
struct InsertTarget {
  Span head;  ///< From `INSERT` to the table's name.
  Name table;
  std::optional<std::vector<std::string>> columns;
};

struct DummyInsert {
  InsertTarget target;
  std::vector<std::vector<Expression>> rows;
  Span tail;  ///< An upsert or RETURNING clause; may be empty.
  Expression seed;
  bool nullables = false;
  bool defaults = false;
};
struct InsertArguments {
  InsertTarget target;
};
struct InsertCall {
  InsertTarget target;
  Call call;
};
struct CreateTableAsCall {
  Span head;  ///< From `CREATE` to the table's name.
  Name table;
  Call call;
};
struct CreateTableLike {
  struct Shape {
    Span text;  ///< `LIKE name`
    Name name;
  };
  Span text;
  std::vector<Shape> shapes;
};

struct Declare {
  std::vector<std::string> names;
  Type type;
};
struct Assign {
  bool declares = false;  ///< LET, not SET.
  std::string name;
  Expression value;
};
struct DeclareCursor {
  std::string name;
  std::variant<Sql, Call, Name> rows;  ///< FOR select, FOR CALL, or LIKE shape.
};
struct Fetch {
  std::string cursor;
  std::vector<std::string> into;
};
struct FetchValues {
  std::string cursor;
  std::vector<std::string> columns;               ///< None: all of them.
  std::optional<std::vector<Expression>> values;  ///< None: FROM ARGUMENTS.
};
struct Out {
  std::string cursor;
  bool adds = false;  ///< OUT UNION
};

struct If {
  struct Branch {
    Expression condition;
    Block body;
  };
  std::vector<Branch> branches;
  Block otherwise;
};
struct While {
  Expression condition;
  Block body;
};
struct LoopFetch {
  Fetch fetch;
  Block body;
};
enum class Jump { Leave, Continue, Return };
struct Try {
  Block body;
  Block handler;
};
struct Throw {
  std::optional<Expression> message;
};
struct ExpectError {
  std::optional<Expression> pattern;
  Block statement;  ///< Exactly one.
};
struct ExecuteImmediate {
  Expression sql;
};
struct Print {
  Expression text;
};

/// The shell's `.import`, which stands only at top level.
struct Import {
  std::string path;
  std::string schema;  ///< May be empty.
  std::string table;
  char separator = ',';
  std::size_t skip = 0;  ///< Records at the start that are no data.
};

struct Statement {
  Span span;
  std::variant<Sql, Call, DummyInsert, InsertArguments, InsertCall, CreateTableAsCall, CreateTableLike,
               Declare, Assign, DeclareCursor, Fetch, FetchValues, Out, If, While, LoopFetch, Jump, Try,
               Throw, ExpectError, ExecuteImmediate, Print, Import>
      node;
};

/// A list in parentheses, or a leaf: a name, a literal or any other run of tokens.
struct AttributeValue {
  Span span;
  bool is_list = false;
  std::vector<AttributeValue> items;

  /// A leaf that is one name or string, without its quotes; any other value as written.
  std::string text() const;
  /// The items of a list; any other value is a list of one.
  std::span<const AttributeValue> as_list() const { return is_list ? std::span(items) : std::span(this, 1); }
};

struct Attribute {
  std::string name;  ///< In lower case, without `cql:`.
  Span span;
  std::optional<AttributeValue> value;
};

struct Parameter {
  enum class Mode { In, Out, InOut };
  std::string name;
  Mode mode = Mode::In;
  Type type;
  std::optional<Expression> default_value;
  std::optional<Name> like;  ///< `LIKE shape`, which stands for several parameters.
  bool is_list = false;      ///< A named query's slice: one value, or several as a JSON array.
};

struct ResultColumn {
  std::string name;
  Type type;
};

struct Procedure {
  enum class Kind { Defined, Signature, NamedQuery };
  Kind kind = Kind::Defined;
  Name name;
  Span span;  ///< All of it, from its first attribute to its semicolon.
  std::vector<Attribute> attributes;
  std::vector<Parameter> parameters;
  std::vector<ResultColumn> declared_result;  ///< Of a signature.
  Block body;
  bool is_atomic = false;         ///< Its statements take effect together or not at all.
  bool null_equals_null = false;  ///< `a = :x` stands for `a IS :x` when `x` is NULL.
};

struct TestClass {
  Name name;
  Span span;
  std::vector<Attribute> attributes;
};

struct Function {
  Name name;
  Span span;
  std::vector<std::string> parameters;
  Expression body;
};

struct Collation {
  Name name;
  Span span;
  std::string like;  ///< "binary", "nocase" or "rtrim".
};

/// `CREATE MODULE name AS TABLE`
struct Module {
  Name name;
  Span span;
};

/// The shell's `.read FILE`.
struct Read {
  Span span;
  std::string path;
};

/// One parsed file.
struct Script {
  source::FilePtr file;
  std::vector<std::variant<Statement, Read>> steps;  ///< What runs at top level, in order.
  std::vector<Procedure> procedures;
  std::vector<TestClass> classes;
  std::vector<Function> functions;
  std::vector<Collation> collations;
  std::vector<Module> modules;
};

const Attribute* find_attribute(const std::vector<Attribute>& attributes, std::string_view name);

}  // namespace sqlrun::lang
