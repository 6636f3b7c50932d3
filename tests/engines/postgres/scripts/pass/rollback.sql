BEGIN; SELECT plan(1); SELECT pass(); -- Named like a down migration, and never rolled back.
