CREATE TABLE room(id INTEGER PRIMARY KEY, seats INTEGER NOT NULL CHECK (seats BETWEEN 1 AND 500));
CREATE TABLE booking(id TEXT PRIMARY KEY NOT NULL, room_id INTEGER NOT NULL REFERENCES room, guests INTEGER NOT NULL CHECK (guests > 0),
                     starts_on DATE NOT NULL, ends_on DATE NOT NULL, cancelled BOOLEAN NOT NULL DEFAULT 0,
                     CHECK (starts_on <= ends_on));
CREATE TRIGGER added BEFORE INSERT ON booking WHEN NOT new.cancelled
BEGIN
  SELECT RAISE(ABORT, 'taken') FROM booking
  WHERE room_id = new.room_id AND NOT cancelled AND starts_on <= new.ends_on AND ends_on >= new.starts_on;
  SELECT RAISE(ABORT, 'too small') FROM room WHERE id = new.room_id AND seats < new.guests;
END;
CREATE TRIGGER changed BEFORE UPDATE OF room_id, guests, starts_on, ends_on, cancelled ON booking WHEN new.cancelled = 0
BEGIN
  SELECT RAISE(ABORT, 'taken') FROM booking
  WHERE id <> old.id AND new.room_id = room_id AND NOT cancelled AND new.ends_on >= starts_on AND new.starts_on <= ends_on;
  SELECT RAISE(ABORT, 'too small') FROM room WHERE id = new.room_id AND new.guests > seats;
END;
CREATE TRIGGER shrunk BEFORE UPDATE OF seats ON room
BEGIN SELECT RAISE(ABORT, 'too small') FROM booking WHERE room_id = old.id AND NOT cancelled AND guests > new.seats; END;

[[invariant=(room, booking)]]
CREATE PROC T.test() BEGIN
  CALL AssertEmptyTable((SELECT a.id FROM booking AS a JOIN booking AS b USING (room_id)
                         WHERE a.id < b.id AND NOT a.cancelled AND NOT b.cancelled
                           AND a.starts_on <= b.ends_on AND b.starts_on <= a.ends_on));
  CALL AssertEmptyTable((SELECT 1 FROM booking JOIN room ON room.id = room_id WHERE NOT cancelled AND guests > seats));
END;

-- fault in 3 steps: bookings may share their last day
-- - ends_on >= new.starts_on
-- + ends_on > new.starts_on
-- fault in 3 steps: a cancelled booking comes back unchecked
-- - ends_on, cancelled ON
-- + ends_on ON
-- fault in 5 steps: a booking moves to another room unchecked
-- - UPDATE OF room_id, guests
-- + UPDATE OF guests
-- fault in 4 steps: a booking is made longer unchecked
-- - starts_on, ends_on, cancelled ON
-- + starts_on, cancelled ON
-- fault in 2 steps: one guest too many is let in
-- - seats < new.guests
-- + seats + 1 < new.guests
-- fault in 3 steps: a room loses seats that are booked
-- - AND guests > new.seats
-- + AND guests > old.seats
