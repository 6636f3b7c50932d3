\set count 3
\ir ../parts/start.sql
\set part parts/check
\i :part.sql;
\include_relative '../parts/check.sql'
SELECT ok(NOT :{?after_quit});
\ir ../parts/end.sql
