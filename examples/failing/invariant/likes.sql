-- Triggers keep the count of likes when one is added or removed, but not when it moves.
CREATE TABLE post(id INTEGER PRIMARY KEY, title TEXT NOT NULL, likes INTEGER NOT NULL DEFAULT 0);
CREATE TABLE liking(id INTEGER PRIMARY KEY, post_id INTEGER NOT NULL REFERENCES post);
CREATE TRIGGER liked AFTER INSERT ON liking BEGIN UPDATE post SET likes = likes + 1 WHERE id = new.post_id; END;
CREATE TRIGGER unliked AFTER DELETE ON liking BEGIN UPDATE post SET likes = likes - 1 WHERE id = old.post_id; END;
CREATE VIEW miscounted AS
SELECT id, likes FROM post WHERE likes <> (SELECT count(*) FROM liking WHERE post_id = post.id);

[[invariant=liking]]
CREATE PROC Likes.[test they are counted]()
BEGIN
  CALL AssertEmptyTable('miscounted');
END;
