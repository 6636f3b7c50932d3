SELECT plan(1); SELECT pass(); VALUES (1), (2) \gset
