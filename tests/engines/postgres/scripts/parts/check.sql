SELECT pass('in a part');
\q
\set after_quit 1
