#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engines/postgres/code/tokens.hpp"
#include "engines/postgres/psql/meta_command.hpp"
#include "engines/postgres/psql/variables.hpp"

namespace sqlrun::postgres {

/// What psql would send to the server at once.
struct Query {
  std::string text;
  int first_line = 0;
  int last_line = 0;
};

/// Reads a file as psql does: a line at a time, gathering SQL and replacing variables until it meets the end
/// of a statement or a backslash. It reads no further than that, because what runs then may change what
/// follows.
class Scanner {
 public:
  /// Both must outlive it.
  Scanner(std::string_view text, const Variables& variables) : unread_(text), variables_(variables) {}

  enum class Stop { Semicolon, Backslash, End };
  Stop scan(Backslash backslash);

  /// What has been gathered since the last call. Its text is empty if that is only space and comments.
  Query take_query();
  /// Call it when scan() stops at a backslash.
  MetaCommand take_command();
  /// The lines after this one, up to `\.`: the rows of a COPY FROM STDIN.
  std::string_view take_rows();
  void drop_rest_of_line() { at_ = line_.size(); }

  /// While it skips, as in a branch of \if that is not taken, it stops only at backslashes and gathers
  /// nothing.
  void set_skipping(bool skipping) { skipping_ = skipping; }
  int line() const { return line_number_; }

 private:
  enum class Within { Code, String, EscapingString, Name, Dollars, Comment };
  /// A variable whose value is being read. It ends when only `after` bytes of the line are left.
  struct Expansion {
    std::string name;
    std::size_t after = 0;
  };

  std::string_view rest() const { return std::string_view(line_).substr(at_); }
  std::string_view take_line();
  bool start_line();
  std::optional<Stop> scan_code(Backslash backslash);
  void scan_quoted();
  void scan_comment();
  void scan_word();
  void scan_colon();
  void open(Within within, std::size_t length);
  void follow_blocks(std::string_view word);
  /// Each moves on by `length` bytes. Space and comments are kept only inside a statement.
  void keep(std::size_t length);
  void keep_gap(std::size_t length);
  void add(std::string_view sql);

  std::string_view unread_;
  const Variables& variables_;
  std::string line_;
  std::size_t at_ = 0;
  int line_number_ = 0;
  int lines_taken_ = 0;
  std::vector<Expansion> expansions_;
  bool skipping_ = false;

  Within within_ = Within::Code;
  std::string dollar_tag_;
  int comment_depth_ = 0;
  int comment_line_ = 0;

  Query query_;
  int parentheses_ = 0;
  /// The statement's first words, and the open BEGINs and CASEs of a function's body in standard SQL.
  std::vector<std::string> first_words_;
  int blocks_ = 0;
};

}  // namespace sqlrun::postgres
