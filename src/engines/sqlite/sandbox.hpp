#pragma once

#include "exec/session.hpp"

namespace sqlrun::sqlite {

/// All that a test starts from, so that what built it need not run again.
struct Checkpoint {
  db::Image image;
  exec::TestState state;
  db::Counters counters;

  static Checkpoint of(exec::Session& session);
  /// Gives all but the image to a session that was opened on the image.
  void restore(exec::Session& session) const;
};

/// One connection that runs test after test from the same checkpoint, each in a transaction.
class Sandbox {
 public:
  Sandbox(const exec::Program& program, Checkpoint start);

  /// Opens the transaction for one test.
  exec::Session& begin();
  /// Undoes the test. False if something of it would remain, and the sandbox must not be used again.
  bool undo();
  bool is_running(const exec::Session& session) const { return &session == &session_; }

 private:
  bool undo_without_reloading_the_schema();

  Checkpoint start_;
  exec::Session session_;
  db::Activity activity_at_start_;
  db::Value schema_version_;
};

}  // namespace sqlrun::sqlite
