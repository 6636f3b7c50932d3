#pragma once

#include <memory>
#include <optional>
#include <string>
#include <unordered_map>

#include "datagen/model/table_model.hpp"
#include "db/connection.hpp"

namespace sqlrun::datagen {

/// A database in which to try expressions, with the real one's functions and collations.
class ScratchDatabase {
 public:
  explicit ScratchDatabase(db::Settings settings);

  db::Connection& connection();  ///< Opened on first use.
  /// The value of `SELECT expression`; none if SQLite raises.
  std::optional<db::Value> evaluate(const std::string& expression, db::Parameters parameters = {});
  /// Stands for time, but is the same on every run: a unit for each evaluation, and more for a long one.
  std::int64_t work() const { return work_; }
  void add_work(std::size_t bytes) { work_ += 1 + static_cast<std::int64_t>(bytes / bytes_per_unit); }
  std::string new_table_name() { return "probe_" + std::to_string(++tables_); }

 private:
  static constexpr std::size_t bytes_per_unit = 256;  ///< Most expressions are shorter, and so cost one unit.

  db::Image image_;
  std::unique_ptr<db::Connection> connection_;
  int tables_ = 0;
  std::int64_t work_ = 0;
};

/// Has SQLite evaluate a table's expressions for a row that is in no table. The row is put in a copy of the
/// table that has its affinities and collations but none of its constraints.
class Evaluator {
 public:
  /// Guards are evaluated on `database`, as they may read its tables.
  Evaluator(ScratchDatabase& scratch, const TableModel& model, db::Connection* database = nullptr)
      : scratch_(scratch), database_(database), model_(model), stored_(model.columns.size()) {}

  void read_from(db::Connection& database) { database_ = &database; }

  /// None if SQLite raises. The expression must be one of the model's.
  std::optional<db::Value> value(const Expr& expression, const Row& row);
  db::Value value_or_null(const Expr& expression, const Row& row) {
    return value(expression, row).value_or(db::Null());
  }
  /// As a WHERE clause judges it: NULL and an error are not true.
  bool is_true(const Expr& condition, const Row& row) { return db::is_true(value_or_null(condition, row)); }
  /// What the column's DEFAULT gives now.
  db::Value default_value(std::size_t column);

  ScratchDatabase& scratch() { return scratch_; }
  const TableModel& model() const { return model_; }

 private:
  std::optional<db::Value> bound_value(const Expr& expression, const Row& row);
  void create_table();
  /// Writes one of the row's values to the copy; false if it is generated and raises.
  bool store(std::size_t column, const Row& row);

  ScratchDatabase& scratch_;
  db::Connection* database_;
  const TableModel& model_;
  std::string table_;
  Row stored_;
  std::unordered_map<const Expr*, std::optional<db::Value>> constants_;
  std::unordered_map<std::size_t, db::Value> defaults_;
};

}  // namespace sqlrun::datagen
