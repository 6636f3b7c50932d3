CREATE TABLE post(id INTEGER PRIMARY KEY, title TEXT NOT NULL, comments INTEGER NOT NULL DEFAULT 0);
CREATE TABLE comment(id INTEGER PRIMARY KEY, post_id INTEGER REFERENCES post ON DELETE CASCADE, body TEXT,
                     state TEXT NOT NULL DEFAULT 'shown' CHECK (state IN ('shown', 'held', 'spam')));
CREATE TRIGGER added AFTER INSERT ON comment WHEN new.state = 'shown'
BEGIN UPDATE post SET comments = comments + 1 WHERE id = new.post_id; END;
CREATE TRIGGER removed AFTER DELETE ON comment WHEN old.state = 'shown'
BEGIN UPDATE post SET comments = comments - 1 WHERE id = old.post_id; END;
CREATE TRIGGER changed AFTER UPDATE OF post_id, state ON comment
WHEN new.post_id IS NOT old.post_id OR new.state <> old.state
BEGIN
  UPDATE post SET comments = comments - (old.state = 'shown') WHERE id = old.post_id;
  UPDATE post SET comments = comments + (new.state = 'shown') WHERE id = new.post_id;
END;

[[invariant=(post, comment)]]
CREATE PROC T.test() BEGIN
  CALL AssertEmptyTable((SELECT id FROM post
                         WHERE comments <> (SELECT count(*) FROM comment WHERE post_id = post.id AND state = 'shown')));
END;

-- fault in 3 steps: a move is not counted
-- - UPDATE OF post_id, state
-- + UPDATE OF state
-- fault in 3 steps: a move to or from NULL is not counted
-- - new.post_id IS NOT old.post_id
-- + new.post_id <> old.post_id
-- fault in 3 steps: a change of state is not counted
-- - OR new.state <> old.state
-- +
-- fault in 3 steps: deleting spam lowers the count
-- - WHEN old.state = 'shown'
-- + WHEN old.state <> 'held'
-- fault in 2 steps: a held comment is counted
-- - WHEN new.state = 'shown'
-- + WHEN new.state <> 'spam'
-- fault in 3 steps: every post is counted up
-- - comments + 1 WHERE id = new.post_id
-- + comments + 1 WHERE new.post_id NOTNULL
-- fault in 4 steps: a delete resets the count
-- - comments = comments - 1 WHERE
-- + comments = comments * 0 WHERE
