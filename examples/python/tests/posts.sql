CREATE PROC Posts.[test a post gets its slug from its title]()
BEGIN
  INSERT INTO post(title) VALUES ('Hello, Große World!');
  CALL AssertEquals('hello-grosse-world', (SELECT slug FROM post));
END;

CREATE PROC Posts.[test two posts cannot share a slug]()
BEGIN
  INSERT INTO post(title) VALUES ('Hello world');
  EXPECT ERROR LIKE 'UNIQUE%slug' INSERT INTO post(title) VALUES ('hello, WORLD');
END;
