#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "db/catalog.hpp"
#include "db/messages.hpp"
#include "engines/sqlite/engine.hpp"
#include "exec/observer.hpp"

// Watching tests as they run: coverage counts what they exercise, and mutation notes what each can reach.

namespace sqlrun::analysis {

/// An observer of one worker's tests that also hears from SQLite which statements and triggers run.
class Tracer : public exec::Observer {
 public:
  explicit Tracer(const db::Catalog& catalog);

  /// Whether each test must run its own setup, where it could otherwise share a checkpoint.
  virtual bool needs_every_setup() const { return false; }
  /// `test` indexes the engine's tests.
  virtual void test_ended(std::size_t /*test*/) {}

  void attach(db::Connection& connection) override;
  void detach(db::Connection& connection) noexcept override { connection.trace(nullptr); }
  void helper_starts(db::Connection& connection, std::string_view /*name*/) override { detach(connection); }
  void helper_ended(db::Connection& connection, std::string_view /*name*/) override { attach(connection); }
  void statement_starts(const lang::Statement& statement) override;

 protected:
  virtual void sql_starts(const db::TraceEvent& event) = 0;
  /// The trigger's event happened, and its WHEN is about to be tested.
  virtual void trigger_considered(const db::SchemaObject& trigger) = 0;
  /// The same for a trigger that the test made.
  virtual void unknown_trigger_considered() {}
  /// Its WHEN held, and its statements are about to run.
  virtual void trigger_fired(const db::SchemaObject& /*trigger*/) {}

  db::Connection& connection() { return *connection_; }

  /// While it lives, the tracer does not hear of the statements that run. They are its own.
  class Muted {
   public:
    explicit Muted(Tracer& tracer) : tracer_(tracer), was_muted_(std::exchange(tracer.muted_, true)) {}
    ~Muted() { tracer_.muted_ = was_muted_; }
    Muted(const Muted&) = delete;
    Muted& operator=(const Muted&) = delete;

   private:
    Tracer& tracer_;
    bool was_muted_;
  };

 private:
  struct Trigger {
    const db::SchemaObject* object = nullptr;
    std::string first_statement;  ///< Without white space.
  };

  void hear(const db::TraceEvent& event);

  text::NameMap<Trigger> triggers_;
  const Trigger* just_considered_ = nullptr;
  db::Connection* connection_ = nullptr;
  std::uint64_t schema_epoch_ = 0;
  bool muted_ = false;
};

/// Runs the tests of a SQLite engine, which must outlive it, with a Tracer on each worker.
class TracingEngine : public run::Engine {
 public:
  explicit TracingEngine(const sqlite::Engine& engine) : engine_(engine) {}

  const load::LoadedProject& project() const { return engine_.project(); }
  const std::vector<run::ListedTest>& tests() const final { return engine_.tests(); }
  std::vector<Diagnostic> warnings() const final { return engine_.warnings(); }
  std::unique_ptr<run::Worker> make_worker(const RunOptions& options) const final;

 private:
  virtual std::unique_ptr<Tracer> make_tracer() const = 0;

  const sqlite::Engine& engine_;
};

}  // namespace sqlrun::analysis
