\i parts/missing.sql
