#include "engines/sqlite/checkpoints.hpp"

#include <algorithm>

#include "db/application.hpp"
#include "sql/spelling.hpp"

namespace sqlrun::sqlite {
namespace {

constexpr std::size_t most_checkpoints_kept = 32;

bool is_literal(const lang::Argument& argument) {
  const std::optional<sql::Token> token = sql::only_token(argument.value.text());
  return token && (token->kind == sql::TokenKind::String || token->kind == sql::TokenKind::Number);
}

/// A call that sets up a test double, and means the same in whichever test it stands.
bool makes_a_fixed_double(const lang::Statement& statement, const lang::Procedure& test,
                          const exec::Program& program) {
  const auto* call = std::get_if<lang::Call>(&statement.node);
  if (call == nullptr || !std::all_of(call->arguments.begin(), call->arguments.end(), is_literal))
    return false;
  const exec::Routine* routine = program.find(call->procedure, &test);
  return routine != nullptr && routine->origin() == exec::Routine::Origin::Framework &&
         !routine->is_assertion();
}

/// Makes random() and randomblob() set a flag in place of their work, wherever they are called from.
void watch_for_randomness(db::Connection& throwaway, bool& drawn) {
  const auto note = [&drawn](db::Parameters /*arguments*/) -> db::Value {
    drawn = true;
    throw db::SqlError(db::SqlError::Phase::Run, "a random number cannot be shared", db::code::error);
  };
  for (const char* name : {"random", "randomblob"}) {
    throwaway.define_native_function({.name = name, .body = note, .innocuous = true});
  }
}

}  // namespace

void Checkpoints::use(Instruments instruments) {
  varied_.clear();
  openings_.clear();
  instruments_ = std::move(instruments);
}

const std::variant<Checkpoint, Verdict>& Checkpoints::after_fixture(const load::Test& test) {
  const auto& built = built_fixture(test);
  const auto* plain = std::get_if<Checkpoint>(&built);
  if (plain == nullptr || !instruments_.vary) return built;
  if (const auto found = varied_.find(test.fixture); found != varied_.end()) return found->second;
  return varied_[test.fixture] =
             Checkpoint{instruments_.vary(plain->image, test.fixture), plain->state, plain->counters};
}

const std::variant<Checkpoint, Verdict>& Checkpoints::built_fixture(const load::Test& test) {
  if (const auto found = fixtures_.find(test.fixture); found != fixtures_.end()) return found->second;
  if (fixtures_.size() >= most_checkpoints_kept) fixtures_.clear();
  if (test.fixture == nullptr) return fixtures_[nullptr] = Checkpoint{.image = project_.base()};
  exec::Session session(project_.program(), load::image_under(test, project_), exec::Session::Mode::Private);
  if (std::optional<Verdict> broken = Stages(project_, test, options_, session).fixture()) {
    return fixtures_[test.fixture] = std::move(*broken);
  }
  return fixtures_[test.fixture] = Checkpoint::of(session);
}

const Checkpoint* Checkpoints::after_opening(const load::Test& test, const Start& start,
                                             const Checkpoint& fixture) {
  auto found = openings_.find(start);
  if (found == openings_.end()) {
    if (start != last_costly_ || instruments_.share_nothing) return nullptr;
    if (openings_.size() >= most_checkpoints_kept) openings_.clear();
    found = openings_.emplace(start, build_opening(test, start, fixture)).first;
  }
  return found->second ? &*found->second : nullptr;
}

Start Checkpoints::furthest_start(const load::Test& test) const {
  const lang::Procedure& procedure = test.routine->procedure();
  Start start{test.fixture, test.test_class->setup, {}, 0};
  for (const lang::Statement& statement : procedure.body) {
    if (!makes_a_fixed_double(statement, procedure, project_.program())) break;
    // A procedure's name may mean another procedure in another class.
    start.opening.append(test.test_class->name).append(statement.span.text());
    ++start.opening_statements;
  }
  return start;
}

std::optional<Checkpoint> Checkpoints::build_opening(const load::Test& test, const Start& start,
                                                     const Checkpoint& fixture) {
  // The application's own functions may keep state, so with them the setup must really run for each test.
  if (start.setup != nullptr && db::has_unseen_code(fixture.image.settings)) return std::nullopt;
  bool drew_random_number = false;
  Sandbox builder(project_.program(), fixture);
  exec::Session& session = builder.begin();
  watch_for_randomness(session.connection(), drew_random_number);
  try {
    Stages stages(project_, test, options_, session, instruments_.observer);
    stages.start_clock();
    if (stages.setup() || stages.opening(start.opening_statements)) return std::nullopt;
  } catch (const exec::NeedsPrivateCopy&) {
    return std::nullopt;
  }
  const db::Activity activity = session.connection().activity();
  const bool varies = drew_random_number || activity.clock_reads != 0 || activity.host_calls != 0;
  if (varies || !session.state().output.empty()) return std::nullopt;
  session.connection().execute("COMMIT");
  return Checkpoint::of(session);
}

}  // namespace sqlrun::sqlite
