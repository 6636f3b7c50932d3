\pset format unaligned
\pset pager off
\timing off
\set ON_ERROR_ROLLBACK 1
BEGIN;
SELECT plan(:count);
