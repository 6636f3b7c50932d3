\ir ../parts/fresh_session.sql
SELECT * FROM public.finish();
