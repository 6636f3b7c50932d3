#pragma once

#include <map>

#include "datagen/solver/local_search.hpp"

namespace sqlrun::datagen {

/// The first rows of a table are each solved afresh, so that they vary. Where that is slow, a later row
/// copies the one this far back. The number is even because odd and even rows fill different columns.
constexpr std::size_t varied_rows = 12;

/// What earlier rows of a table have shown, so that the later ones do not search in vain.
struct Statistics {
  /// How often a filled column had to be NULL, or an omitted one had to get a value.
  std::map<std::pair<std::size_t, Role>, int> losses;

  struct OfGroup {
    int new_parents = 0;  ///< How many rows needed a new parent row.
    bool needs_mistyped = false;
    bool is_hard = false;  ///< Whether a row took long to work out afresh.
  };
  std::map<const ConstraintGroup*, OfGroup> groups;
};

/// Turns an initial row into one that the table accepts, changing as little as it can. The same initial row,
/// statistics and database always give the same row.
class RowSolver {
 public:
  /// All three must outlive it.
  RowSolver(db::Connection& database, ScratchDatabase& scratch, const TableModel& model)
      : model_(model),
        evaluator_(scratch, model, &database),
        checker_(database, evaluator_),
        hints_(gather_hints(evaluator_)) {}
  RowSolver(const RowSolver&) = delete;
  RowSolver& operator=(const RowSolver&) = delete;

  /// Goes on with another connection, which has the same schema and settings.
  void read_from(db::Connection& database) {
    evaluator_.read_from(database);
    checker_.read_from(database);
  }

  /// Fills an omitted column of `initial` if a violated constraint depends on its default, and that varies.
  SearchResult solve(InitialRow& initial, Statistics& statistics);

  enum class GuardEffort {
    None,    ///< Only looks whether the row passes.
    Glance,  ///< Tries the likeliest changes, and no NULL.
    Full,
  };
  /// Changes a solved row so that it passes one more guard, with parents that exist. If it finds no way, it
  /// leaves the row as it is and the guard waived.
  bool pass_guard(std::size_t guard, InitialRow& solved, GuardEffort effort);

  Evaluator& evaluator() { return evaluator_; }
  ConstraintChecker& checker() { return checker_; }

 private:
  struct Effort {
    int attempts = 0;
    int budget = 0;         ///< Candidates for each attempt, in a small group.
    std::int64_t work = 0;  ///< For all attempts together.
    bool allows_mistyped = false;
  };

  SearchTask task_for(const ConstraintGroup& group, const InitialRow& initial, bool with_new_parents) const;
  void prepare_start(const ConstraintGroup& group, InitialRow& initial, Row& row) const;
  SearchResult solve_group(const ConstraintGroup& group, const InitialRow& initial, const Row& start,
                           Statistics& statistics);
  std::optional<SearchResult> copy_example(const SearchTask& task, Row row, Effort effort);
  SearchResult solve_keeping_most(SearchTask task, const Row& start, Effort effort, Statistics& statistics);
  SearchResult search(SearchTask task, const Row& start, Effort effort);
  void restore_lifelike(const ConstraintGroup& group, const InitialRow& initial, Row& row);
  Row fresh_start(const SearchTask& task, Row row);

  const TableModel& model_;
  Evaluator evaluator_;
  ConstraintChecker checker_;
  std::vector<Hint> hints_;
};

}  // namespace sqlrun::datagen
