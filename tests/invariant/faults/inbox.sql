CREATE TABLE thread(id INTEGER PRIMARY KEY, subject TEXT NOT NULL, last_message_id INTEGER, unread INTEGER NOT NULL DEFAULT 0);
CREATE TABLE message(id INTEGER PRIMARY KEY, thread_id INTEGER NOT NULL REFERENCES thread ON DELETE CASCADE,
                     sent_at INTEGER NOT NULL, read_at INTEGER, is_draft INTEGER NOT NULL DEFAULT 0 CHECK (is_draft IN (0, 1)),
                     labels TEXT NOT NULL DEFAULT '[]' CHECK (json_type(labels) = 'array'), body TEXT, sender_email TEXT);
CREATE TABLE labelled(message_id INTEGER NOT NULL REFERENCES message ON DELETE CASCADE ON UPDATE CASCADE, label TEXT);
CREATE VIEW truth AS SELECT id,
  (SELECT id FROM message WHERE thread_id = thread.id AND NOT is_draft ORDER BY sent_at DESC, id DESC) AS last_message_id,
  (SELECT count(*) FROM message WHERE thread_id = thread.id AND read_at ISNULL AND NOT is_draft) AS unread FROM thread;
CREATE TRIGGER added AFTER INSERT ON message
BEGIN
  INSERT INTO labelled SELECT new.id, value FROM json_each(new.labels);
  UPDATE thread SET unread = unread + (new.read_at ISNULL) WHERE id = new.thread_id AND new.is_draft = 0;
  UPDATE thread SET last_message_id = new.id WHERE id = new.thread_id AND NOT new.is_draft
    AND NOT EXISTS (SELECT 1 FROM message WHERE id = last_message_id AND (sent_at, id) > (new.sent_at, new.id));
END;
CREATE TRIGGER changed AFTER UPDATE OF id, thread_id, sent_at, read_at, is_draft ON message
BEGIN
  UPDATE thread SET (last_message_id, unread) = (SELECT last_message_id, unread FROM truth WHERE id = thread.id)
  WHERE id IN (old.thread_id, new.thread_id);
END;
CREATE TRIGGER removed AFTER DELETE ON message
BEGIN
  UPDATE thread SET (last_message_id, unread) = (SELECT last_message_id, unread FROM truth WHERE id = thread.id)
  WHERE id = old.thread_id;
END;
CREATE TRIGGER relabelled AFTER UPDATE OF labels ON message
BEGIN
  DELETE FROM labelled WHERE message_id IN (old.id, new.id);
  INSERT INTO labelled SELECT new.id, each.value FROM json_each(new.labels) AS each;
END;

[[invariant=(thread, message)]]
CREATE PROC T.test() BEGIN
  CALL AssertEqualsTable('truth', 'thread');
  CALL AssertEqualsTable((SELECT message.id AS message_id, value AS label FROM message, json_each(labels)), 'labelled');
END;

-- fault in 3 steps: a tie of times goes to the wrong message
-- - (sent_at, id) > (new.sent_at, new.id)
-- + sent_at >= new.sent_at
-- fault in 3 steps: a draft that is sent is missed
-- - read_at, is_draft ON message
-- + read_at ON message
-- fault in 4 steps: a changed time is missed
-- - thread_id, sent_at, read_at
-- + thread_id, read_at
-- fault in 4 steps: only the removal of the last message is followed
-- - WHERE id = old.thread_id;
-- + WHERE id = old.thread_id AND last_message_id = old.id;
-- fault in 3 steps: removing every label is missed
-- - AFTER UPDATE OF labels ON message
-- + AFTER UPDATE OF labels ON message WHEN json_array_length(new.labels) > 0
-- fault in 2 steps: only the first label is stored
-- - FROM json_each(new.labels);
-- + FROM json_each(new.labels) LIMIT 1;
