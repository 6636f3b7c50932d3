-- (CALL ...) as a value, as a table and in the plan assertions. What must fail is in exec/embedded_calls_test.cpp.
CREATE TABLE jar(id INTEGER PRIMARY KEY, label TEXT COLLATE NOCASE, grams REAL, lid BLOB, code TEXT);
CREATE INDEX jar_by_label ON jar(label);
INSERT INTO jar VALUES (1, 'Tea', 10, x'00ff', '7'), (2, 'rice', 0.1 + 0.2, NULL, 'a' || char(0) || 'b');
CREATE TABLE tick(n INTEGER PRIMARY KEY);
CREATE TABLE radio(call varchar(10) CHECK (call GLOB ('[A-Z]*')));

CREATE PROC count_jars() BEGIN SELECT count(*) FROM jar; END;
CREATE PROC jars_over(least) BEGIN SELECT * FROM jar WHERE grams > least ORDER BY id DESC; END;
CREATE PROC jar_ids() BEGIN SELECT id FROM jar; END;
CREATE PROC lid_of(jar_id) BEGIN SELECT lid FROM jar WHERE id = jar_id; END;
CREATE PROC echo(given) BEGIN SELECT given; END;
CREATE PROC next_tick() BEGIN INSERT INTO tick DEFAULT VALUES RETURNING n; END;
CREATE PROC drop_labelled(wanted, jar_id DEFAULT 1)
BEGIN
  DELETE FROM jar WHERE id = jar_id;
  DELETE FROM jar WHERE label = wanted;
END;
CREATE PROC numbers(last)
BEGIN
  WITH RECURSIVE up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up WHERE n < last) SELECT n FROM up;
END;

CREATE TABLE counted AS SELECT (CALL count_jars()) AS jars;

CREATE PROC Calls.[test as a value wherever an expression stands]()
BEGIN
  CALL AssertEquals(2, (CALL count_jars()));
  CALL AssertEquals(5, (CALL count_jars()) + (call /* the same */ echo(given => 3)));
  CALL AssertEquals(4, (CALL echo(1 + (CALL echo((CALL count_jars()) + 1)))));
  CALL AssertNull((CALL lid_of(2)));
  CALL AssertEquals(2, (SELECT jars FROM counted));
  LET id := (CALL count_jars());
  IF (CALL count_jars()) <> id THEN CALL Fail('IF'); END IF;
  INSERT INTO tick VALUES ((CALL echo(id)));
  UPDATE tick SET n = n * (CALL count_jars()) WHERE n IS (CALL echo(:id));
  CALL AssertEqualsTable((VALUES ((CALL echo(4)))), 'tick');
END;

CREATE PROC Calls.[test as a table wherever a subquery stands]()
BEGIN
  LET least := 0;
  CALL AssertEqualsTable((VALUES (2), (1)), (SELECT id FROM (CALL jars_over(least))), Ordered => 1);
  CALL AssertEmptyTable((SELECT label FROM (CALL jars_over(99))));
  CALL AssertRowCount(4, (SELECT * FROM jar, (CALL jar_ids())));
  CALL AssertRowCount(1, (SELECT * FROM ((CALL jar_ids()) AS a JOIN (CALL jars_over(1)) b ON a.id = b.id)));
  CALL AssertRowCount(2, (SELECT * FROM jar WHERE id IN (CALL jar_ids())));
  CALL Assert(NOT EXISTS (CALL jars_over(99)));
  CALL AssertEquals(3, (WITH ids AS (CALL jar_ids()) SELECT sum(id) FROM ids));
  DECLARE c CURSOR FOR SELECT label FROM (CALL jars_over(1));
  FETCH c;
  CALL AssertEquals('Tea', c.label);
END;

CREATE PROC Calls.[test every value is kept exactly]()
BEGIN
  CALL AssertEqualsTable('jar', (SELECT * FROM (CALL jars_over(0))), AllColumns => 1);
  CALL AssertEquals('real', (SELECT typeof(grams) FROM (CALL jars_over(1))));
END;

CREATE PROC computed() BEGIN SELECT CAST(code AS INTEGER) AS n, label FROM (CALL jars_over(0)); END;

CREATE PROC Calls.[test a column compares as in its own query]()
BEGIN
  CALL AssertRowCount(1, (SELECT * FROM (CALL jars_over(0)) WHERE label = 'TEA'));
  CALL AssertRowCount(1, (SELECT * FROM (CALL jars_over(0)) WHERE id = '1' AND grams = '10' AND code = 7));
  CALL Assert('1' IN (CALL jar_ids()));
  CALL AssertRowCount(1, (SELECT * FROM (CALL computed()) WHERE n = '7' AND label = 'TEA'));
END;

CREATE PROC Calls.[test each call is made once for each time that its SQL runs]()
BEGIN
  CALL AssertEquals(2, (SELECT id FROM jar WHERE id > (CALL next_tick())) + 0);
  CALL AssertEquals(4, (SELECT sum((CALL next_tick())) FROM jar));
  WHILE (CALL next_tick()) < 5 BEGIN CONTINUE; END;
  CALL AssertEquals(5, last_insert_rowid());
  CALL AssertEquals(1, changes());
END;

CREATE PROC Calls.[test a result may have more values than a statement has parameters]()
BEGIN
  CALL AssertEquals(40000, (SELECT count(*) FROM (CALL numbers(40000)) JOIN (CALL numbers(40000)) USING (n)));
END;

CREATE PROC last_label() BEGIN SELECT label, n FROM jar, (CALL numbers(1)) WHERE id = (CALL count_jars()); END;

CREATE PROC Calls.[test a query with calls has a shape]()
BEGIN
  CREATE TEMP TABLE kept(LIKE last_label);
  CALL AssertColumn('kept', 'label', Type => 'TEXT');
  CALL AssertColumn('kept', 'n');
END;

CREATE PROC Calls.[test a spy hears the call]()
BEGIN
  CALL SpyProcedure('echo', 'SELECT 9');
  CALL AssertEquals(10, 1 + (CALL echo(3)));
  CALL AssertEqualsTable((SELECT 3 AS given), 'echo_SpyProcedureLog');
END;

CREATE PROC Calls.[test a column may be named call]()
BEGIN
  INSERT INTO radio(call) VALUES ('K1');
  CALL AssertRowCount(1, (SELECT * FROM radio WHERE (call IN ('K1')) AND (call LIKE ('K%'))));
END;

CREATE PROC Calls.[test a plan is judged and nothing is run]()
BEGIN
  CALL AssertNoTableScan((CALL drop_labelled('tea')));
  CALL AssertUsesIndex((CALL drop_labelled((CALL echo('tea')), jar_id => 2)), 'jar_by_label');
  CALL AssertRowCount(2, 'jar');
END;

CREATE PROC Calls.[test judging a plan leaves the count of changes]()
BEGIN
  UPDATE jar SET grams = 1;
  CALL AssertNoTableScan((CALL drop_labelled('tea')));
  CALL AssertUsesIndex('DELETE FROM jar WHERE label = ?', 'jar_by_label');
  CALL AssertEquals(2, changes());
END;
