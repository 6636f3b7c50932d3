CREATE TABLE playlist(id INTEGER PRIMARY KEY, name TEXT NOT NULL);
CREATE TABLE track(id INTEGER PRIMARY KEY, playlist_id INTEGER NOT NULL REFERENCES playlist, position INTEGER NOT NULL);

CREATE PROC append(list INTEGER NOT NULL) BEGIN
  INSERT INTO track(playlist_id, position)
  VALUES (list, (SELECT coalesce(max(position), 0) + 1 FROM track WHERE playlist_id = list));
END;
CREATE PROC remove(track_id INTEGER NOT NULL) BEGIN
  DECLARE t CURSOR FOR SELECT * FROM track WHERE id = track_id;
  FETCH t;
  DELETE FROM track WHERE id = track_id;
  UPDATE track SET position = position - 1 WHERE position > t.position AND playlist_id = t.playlist_id;
END;
CREATE PROC move(track_id INTEGER NOT NULL, place INTEGER NOT NULL) BEGIN
  LET list := (SELECT playlist_id FROM track WHERE id = track_id);
  LET was := (SELECT position FROM track WHERE id = track_id);
  IF place < 1 OR place > (SELECT count(*) FROM track WHERE playlist_id = list) THEN THROW 'no such place'; END IF;
  UPDATE track SET position = position + 1 WHERE playlist_id = list AND position >= place AND position < was;
  UPDATE track SET position = position - 1 WHERE playlist_id = list AND position > was AND position <= place;
  UPDATE track SET position = place WHERE id = track_id;
END;

[[invariant=(append, remove, move)]]
CREATE PROC T.test() BEGIN
  CALL AssertEmptyTable((SELECT playlist_id FROM track GROUP BY 1
                         HAVING min(position) <> 1 OR max(position) <> count(*) OR count(DISTINCT position) <> count(*)));
END;

-- fault in 6 steps: a removal shifts other lists
-- - AND playlist_id = t.playlist_id
-- +
-- fault in 3 steps: a track may move past the end
-- - place > (SELECT count(*)
-- + place > (SELECT count(*) + 1
-- fault in 3 steps: a track may move to place zero
-- - place < 1
-- + place < 0
-- fault in 4 steps: a move down leaves the last track where it was
-- - position <= place
-- + position < place
-- fault in 5 steps: a move up shifts only one track
-- - position >= place AND
-- + position = place AND
-- fault in 12 steps: positions are compared as text
-- - coalesce(max(position), 0)
-- + coalesce(max(CAST(position AS TEXT)), 0)
