\set who 'o''hara' \set path 'a\\b' \set table 'odd "name"'
\set joined 'a' b :who
\set escapes '\x41\102\t|\q'
\set sum 1 + :addend
\set addend 2
\set twice 'SELECT pass(); SELECT pass();'
\set itself :itself
\set empty
SELECT no_plan();
SELECT is(:'who', 'o''hara'::text);
SELECT is(:'path', E'a\\b'::text);
SELECT is(:'joined', 'abo''hara'::text);
SELECT is(:'escapes', E'AB\t|q'::text);
SELECT is(:sum, 3);
SELECT is(:'empty', ''::text);
SELECT is(:'given', 'on the command line'::text);
SELECT is(:'DBNAME', current_database()::text);
SELECT is(:SERVER_VERSION_NUM, current_setting('server_version_num')::int);
:twice
CREATE TEMP TABLE :"table"(who int[]);
INSERT INTO :"table" VALUES ('{1,2,3}');
SELECT is(who[2:unknown], '{2,3}') FROM "odd ""name""", (VALUES (3)) v(unknown);
SELECT is(who[2\:who[3]], '{2,3}') FROM :"table";
SELECT is(who[2:itself], '{2}') FROM :"table", (VALUES (2)) v(itself);
SELECT is(':who' || $$:who$$ || E'\':who', ':' || 'who:' || 'who'':' || 'who') /* :who */;
SELECT ok(:{?who} AND NOT :{?nobody});
\unset who \\ SELECT ok(NOT :{?who});
SELECT * FROM finish();
