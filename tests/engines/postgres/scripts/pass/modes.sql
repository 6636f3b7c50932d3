BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY;
SELECT current_setting('transaction_isolation') AS level, current_setting('transaction_read_only') AS read_only \gset
COMMIT;
SELECT plan(4);
SELECT is(:'level', 'repeatable read'::text);
SELECT is(:'read_only', 'on'::text);
CREATE TABLE written(n int);
BEGIN; SET TRANSACTION READ ONLY;
SELECT throws_ok('INSERT INTO written VALUES (1)', '25006');
COMMIT;
SET default_transaction_read_only = on;
SELECT throws_ok('INSERT INTO written VALUES (1)', '25006');
BEGIN READ WRITE; DROP TABLE written; COMMIT;
