#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "datagen/lifelike/lifelike_table.hpp"
#include "datagen/solver/row_solver.hpp"
#include "invariant/procedure_use.hpp"
#include "invariant/trigger_work.hpp"
#include "invariant/value_pool.hpp"

namespace sqlrun::invariant {

/// A value for each column that a statement names.
using Draft = std::vector<std::optional<db::Value>>;

/// A foreign key, or a column whose name and joins show that it is meant as one.
struct Reference {
  std::vector<std::size_t> columns;
  const db::Table* parent = nullptr;
  std::vector<std::string> parent_columns;
  /// Columns that a trigger's guard seems to hold equal to the parent's, each with the name that it has
  /// there.
  std::vector<std::pair<std::size_t, std::string>> copies;
};

/// What is known of the whole schema. It outlives every Target.
struct SchemaFacts {
  SchemaFacts(db::Catalog schema, const db::Settings& settings);

  /// Those of the rule and the procedures, and of the definitions that name the table.
  Thresholds thresholds_around(const db::Table& table) const;

  db::Catalog catalog;
  datagen::Uses uses;
  datagen::ScratchDatabase scratch;
  Thresholds thresholds;  ///< Of the rule and the procedures.
  TriggerWork trigger_work;
};

/// A table or view as steps see it: its keys, its references, and the values and rows that it accepts. A
/// procedure is a target too, whose columns are its parameters.
class Target {
 public:
  struct Column {
    std::string name;  ///< As SQL spells it.
    ValuePool pool;
    Origin origin;
    std::optional<std::size_t> reference;  ///< The first that it is part of.
    bool is_required = false;              ///< An INSERT has to name it.
    bool is_free = false;                  ///< Steps may choose its value.
    bool is_part_of_key = false;           ///< It is unique only together with other columns.
    bool is_watched = false;               ///< A trigger on the table names it.
  };

  /// The table must outlive it. The connection need not.
  Target(db::Connection& connection, const db::Table& table, SchemaFacts& facts);
  Target(const Target&) = delete;
  Target& operator=(const Target&) = delete;

  const db::Table& table() const { return *model_.table; }
  const datagen::TableModel& model() const { return model_; }
  bool is_view() const { return table().object.kind == db::SchemaObject::Kind::View; }

  /// The rows with the highest keys, less the first `skipped`. There are at most `page` of them.
  db::Rows rows(db::Connection& connection, std::size_t skipped = 0) const;
  /// A lifelike row that passes the CHECKs, with every column or only those that it needs. Its references
  /// point nowhere yet. Rows with different numbers have different keys, as far as the CHECKs let them.
  Draft typical(std::size_t number, bool every_column);
  /// A key that no step gives a row.
  db::Value unused_key(std::size_t column) const;
  /// By the CHECKs on this column alone.
  bool allows(std::size_t column, const db::Value& value);
  /// Has the solver change the row until it passes the constraints and the guards of triggers.
  void mend(db::Connection& connection, Draft& draft, const std::vector<bool>& fixed, bool may_share_keys);

  static constexpr std::size_t page = 12;

  std::string name;  ///< As SQL spells it.
  std::vector<Column> columns;
  std::vector<Reference> references;
  std::vector<std::size_t> key;            ///< The columns that find a row.
  std::optional<std::size_t> counted_key;  ///< A key that is one integer, and refers to nothing.
  std::optional<std::size_t> bare_rowid;   ///< The rowid, if it is the key and no column stands for it.

 private:
  void add_rowid_if_keyless();
  void read_references(const SchemaFacts& facts);
  void find_copies(Reference& reference) const;
  void read_origins(db::Connection& connection, const SchemaFacts& facts);
  void read_key();
  void read_column(std::size_t index, const SchemaFacts& facts, const text::NameSet& words_of_triggers);
  void solve_usual_values(std::size_t column);
  datagen::InitialRow blank_row();

  datagen::TableModel model_;
  std::optional<datagen::LifelikeTable> lifelike_;
  std::optional<datagen::RowSolver> solver_;
  std::string rows_query_;
  std::map<std::pair<bool, std::size_t>, Draft> typical_;
  std::int64_t work_on_typical_ = 0;
};

}  // namespace sqlrun::invariant
