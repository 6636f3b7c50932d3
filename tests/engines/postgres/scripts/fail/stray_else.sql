SELECT plan(1); SELECT pass();
\else
