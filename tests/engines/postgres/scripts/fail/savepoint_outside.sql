SELECT plan(1); SELECT pass(); SAVEPOINT s;
