BEGIN;
SELECT plan(4);
SELECT todo('later', 2);
SELECT fail();
SELECT pass();
SELECT skip('no data', 2);
SELECT * FROM finish();
ROLLBACK;
