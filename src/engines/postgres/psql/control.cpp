#include "engines/postgres/psql/control.hpp"

#include <initializer_list>
#include <string_view>
#include <utility>

namespace sqlrun::postgres {
namespace {

class ControlParser {
 public:
  explicit ControlParser(Tokens statement) : rest_(statement) {}

  std::optional<Control> parse() && {
    using Kind = Control::Kind;
    if (take({"commit", "prepared"}) || take({"rollback", "prepared"}) || is_prepare_transaction()) {
      return Control{Kind::TwoPhase};
    }
    if (take({"begin"})) {
      take_noise();
      return finish(Kind::Begin, take_modes());
    }
    if (take({"start"})) return finish(Kind::Begin, take({"transaction"}) && take_modes());
    if (take({"commit"}) || take({"end"})) return parse_ending(Kind::Commit, false);
    if (take({"abort"})) return parse_ending(Kind::Rollback, false);
    if (take({"rollback"})) return parse_ending(Kind::Rollback, true);
    if (take({"savepoint"})) return finish(Kind::Savepoint, take_name());
    if (take({"release"})) return finish(Kind::Release, take_savepoint());
    const bool sets_modes = take({"set", "transaction"}) || take({"set", "local", "transaction"}) ||
                            take({"set", "session", "transaction"});
    if (!sets_modes || take({"snapshot"})) return std::nullopt;
    return finish(Kind::SetModes, !rest_.empty() && take_modes());
  }

 private:
  bool take(std::initializer_list<std::string_view> words) {
    std::size_t count = 0;
    for (const std::string_view word : words) {
      if (!word_at(rest_, count++, word)) return false;
    }
    rest_ = rest_.subspan(count);
    return true;
  }

  /// A prepared statement may be called `transaction` too.
  bool is_prepare_transaction() const {
    return word_at(rest_, 0, "prepare") && word_at(rest_, 1, "transaction") && !word_at(rest_, 2, "as") &&
           !word_at(rest_, 2, "(");
  }

  void take_noise() {
    if (!take({"work"})) take({"transaction"});
  }

  bool take_name() {
    if (rest_.empty()) return false;
    const bool is_word =
        rest_[0].kind == Token::Kind::Word && (rest_[0].text[0] < '0' || rest_[0].text[0] > '9');
    if (!is_word && rest_[0].kind != Token::Kind::QuotedName) return false;
    control_.name = kept_name(rest_[0].name());
    rest_ = rest_.subspan(1);
    return true;
  }

  bool take_savepoint() {
    if (rest_.size() > 1) take({"savepoint"});
    return take_name();
  }

  bool take_level() {
    if (take({"serializable"}))
      control_.isolation = "serializable";
    else if (take({"repeatable", "read"}))
      control_.isolation = "repeatable read";
    else if (take({"read", "committed"}))
      control_.isolation = "read committed";
    else if (take({"read", "uncommitted"}))
      control_.isolation = "read uncommitted";
    else
      return false;
    return true;
  }

  bool take_mode() {
    if (take({"isolation", "level"})) return take_level();
    if (take({"read", "only"})) return control_.read_only.emplace(true);
    if (take({"read", "write"})) return !control_.read_only.emplace(false);
    return take({"deferrable"}) || take({"not", "deferrable"});
  }

  bool take_modes() {
    while (!rest_.empty()) {
      if (!take_mode() || (take({","}) && rest_.empty())) return false;
    }
    return true;
  }

  Control parse_ending(Control::Kind kind, bool may_have_savepoint) {
    take_noise();
    if (may_have_savepoint && take({"to"})) return finish(Control::Kind::RollbackTo, take_savepoint());
    control_.chains = !take({"and", "no", "chain"}) && take({"and", "chain"});
    return finish(kind, true);
  }

  Control finish(Control::Kind kind, bool is_well_formed) {
    if (!is_well_formed || !rest_.empty()) return {.name = rest_.empty() ? "" : std::string(rest_[0].text)};
    control_.kind = kind;
    return std::move(control_);
  }

  Tokens rest_;
  Control control_;
};

}  // namespace

std::optional<Control> control_of(Tokens statement) { return ControlParser(statement).parse(); }

}  // namespace sqlrun::postgres
