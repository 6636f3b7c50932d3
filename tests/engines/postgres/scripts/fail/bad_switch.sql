SELECT plan(1); SELECT pass(); \set ON_ERROR_STOP perhaps
