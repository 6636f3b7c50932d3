#include "analysis/tracer.hpp"

#include <utility>

#include "engines/sqlite/worker.hpp"
#include "framework/schema_change.hpp"
#include "sql/definitions.hpp"

namespace sqlrun::analysis {
namespace {

std::string without_space(std::string_view text) {
  std::string squeezed(text);
  std::erase_if(squeezed, [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); });
  return squeezed;
}

class TracedWorker final : public run::Worker {
 public:
  TracedWorker(const load::LoadedProject& project, const RunOptions& options, std::unique_ptr<Tracer> tracer)
      : tracer_(std::move(tracer)), worker_(project, options) {
    worker_.use({.observer = tracer_.get(), .share_nothing = tracer_->needs_every_setup()});
  }

  TestResult run(std::size_t test) override {
    TestResult result = worker_.run(test);
    tracer_->test_ended(test);
    return result;
  }

 private:
  std::unique_ptr<Tracer> tracer_;
  sqlite::Worker worker_;
};

}  // namespace

Tracer::Tracer(const db::Catalog& catalog) {
  for (const db::SchemaObject& object : catalog.objects()) {
    if (object.kind != db::SchemaObject::Kind::Trigger) continue;
    const sql::TriggerOutline outline = sql::outline_trigger(object.sql).value();
    triggers_.emplace(object.name, Trigger{&object, without_space(outline.statements.at(0))});
  }
}

void Tracer::attach(db::Connection& connection) {
  connection_ = &connection;
  schema_epoch_ = connection.activity().schema_epoch;
  just_considered_ = nullptr;
  connection.trace([this](const db::TraceEvent& event) { hear(event); });
}

void Tracer::statement_starts(const lang::Statement& /*statement*/) {
  // If a prepared statement finds that the schema has changed, SQLite runs it again with tracing off.
  // Compiling it beforehand avoids that.
  const std::uint64_t epoch = connection_->activity().schema_epoch;
  if (std::exchange(schema_epoch_, epoch) != epoch) framework::expire_statements(*connection_);
}

// SQLite reports a trigger before it tests the WHEN. The trigger fired only if its first statement follows.
void Tracer::hear(const db::TraceEvent& event) {
  if (muted_) return;
  const Trigger* considered = std::exchange(just_considered_, nullptr);
  if (event.kind == db::TraceEvent::Kind::Trigger) {
    const auto found = triggers_.find(event.text);
    if (found == triggers_.end()) return unknown_trigger_considered();
    just_considered_ = &found->second;
    trigger_considered(*found->second.object);
  } else if (event.kind == db::TraceEvent::Kind::Statement) {
    sql_starts(event);
  } else if (considered != nullptr && without_space(event.text).starts_with(considered->first_statement)) {
    trigger_fired(*considered->object);
  } else {
    // A function or a virtual table in the WHEN may run statements of its own.
    just_considered_ = considered;
    sql_starts(event);
  }
}

std::unique_ptr<run::Worker> TracingEngine::make_worker(const RunOptions& options) const {
  return std::make_unique<TracedWorker>(project(), options, make_tracer());
}

}  // namespace sqlrun::analysis
