BEGIN
SELECT plan(1);
SELECT pass();
