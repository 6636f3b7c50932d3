CREATE TABLE project(code TEXT PRIMARY KEY NOT NULL, deleted_at TEXT);
CREATE TABLE task(id INTEGER PRIMARY KEY, project TEXT NOT NULL REFERENCES project ON UPDATE CASCADE,
                  title TEXT NOT NULL, deleted_at TEXT);
CREATE TRIGGER delete_softly BEFORE DELETE ON project
BEGIN
  UPDATE project SET deleted_at = '2030-01-01 00:00:00' WHERE code = old.code;
  SELECT RAISE(IGNORE);
END;
CREATE TRIGGER take_tasks_along AFTER UPDATE OF deleted_at ON project WHEN new.deleted_at NOTNULL
BEGIN UPDATE task SET deleted_at = new.deleted_at WHERE project = new.code AND deleted_at ISNULL; END;
CREATE TRIGGER no_new_task BEFORE INSERT ON task
WHEN new.deleted_at ISNULL AND (SELECT deleted_at FROM project WHERE code = new.project) NOTNULL
BEGIN SELECT RAISE(ABORT, 'the project is deleted'); END;
CREATE TRIGGER no_live_task AFTER UPDATE OF project, deleted_at ON task
WHEN (SELECT deleted_at FROM project WHERE code = new.project) NOTNULL AND new.deleted_at ISNULL
BEGIN SELECT RAISE(FAIL, 'the project is deleted'); END;

[[invariant=(project, task)]]
CREATE PROC T.test() BEGIN
  CALL AssertEmptyTable((SELECT id FROM task JOIN project ON code = project
                         WHERE project.deleted_at NOTNULL AND task.deleted_at ISNULL));
END;

-- fault in 4 steps: a live task moves into a deleted project
-- - UPDATE OF project, deleted_at
-- + UPDATE OF deleted_at
-- fault in 3 steps: a task is restored in a deleted project
-- - UPDATE OF project, deleted_at
-- + UPDATE OF project
-- fault in 3 steps: a comparison with NULL hides the deletion
-- - WHEN new.deleted_at NOTNULL
-- + WHEN new.deleted_at <> old.deleted_at
-- fault in 2 steps: a task is added to a deleted project
-- - WHEN new.deleted_at ISNULL AND
-- + WHEN new.deleted_at = NULL AND
-- fault in 4 steps: only one task is taken along
-- - WHERE project = new.code AND deleted_at ISNULL
-- + WHERE id = (SELECT min(id) FROM task WHERE project = new.code AND deleted_at ISNULL)
