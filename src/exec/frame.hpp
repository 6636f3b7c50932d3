#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "db/binder.hpp"
#include "exec/shape.hpp"
#include "lang/ast.hpp"
#include "text/names.hpp"

namespace sqlrun::exec {

struct Cursor {
  Shape shape;
  /// All fetched when the cursor is declared, so no statement stays open while others run. None for a
  /// cursor that is filled by hand.
  std::optional<db::Rows> rows;
  std::uint64_t bytes = 0;  ///< Of `rows`.
  std::size_t next_row = 0;
  bool was_fetched = false;
  std::vector<db::Value> current;  ///< Empty unless it holds a row.
};

struct Variable {
  Variable(std::string variable_name, const lang::Type& type, lang::Span declaration = {});

  /// Applies the type. Throws RuntimeError for a NULL that it refuses.
  void assign(db::Value new_value);

  std::string name;
  db::Affinity affinity;
  bool not_null;
  db::Value value;
  std::unique_ptr<Cursor> cursor;
  lang::Span declared;  ///< Has no file for a parameter.
};

/// One running procedure, or the top level of a file. Wrong names throw Mistake.
struct Frame {
  /// Replaces an earlier local of that name.
  Variable& declare(const std::string& name, const lang::Type& type, lang::Span declaration);
  Variable* find(std::string_view name);
  Variable& variable(std::string_view name);
  Cursor& cursor(std::string_view name);

  /// What the name means to the SQL at `place`. A name that is declared further down is not a variable there,
  /// even on a loop's second pass.
  db::NameKind kind_at(std::string_view name, lang::Span place);
  /// A hash that is the same for two places at which kind_at() gives the same answers.
  std::uint64_t scope_at(lang::Span place) const;
  db::Value read(const db::Reference& reference);
  /// The memory that the rows of its cursors and its result take.
  std::uint64_t bytes_held() const;

  const lang::Procedure* procedure = nullptr;
  /// The statement that is running. None in a generated procedure, which has no lines to show.
  std::optional<lang::Span> position;
  /// The furthest offset that `position` has had. In a loop, statements up to here have had their turn.
  std::uint32_t furthest = 0;
  /// The variables that its assertions check. They are looked for when one is first set from a query.
  std::optional<text::NameSet> checked_variables;
  /// Parameters first.
  std::vector<Variable> variables;
  std::size_t parameter_count = 0;
  bool result_wanted = false;
  std::optional<db::Rows> last_query;
  std::string last_query_sql;
  std::optional<db::Rows> out_rows;
  std::uint64_t last_query_bytes = 0;
  std::uint64_t out_bytes = 0;
};

/// Takes away, when it ends, the variables that were added to a frame while it lived.
class TemporaryLocals {
 public:
  explicit TemporaryLocals(Frame& frame) : variables_(frame.variables), kept_(std::ssize(variables_)) {}
  ~TemporaryLocals() { variables_.erase(variables_.begin() + kept_, variables_.end()); }
  TemporaryLocals(const TemporaryLocals&) = delete;
  TemporaryLocals& operator=(const TemporaryLocals&) = delete;

 private:
  std::vector<Variable>& variables_;
  std::ptrdiff_t kept_;
};

}  // namespace sqlrun::exec
