SELECT no_plan();
SELECT is(current_setting('app.' || 'left', true), NULL);
SELECT is(current_user || current_setting('search_path'), :'USER' || '"$user", public');
SELECT is_empty('TABLE pg_prepared_statements');
SELECT is_empty($$SELECT FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()$$);
SELECT is(to_regclass('left_behind'), NULL);
SELECT ok(NOT :{?left});
SELECT hasnt_schema('test');
\set left 1
CREATE TEMP TABLE left_behind();
PREPARE left_behind AS SELECT 1;
SELECT pg_advisory_lock(1), set_config('app.' || 'left', 'x', false);
SET search_path = nowhere, public;
SET ROLE pg_monitor;
