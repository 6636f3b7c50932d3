#pragma once

#include <deque>
#include <map>
#include <mutex>
#include <unordered_map>

#include "datagen/fill/dummy_row.hpp"
#include "exec/builtin.hpp"
#include "exec/shape.hpp"
#include "fixture/helpers.hpp"
#include "source/diagnostic.hpp"

namespace sqlrun::exec {

/// Something that can be called. Any number of threads may use it.
class Routine {
 public:
  enum class Origin { Source, Generated, Framework };

  explicit Routine(const lang::Procedure& procedure) : origin_(Origin::Source), procedure_(&procedure) {}
  explicit Routine(fixture::Helper helper) : origin_(Origin::Generated), helper_(std::move(helper)) {}
  explicit Routine(const FrameworkProcedure& framework);

  Origin origin() const { return origin_; }
  std::string name() const { return origin_ == Origin::Generated ? helper_.name : procedure_->name.full(); }
  /// A generated one is written and parsed when it is first asked for.
  const lang::Procedure& procedure() const;

  /// Of a generated one: what a test that runs it is warned of.
  std::vector<Diagnostic> warnings() const {
    return helper_.warnings ? helper_.warnings() : std::vector<Diagnostic>();
  }

  Builtin builtin() const { return builtin_; }
  bool is_assertion() const { return is_assertion_; }
  bool is_variadic() const { return is_variadic_; }
  /// How many arguments may be given by position.
  std::size_t positional_limit() const { return positional_limit_; }

 private:
  Origin origin_;
  mutable const lang::Procedure* procedure_ = nullptr;
  Builtin builtin_ = nullptr;
  bool is_assertion_ = false;
  bool is_variadic_ = false;
  std::size_t positional_limit_ = SIZE_MAX;
  fixture::Helper helper_;
  mutable std::once_flag generated_;
  mutable std::unique_ptr<lang::Script> script_;
};

/// Whether it is the name of a test, setup or cleanup. Unqualified, these recur from file to file, and
/// each belongs to its own file's class.
bool belongs_to_a_class(std::string_view name);

/// The class of a test, setup or cleanup: its qualifier, else its file's stem.
std::string class_of(const lang::Procedure& procedure);

/// Every procedure by name. Once loading is over it never changes. What is added must outlive it.
class Program {
 public:
  void add(const FrameworkProcedure& procedure);
  /// A second definition of a name is an error that shows both places.
  void add(const lang::Procedure& procedure, source::Diagnostics& diagnostics);
  /// Does nothing if the name is taken: a procedure in the sources wins.
  void add(fixture::Helper helper);

  /// Records, from the base database, the shapes that the procedures use, so that they hold in any fixture.
  void fix_shapes(db::Connection& base, source::Diagnostics& diagnostics);
  const Shape* fixed_table_shape(const lang::Name& name) const;
  const Shape* fixed_result_shape(const lang::Procedure& procedure) const;

  /// An unqualified name means a procedure with no qualifier, else one of the caller's class, else the
  /// framework's. To a procedure, no named query hides an assertion. Null if there is none.
  const Routine* find(const lang::Name& name, const lang::Procedure* caller) const;
  const Routine* find(std::string_view qualifier, std::string_view name) const;
  const Routine* framework_procedure(std::string_view name) const;
  /// Those of the sources, in source order.
  const std::vector<const Routine*>& defined() const { return defined_; }
  std::vector<std::string> names(bool with_framework = false) const;
  /// Whether a test, setup or cleanup may call it, at any depth, where no error is expected of the call.
  bool may_run_to_its_end(const lang::Procedure& procedure) const;

  DummyValues dummy_values = DummyValues::Plain;
  /// For lifelike values: what the base database does with its columns. Gives null until that is loaded.
  std::function<const datagen::Uses*()> uses;
  /// Draws the first of `total` rows as the assertions do, for PRINT.
  std::string (*draw_rows)(const db::Rows& rows, std::size_t total) = nullptr;

 private:
  /// Gives the name to the routine. If another had it and both have bodies, returns that other one.
  const Routine* claim(std::string_view qualifier, std::string_view name, const Routine& routine);

  std::deque<Routine> routines_;
  std::vector<const Routine*> defined_;
  std::unordered_map<std::string, const Routine*> by_name_;
  text::NameMap<Shape> table_shapes_;
  std::map<const lang::Procedure*, Shape> result_shapes_;
  mutable std::once_flag ordinary_calls_found_;
  mutable text::NameSet ordinarily_called_;
};

}  // namespace sqlrun::exec
