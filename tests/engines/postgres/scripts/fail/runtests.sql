BEGIN;
CREATE SCHEMA unit;
CREATE FUNCTION unit.test_one() RETURNS SETOF text AS 'SELECT fail()' LANGUAGE sql;
SELECT * FROM runtests('unit'::name);
ROLLBACK;
