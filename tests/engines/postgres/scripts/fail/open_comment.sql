SELECT plan(1); SELECT pass(); /* never closed
