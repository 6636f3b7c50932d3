\echo 1..3
\echo -n o
\echo 'k 1' - "two words"
\o /dev/null
SELECT 'not ok';
\qecho not ok
\echo ok 2
\o
SELECT 'not ok' \g /dev/null
\warn not ok
DO $$BEGIN RAISE WARNING E'\nnot ok'; END$$;
SELECT 'okay', 'not ok';
SELECT 'ok', 3;
