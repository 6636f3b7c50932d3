BEGIN;
SELECT plan(3);

SELECT is(library.fine_in_cents('2024-03-01', returned), cents, what)
  FROM (VALUES (date '2024-03-01', 0, 'no fine on the day'),
               ('2024-03-04', 60, '20 cents for each day late'),
               ('2025-03-01', 500, 'never more than 500')) AS cases(returned, cents, what);

SELECT * FROM finish();
ROLLBACK;
