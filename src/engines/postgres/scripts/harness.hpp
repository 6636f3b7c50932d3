#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "sqlrun/result.hpp"

namespace sqlrun::postgres {

/// Reads TAP and judges it as pg_prove does. Like pg_prove, it judges a subtest only by the unindented line
/// that sums it up.
class Harness {
 public:
  /// Tells where the line that is being read came from.
  using Locate = std::function<std::vector<CallSite>()>;
  explicit Harness(Locate locate) : locate_(std::move(locate)) {}

  /// Takes output in pieces of any size.
  void read(std::string_view output);

  struct Verdict {
    Outcome outcome = Outcome::Success;
    /// Each line that failed, with its place and diagnostics, and what is wrong with the plan. Or why all was
    /// skipped.
    std::string message;
    bool blames_a_line = false;
    /// Of the first line that failed.
    std::vector<CallSite> trace;
  };
  /// If the script did not reach its end, its plan is not held against it.
  Verdict finish(bool reached_end) &&;

 private:
  void read_line(std::string_view line);
  void read_test(std::string_view line, bool says_ok);
  bool read_plan(std::string_view line);
  bool read_version(std::string_view line);
  void report(std::string_view line);

  Locate locate_;
  std::string partial_line_;
  std::optional<std::size_t> planned_;
  std::string skip_reason_;
  std::set<std::size_t> planned_todo_;
  std::size_t ran_ = 0;
  bool has_late_plan_ = false;
  bool has_version_ = false;
  bool is_strict_ = false;
  bool is_out_of_order_ = false;
  bool has_bailed_out_ = false;
  /// The comments that follow are a failure's diagnostics.
  bool in_failure_ = false;
  /// The indented lines since the last test, except those that say ok.
  std::string subtest_;
  Verdict verdict_;
};

}  // namespace sqlrun::postgres
