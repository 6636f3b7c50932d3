CREATE TABLE note(id INTEGER PRIMARY KEY, slug TEXT UNIQUE, title TEXT NOT NULL, body TEXT);
CREATE VIRTUAL TABLE search USING fts5(title, body, content=note, content_rowid=id);
CREATE TRIGGER added AFTER INSERT ON note
BEGIN INSERT INTO search(rowid, title, body) SELECT new.id, new.title, new.body; END;
CREATE TRIGGER removed AFTER DELETE ON note
BEGIN INSERT INTO search(search, rowid, title, body) SELECT 'delete', old.id, old.title, old.body; END;
CREATE TRIGGER changed AFTER UPDATE ON note
BEGIN
  INSERT INTO search(search, rowid, title, body) VALUES ('delete', old.id, old.title, old.body);
  INSERT INTO search(rowid, title, body) VALUES (new.id, new.title, new.body);
END;

[[invariant=note]]
CREATE PROC T.test() BEGIN
  CALL ExpectNoException();
  INSERT INTO search(search, rank) VALUES ('integrity-check', 1);
END;

-- fault in 2 steps: a changed key is missed
-- - AFTER UPDATE ON note
-- + AFTER UPDATE OF title, body ON note
-- fault in 2 steps: a change to or from NULL is missed
-- - AFTER UPDATE ON note
-- + AFTER UPDATE ON note WHEN new.id <> old.id OR new.title <> old.title OR new.body <> old.body
-- fault in 2 steps: the new text is deleted in place of the old
-- - ('delete', old.id, old.title, old.body)
-- + ('delete', old.id, old.title, new.body)
-- fault in 2 steps: a deleted note stays in the index
-- - AFTER DELETE ON note
-- + AFTER DELETE ON note WHEN old.body NOTNULL
-- fault in 1 step: the key is not known before the insert
-- - AFTER INSERT ON note
-- + BEFORE INSERT ON note
-- fault in 2 steps: REPLACE fires no delete trigger
-- - invariant=note
-- + invariant=note, steps=(insert, replace)
