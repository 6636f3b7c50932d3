SELECT plan(2); SELECT pass();
