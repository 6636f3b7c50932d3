SELECT plan(1); SELECT pass(:'nobody');
