SELECT plan(3);
\set yes t
\if :yes
  \if off
    SELECT fail();
    \if true
      SELECT fail();
    \else
      SELECT fail();
    \endif
  \elif 1
    SELECT pass();
  \elif true
    SELECT fail();
  \else
    \! echo not ok
    \set now `date`
  \endif
\else
  SELECT '
\endif
  ';
\endif
SELECT is(1
\if false
  + (10;
\else
  + 1
\endif
, 2);
\if nonsense
  SELECT fail();
\else
  SELECT pass();
\endif
