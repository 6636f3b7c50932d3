SELECT plan(4);
CREATE TEMP TABLE t(n int, word text);
COPY t FROM STDIN; SELECT is(count(*), 2::bigint) FROM t;
1	it's; :DBNAME
2	\N
\.
SELECT is(word, 'it''s; :' || 'DBNAME') FROM t WHERE n = 1;
\copy t (n, word) FROM parts/rows.csv WITH (FORMAT csv, HEADER)
\copy t FROM stdin CSV
4,/*
\.
SELECT is(string_agg(word, ' ' ORDER BY n), 'a,b /*') FROM t WHERE n > 2;
COPY (SELECT 'ok 4') TO STDOUT;
