#include "load/source_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "lang/code_in_strings.hpp"
#include "lang/walk.hpp"
#include "load/stray_attributes.hpp"
#include "sql/given_names.hpp"
#include "sql/name.hpp"
#include "sql/spelling.hpp"

namespace sqlrun::load {
namespace {

using exec::Routine;

std::string why_no_test(const lang::Procedure& procedure) {
  const std::string& name = procedure.name.name;
  if (text::fold(name).find(".test") != std::string::npos)
    return "Put the class outside the brackets: Class.[test name].";
  if (!text::has_prefix(name, "test")) return "If it is a test, start its name with 'test'.";
  if (!procedure.parameters.empty()) return "If it is a test, give its parameters values with [[cases=...]].";
  return "If it is a test, put a class before its name: Class.test_name.";
}

/// Whether `typed` is `word` with one letter left out, doubled or changed.
bool is_one_key_off(std::string_view typed, std::string_view word) {
  const auto at = static_cast<std::size_t>(std::ranges::mismatch(typed, word).in1 - typed.begin());
  const std::string_view rest = typed.substr(at);
  if (at < word.size() &&
      (rest == word.substr(at + 1) || (!rest.empty() && rest.substr(1) == word.substr(at + 1))))
    return true;
  return at > 0 && rest.starts_with(typed[at - 1]) && rest.substr(1) == word.substr(at);
}

/// Which of `setup` and `cleanup` a name such as `set_up`, `steup`, `stup` or `after_each` stands for; or
/// none.
std::optional<std::string_view> stage_meant_by(std::string_view name) {
  constexpr std::pair<std::string_view, std::string_view> stages[] = {
      {"setup", "setup"},       {"beforeeach", "setup"}, {"cleanup", "cleanup"},      {"teardown", "cleanup"},
      {"aftereach", "cleanup"}, {"before", "setup"},     {"beforeall", "setup"},      {"setupclass", "setup"},
      {"after", "cleanup"},     {"afterall", "cleanup"}, {"teardownclass", "cleanup"}};
  std::string letters = text::fold(name);
  std::erase_if(letters, [](char c) { return c == '_' || c == '-' || c == ' '; });
  for (const auto& [spelling, stage] : stages) {
    if (std::ranges::is_permutation(letters, spelling) ||
        (exec::belongs_to_a_class(spelling) && is_one_key_off(letters, spelling)))
      return stage;
  }
  return std::nullopt;
}

/// `Class.setup` for `[Class.setup]`.
lang::Name as_if_outside_brackets(const lang::Name& name) {
  const std::size_t dot = name.name.rfind('.');
  if (!name.qualifier.empty() || dot == std::string::npos) return name;
  return {name.name.substr(0, dot), name.name.substr(dot + 1), name.span};
}

/// The names of the parameters and variables that are spelt like a keyword that is a value.
std::vector<std::string> keyword_variables(const lang::Procedure& procedure) {
  std::vector<std::string> names;
  const auto consider = [&](const std::string& name) {
    if (sql::is_value_keyword({sql::TokenKind::Word, name})) names.push_back(name);
  };
  for (const lang::Parameter& parameter : procedure.parameters) consider(parameter.name);
  lang::for_each_statement(procedure.body, [&](const lang::Statement& statement) {
    if (const auto* declare = std::get_if<lang::Declare>(&statement.node))
      std::ranges::for_each(declare->names, consider);
    if (const auto* assign = std::get_if<lang::Assign>(&statement.node);
        assign != nullptr && assign->declares)
      consider(assign->name);
  });
  return names;
}

class SlipFinder {
 public:
  SlipFinder(const exec::Program& program, const Suite& suite, source::Diagnostics& diagnostics)
      : program_(program), suite_(suite), diagnostics_(diagnostics) {}

  void warn(const Scripts& scripts) {
    note_what_the_suite_runs();
    for (const Routine* routine : program_.defined()) {
      lang::for_each_statement(routine->procedure().body,
                               [&](const lang::Statement& statement) { note_calls(statement, routine); });
    }
    for (const auto& script : scripts) {
      for (const auto& step : script->steps) {
        if (const auto* outer = std::get_if<lang::Statement>(&step))
          lang::for_each_statement(*outer, [&](const lang::Statement& inner) { note_calls(inner, nullptr); });
      }
    }
    spread_asserting_to_callers();
    for (const Routine* routine : program_.defined()) {
      warn_if_hiding(*routine);
      if (routine->procedure().kind != lang::Procedure::Kind::Defined) continue;
      if (!warn_if_misnamed_stage(*routine) && !warn_if_misnamed_test(*routine)) warn_if_idle(*routine);
      warn_of_keyword_variables(routine->procedure());
    }
    for (const auto& script : scripts) {
      for (const lang::TestClass& declared : script->classes) warn_if_attributes_serve_no_test(declared);
    }
  }

 private:
  void note_what_the_suite_runs() {
    std::set<const TestClass*> with_tests;
    for (const Test& test : suite_.tests) {
      used_.insert(test.routine);
      with_tests.insert(test.test_class);
      if (!test.invariant) continue;
      for (const invariant::Subject& subject : test.invariant->subjects) used_.insert(subject.routine);
    }
    for (const TestClass* test_class : with_tests) {
      classes_with_tests_.insert(test_class->name);
      used_.insert(test_class->setup);
      used_.insert(test_class->cleanups.begin(), test_class->cleanups.end());
    }
    for (const Fixture& fixture : suite_.fixtures) used_.insert(fixture.steps.begin(), fixture.steps.end());
  }

  /// `caller` is null at top level.
  void note_calls(const lang::Statement& statement, const Routine* caller) {
    const lang::CodeInStrings in_strings = lang::code_in_strings(statement);
    if (std::holds_alternative<lang::ExpectError>(statement.node) || in_strings.expects_error)
      asserting_.insert(caller);
    lang::for_each_call(statement, [&](const lang::Call& call) { note_call(call.procedure, caller); });
    for (const lang::Name& name : in_strings.calls) note_call(name, caller);
  }

  void note_call(const lang::Name& name, const Routine* caller) {
    const Routine* callee = program_.find(name, caller != nullptr ? &caller->procedure() : nullptr);
    if (callee == nullptr || callee == caller) return;
    if (name.qualifier.empty() && name.span.file != nullptr) first_bare_call_.try_emplace(callee, name.span);
    if (callee->is_assertion()) asserting_.insert(caller);
    if (callee->origin() == Routine::Origin::Framework) return;
    used_.insert(callee);
    callers_[callee].push_back(caller);
  }

  void spread_asserting_to_callers() {
    std::vector<const Routine*> waiting(asserting_.begin(), asserting_.end());
    while (!waiting.empty()) {
      const auto callers = callers_.find(waiting.back());
      waiting.pop_back();
      if (callers == callers_.end()) continue;
      for (const Routine* caller : callers->second) {
        if (asserting_.insert(caller).second) waiting.push_back(caller);
      }
    }
  }

  // EXECUTE IMMEDIATE and a spy's command make calls from strings. Few projects need to look.
  bool is_called_from_a_string(const Routine& routine) {
    if (!called_from_strings_) {
      called_from_strings_.emplace();
      for (const Routine* caller : program_.defined()) {
        sql::Lexer lexer(caller->procedure().span.text());
        for (sql::Token token = lexer.next(); token.kind != sql::TokenKind::End; token = lexer.next()) {
          if (token.kind == sql::TokenKind::String) note_calls_in_string(token.name());
        }
      }
    }
    return called_from_strings_->contains(routine.procedure().name.name);
  }

  void note_calls_in_string(const std::string& text) {
    bool has_call = false;
    sql::for_each_possible_name(text, [&](const std::string& name) {
      if (has_call) called_from_strings_->insert(name);
      has_call = has_call || text::same_name(name, "CALL");
    });
  }

  /// True if it warned.
  bool warn_if_misnamed_stage(const Routine& routine) {
    const lang::Name name = as_if_outside_brackets(routine.procedure().name);
    if (used_.contains(&routine) || !classes_with_tests_.contains(name.qualifier)) return false;
    const std::optional<std::string_view> stage = stage_meant_by(name.name);
    // One that takes arguments, as Orders.before(day) does, is the application's.
    if (!stage || !routine.procedure().parameters.empty() || is_called_from_a_string(routine)) return false;
    diagnostics_.warning(
        source::line_of(name.span),
        fmt::format("{} never runs: it is not its class's {}, and nothing calls it", name.full(), *stage),
        fmt::format("Name it {}.{}{}, call it, or remove it.", name.qualifier, *stage,
                    routine.procedure().name.qualifier.empty() ? " with the dot outside any brackets" : ""));
    return true;
  }

  /// For one such as `tset_a` that may check by other means than assertions. True if it warned.
  bool warn_if_misnamed_test(const Routine& routine) {
    constexpr std::string_view prefix = "test";
    const lang::Name& name = routine.procedure().name;
    if (used_.contains(&routine) || asserting_.contains(&routine) ||
        !classes_with_tests_.contains(name.qualifier))
      return false;
    const std::string word = text::fold(name.name.substr(0, name.name.find_first_of("_ ")));
    if (word == prefix || !std::ranges::is_permutation(word, prefix) || is_called_from_a_string(routine))
      return false;
    diagnostics_.warning(source::line_of(name.span),
                         fmt::format("{} never runs: it is no test, and nothing calls it", name.full()),
                         "Start its name with 'test', call it, or remove it.");
    return true;
  }

  void warn_if_idle(const Routine& routine) {
    const lang::Name& name = routine.procedure().name;
    // One that takes arguments, as Jobs.cleanup(days) does, is the application's.
    const bool serves_tests = exec::belongs_to_a_class(name.name) && !text::has_prefix(name.name, "test") &&
                              routine.procedure().parameters.empty();
    if (used_.contains(&routine) || (!serves_tests && !asserting_.contains(&routine))) return;
    if (is_called_from_a_string(routine)) return;
    if (!serves_tests) {
      return diagnostics_.warning(
          source::line_of(name.span),
          fmt::format("{} asserts, but never runs: it is no test, and nothing calls it", name.full()),
          why_no_test(routine.procedure()) + " Otherwise call it, or remove it.");
    }
    // With no class in its name it belongs to its file's class, though the tests below it may have another.
    const std::string test_class = exec::class_of(routine.procedure());
    const std::vector<std::string> classes(classes_with_tests_.begin(), classes_with_tests_.end());
    diagnostics_.warning(
        source::line_of(name.span),
        fmt::format("this is the {} of class {}, which has no tests", text::fold(name.name), test_class),
        fmt::format("Name it after the class of its tests, as in Class.{}, or give it another name.{}",
                    name.name, text::did_you_mean(test_class, classes)));
  }

  void warn_if_attributes_serve_no_test(const lang::TestClass& declared) {
    const std::string name = declared.name.full();
    if (declared.attributes.empty() || classes_with_tests_.contains(name)) return;
    const std::vector<std::string> classes(classes_with_tests_.begin(), classes_with_tests_.end());
    diagnostics_.warning(source::line_of(declared.span),
                         fmt::format("class {} has no tests, so its attributes apply to nothing", name),
                         "Give it the name that its tests have before their dot, or remove it." +
                             text::did_you_mean(name, classes));
  }

  void warn_if_hiding(const Routine& routine) {
    const lang::Procedure& procedure = routine.procedure();
    const lang::Name& name = procedure.name;
    const Routine* ours = program_.framework_procedure(name.name);
    if (ours == nullptr || program_.find(name.qualifier, name.name) != &routine) return;
    if (procedure.kind == lang::Procedure::Kind::NamedQuery) {
      // One of SQLDelight's has a qualifier, and is in the way only in a class of that name.
      if (name.qualifier.empty() || classes_with_tests_.contains(name.qualifier))
        warn_of_query(routine, *ours);
      return;
    }
    const bool matters = name.qualifier.empty() || classes_with_tests_.contains(name.qualifier) ||
                         first_bare_call_.contains(&routine);
    if (!matters) return;
    diagnostics_.warning(source::line_of(name.span),
                         fmt::format("{} hides sqlrun's own {}", name.full(), ours->procedure().name.name),
                         "Give it another name.");
  }

  // A query's name is the application's, so the cure is in the calls.
  void warn_of_query(const Routine& query, const Routine& ours) {
    const auto call = first_bare_call_.find(ours.is_assertion() ? &ours : &query);
    if (call == first_bare_call_.end()) return;
    const lang::Name& name = query.procedure().name;
    diagnostics_.warning(
        source::line_of(name.span),
        fmt::format("this query has the name of sqlrun's own {}, and the call at {} runs {}", name.name,
                    call->second.place(), ours.is_assertion() ? "sqlrun's" : "the query"),
        fmt::format("Write each call as {} for sqlrun's, or {}.{} for the query.", ours.name(),
                    text::bracket_name(exec::class_of(query.procedure())), name.name));
  }

  void warn_of_keyword_variables(const lang::Procedure& procedure) {
    for (const std::string& name : keyword_variables(procedure)) {
      std::optional<lang::Span> first_use;
      lang::for_each_statement(procedure.body, [&](const lang::Statement& statement) {
        lang::for_each_sql(statement, [&](lang::Span sql) {
          if (!first_use && sql::words_in(sql.text()).contains(name)) first_use = sql;
        });
      });
      if (!first_use) continue;
      diagnostics_.warning(source::line_of(*first_use),
                           fmt::format("{} is SQLite's keyword here, not the variable of that name", name),
                           fmt::format("Write :{} for the variable, or give it another name.", name));
    }
  }

  const exec::Program& program_;
  const Suite& suite_;
  source::Diagnostics& diagnostics_;
  text::NameSet classes_with_tests_;
  std::unordered_set<const Routine*> used_;  ///< The suite runs it, or something calls it.
  std::unordered_set<const Routine*> asserting_;
  std::unordered_map<const Routine*, std::vector<const Routine*>> callers_;
  std::unordered_map<const Routine*, lang::Span> first_bare_call_;
  std::optional<text::NameSet> called_from_strings_;
};

}  // namespace

void warn_of_slips(const Scripts& scripts, const exec::Program& program, const Suite& suite,
                   source::Diagnostics& diagnostics) {
  SlipFinder(program, suite, diagnostics).warn(scripts);
  for (const auto& script : scripts) warn_of_stray_attributes(*script, diagnostics);
}

}  // namespace sqlrun::load
