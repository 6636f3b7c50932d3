\set book -1
BEGIN;
SELECT plan(2);

INSERT INTO library.book VALUES (:book, 'A book for tests', 1);
INSERT INTO library.loan(book_id, reader) VALUES (:book, 'first reader');
SELECT is(on_shelf, 0, 'a loan takes a copy') FROM library.book WHERE id = :book;

PREPARE second_loan AS INSERT INTO library.loan(book_id, reader) VALUES (:book, 'second reader');
SELECT throws_ok('second_loan', '23514', NULL, 'one copy cannot be lent twice');

SELECT * FROM finish();
ROLLBACK;
