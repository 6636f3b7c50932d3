\i parts/missing.sql
SELECT pass();
