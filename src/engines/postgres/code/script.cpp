#include "engines/postgres/code/script.hpp"

#include <utility>
#include <vector>

namespace sqlrun::postgres {
namespace {

Statement::Kind statement_kind(Tokens tokens) {
  if (tokens[0].is("\\")) return Statement::Kind::PsqlCommand;
  for (const auto* word : {"begin", "start", "commit", "end", "rollback", "abort", "savepoint", "release"}) {
    if (tokens[0].is(word)) return Statement::Kind::TransactionControl;
  }
  if (tokens[0].is("prepare") && word_at(tokens, 1, "transaction"))
    return Statement::Kind::TransactionControl;
  const CopyEnd end = copy_end_of(tokens);
  return end == CopyEnd::FromClient || end == CopyEnd::ToClient ? Statement::Kind::ClientCopy
                                                                : Statement::Kind::Other;
}

}  // namespace

Script::Script(source::FilePtr source) : file(std::move(source)) {
  const std::vector<Token> all = tokenize(file->text());
  for (const Tokens tokens : statements_of(all)) {
    statements.push_back({text_of(tokens), statement_kind(tokens), habits_of(tokens)});
    habits.add(statements.back().habits);
    if (auto routine = routine_of(tokens)) {
      statements.back().routine = routines.size();
      routines.push_back(std::move(*routine));
    }
  }
}

const Routine* Script::routine_in(const Statement& statement) const {
  return statement.routine ? &routines[*statement.routine] : nullptr;
}

}  // namespace sqlrun::postgres
