CREATE PROC Accounts.[test an address needs a domain]()
BEGIN
  INSERT INTO account(email) VALUES ('ann@example.com');
  EXPECT ERROR LIKE 'CHECK%domain_of%' INSERT INTO account(email) VALUES ('bob');
END;

CREATE PROC Accounts.[test a domain lists its roles]()
BEGIN
  INSERT INTO account(email, role) VALUES ('ann@Example.com', 'reader'), ('bob@example.COM', 'editor');
  CALL AssertEqualsTable((VALUES ('example.com', 'editor,reader')), 'domain');
END;
