SELECT plan(1); SELECT pass(); SELECT * FROM finish(); SELECT 1 / 0;
