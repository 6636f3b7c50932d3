BEGIN;
CREATE SCHEMA unit;
CREATE FUNCTION unit.test_one() RETURNS SETOF text AS 'SELECT pass()' LANGUAGE sql;
SELECT * FROM runtests('unit'::name);
ROLLBACK;
