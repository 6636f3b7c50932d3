SELECT plan(2); SELECT pass(); SELECT is(1, 2); SELECT * FROM finish();
