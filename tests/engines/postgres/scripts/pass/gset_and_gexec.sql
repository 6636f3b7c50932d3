SELECT no_plan();
\set p_gone 1
SELECT 6 * 7 AS answer, NULL AS gone, true AS yes \gset p_
SELECT is(:p_answer, 42), ok(NOT :{?p_gone}) IS NULL WHERE false;
SELECT is(:p_answer, 42) \g
SELECT ok(NOT :{?p_gone} AND :'p_yes') \g (format=unaligned tuples_only=on)
CREATE TEMP SEQUENCE runs;
SELECT nextval('runs') AS run; \gset
SELECT is(:run, 2, 'an empty query is the last one again');
SELECT format('SELECT is(%s, %1$s)', n), NULL, 'SELECT pass(); SELECT pass()' FROM generate_series(1, 2) n \gexec
SELECT 'BEGIN', 'CREATE TEMP TABLE gone()', 'ROLLBACK' \gexec
SELECT is(to_regclass('gone'), NULL);
SELECT FROM generate_series(1, 3);
SELECT is(:ROW_COUNT, 3);
SELECT * FROM finish();
