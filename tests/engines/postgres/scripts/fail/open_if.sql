SELECT plan(1); SELECT pass();
\if true
