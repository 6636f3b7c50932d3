SELECT plan(2); SELECT pass(); DO $$BEGIN PERFORM pass(); END$$; SELECT pass();
