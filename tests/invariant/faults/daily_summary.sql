CREATE TABLE sensor(serial TEXT PRIMARY KEY NOT NULL COLLATE NOCASE, place TEXT);
CREATE TABLE reading(id INTEGER PRIMARY KEY AUTOINCREMENT, sensor TEXT NOT NULL COLLATE NOCASE REFERENCES sensor ON DELETE CASCADE,
                     taken_at TEXT NOT NULL CHECK (taken_at IS datetime(taken_at)), level INTEGER);
CREATE TABLE daily(sensor TEXT NOT NULL COLLATE NOCASE, day TEXT NOT NULL, readings INTEGER NOT NULL, highest INTEGER,
                   PRIMARY KEY (sensor, day));
CREATE TRIGGER added AFTER INSERT ON reading
BEGIN
  INSERT INTO daily VALUES (new.sensor, date(new.taken_at), 1, new.level) ON CONFLICT DO UPDATE
  SET readings = readings + 1, highest = coalesce(max(highest, new.level), highest, new.level);
END;
CREATE TRIGGER removed AFTER DELETE ON reading
BEGIN
  UPDATE daily SET readings = readings - 1,
    highest = (SELECT max(level) FROM reading WHERE sensor = old.sensor AND date(taken_at) = day)
  WHERE sensor = old.sensor AND day = date(old.taken_at);
  DELETE FROM daily WHERE readings = 0;
END;
CREATE TRIGGER changed AFTER UPDATE ON reading
BEGIN
  DELETE FROM daily WHERE sensor IN (old.sensor, new.sensor);
  INSERT INTO daily SELECT sensor, date(taken_at), count(*), max(level) FROM reading
  WHERE sensor IN (new.sensor, old.sensor) GROUP BY 1, 2;
END;

[[invariant=(sensor, reading)]]
CREATE PROC T.test() BEGIN
  CALL AssertEqualsTable((SELECT lower(sensor) AS s, date(taken_at) AS day, count(*) AS n, max(level) AS highest
                          FROM reading GROUP BY 1, 2),
                         (SELECT lower(sensor) AS s, day, readings AS n, highest FROM daily));
END;

-- fault in 3 steps: a NULL wipes out the highest
-- - coalesce(max(highest, new.level), highest, new.level)
-- + max(highest, new.level)
-- fault in 3 steps: a missing highest counts as zero
-- - coalesce(max(highest, new.level), highest, new.level)
-- + coalesce(max(coalesce(highest, 0), new.level), highest)
-- fault in 3 steps: an empty day stays
-- - WHERE readings = 0
-- + WHERE readings < 0
-- fault in 5 steps: the highest is taken from other days
-- - AND date(taken_at) = day
-- +
-- fault in 3 steps: a changed time is missed
-- - AFTER UPDATE ON reading
-- + AFTER UPDATE OF sensor, level ON reading
-- fault in 3 steps: the summary tells letter cases apart
-- - daily(sensor TEXT NOT NULL COLLATE NOCASE
-- + daily(sensor TEXT NOT NULL
-- fault in 5 steps: another sensor's day is counted down
-- - WHERE sensor = old.sensor AND day
-- + WHERE day
