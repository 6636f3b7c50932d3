/* ; /* \echo not ok
*/ ' */ SELECT no_plan(); -- \echo not ok
SELECT is('a;

\echo not ok', E'a;\n\n\\echo not ok'::text);
SELECT is($x$ $$; \i nothing $x$, ' $$; \i nothing '::text);
SELECT is(E'it''s\';', 'it''s'';'::text);
SELECT pass() AS "a;""b", 1 AS a$b$;;;
CREATE FUNCTION pg_temp.sign_of(n int) RETURNS int BEGIN ATOMIC
  SELECT 1; SELECT CASE WHEN n < 0 THEN -1 ELSE 1 END;
END;
SELECT is(pg_temp.sign_of(-5), -1);
CREATE TEMP TABLE t(n int); CREATE TEMP TABLE log(n int);
CREATE RULE twice AS ON INSERT TO t DO (INSERT INTO log VALUES (1); INSERT INTO log VALUES (2));
INSERT INTO t VALUES (1) \; SELECT is(count(*), 2::bigint) FROM log \; SELECT pass();
SET standard_conforming_strings = off;
SELECT is('a\';b', $$a';b$$::text);
RESET standard_conforming_strings;
SELECT 'not ok' \r
SELECT * FROM finish()
