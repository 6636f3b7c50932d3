CREATE TABLE node(id INTEGER PRIMARY KEY, parent_id INTEGER REFERENCES node ON DELETE CASCADE, name TEXT NOT NULL,
                  CHECK (parent_id <> id));
CREATE TABLE path(above INTEGER NOT NULL, below INTEGER NOT NULL, depth INTEGER NOT NULL);
CREATE TRIGGER added AFTER INSERT ON node
BEGIN
  INSERT INTO path SELECT above, new.id, depth + 1 FROM path WHERE below = new.parent_id;
  INSERT INTO path VALUES (new.id, new.id, 0);
END;
CREATE TRIGGER removed AFTER DELETE ON node BEGIN DELETE FROM path WHERE below = old.id; END;
CREATE TRIGGER same_key BEFORE UPDATE OF id ON node WHEN new.id <> old.id
BEGIN SELECT RAISE(ABORT, 'a key stays'); END;
CREATE TRIGGER no_cycle BEFORE UPDATE OF parent_id ON node
WHEN EXISTS (SELECT 1 FROM path WHERE above = new.id AND below = new.parent_id)
BEGIN SELECT RAISE(ROLLBACK, 'that is a cycle'); END;
CREATE TRIGGER moved AFTER UPDATE OF parent_id ON node WHEN new.parent_id IS NOT old.parent_id
BEGIN
  DELETE FROM path WHERE below IN (SELECT below FROM path WHERE above = new.id)
                     AND above IN (SELECT above FROM path WHERE below = new.id AND depth > 0);
  INSERT INTO path SELECT up.above, down.below, up.depth + down.depth + 1 FROM path AS up, path AS down
  WHERE up.below = new.parent_id AND down.above = new.id;
END;

[[invariant=node]]
CREATE PROC T.test() BEGIN
  CALL AssertEqualsTable(
    (WITH RECURSIVE walk(above, below, depth) AS (
       SELECT id, id, 0 FROM node
       UNION ALL SELECT above, id, depth + 1 FROM walk JOIN node ON parent_id = below WHERE depth < 100)
     SELECT * FROM walk), 'path');
END;

-- fault in 3 steps: a move to or from the top is missed
-- - new.parent_id IS NOT old.parent_id
-- + new.parent_id <> old.parent_id
-- fault in 4 steps: the subtree keeps its old ancestors
-- - below IN (SELECT below FROM path WHERE above = new.id)
-- + below = new.id
-- fault in 4 steps: only the old parent is cut off
-- - AND depth > 0
-- + AND depth = 1
-- fault in 4 steps: a cycle through a grandchild is let in
-- - AND below = new.parent_id)
-- + AND below = new.parent_id AND depth < 2)
-- fault in 4 steps: the depth below a moved node is lost
-- - up.depth + down.depth + 1
-- + up.depth + 1
-- fault in 2 steps: a key may change
-- - WHEN new.id <> old.id
-- + WHEN 0
-- fault in 3 steps: a deleted leaf keeps its ancestors
-- - WHERE below = old.id
-- + WHERE above = old.id
