SELECT plan(1); SELECT pass(); SELECT pass();
