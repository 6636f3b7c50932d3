CREATE TABLE account(id INTEGER PRIMARY KEY, owner TEXT NOT NULL, balance INTEGER NOT NULL DEFAULT 0);
CREATE TABLE entry(account_id INTEGER NOT NULL REFERENCES account, cents INTEGER NOT NULL);

CREATE PROC book(target INTEGER, amount INTEGER) BEGIN
  UPDATE account SET balance = balance + amount WHERE id = target;
  INSERT INTO entry VALUES (target, amount);
END;
CREATE PROC deposit(account_id INTEGER, amount INTEGER) BEGIN
  IF amount <= 0 THEN THROW 'nothing to deposit'; END IF;
  CALL book(account_id, amount);
END;
CREATE PROC transfer(payer INTEGER, payee INTEGER, amount INTEGER, OUT left_over INTEGER) BEGIN
  BEGIN;
  LET has := (SELECT balance FROM account WHERE id = payer);
  LET gets := (SELECT balance FROM account WHERE id = payee);
  IF payer = payee THEN THROW 'one account'; END IF;
  UPDATE account SET balance = has - amount WHERE id = payer;
  IF amount < 1 OR amount > has THEN THROW 'not that much'; END IF;
  UPDATE account SET balance = gets + amount WHERE id = payee;
  INSERT INTO entry VALUES (payer, -amount), (payee, amount);
  SET left_over := has - amount;
  COMMIT;
END;

[[invariant=(deposit, transfer)]]
CREATE PROC T.test() BEGIN
  CALL AssertEmptyTable((SELECT id FROM account
                         WHERE balance < 0 OR balance <> (SELECT total(cents) FROM entry WHERE account_id = id)));
END;

-- fault in 3 steps: a transfer to the same account makes money
-- - IF payer = payee THEN
-- + IF 0 THEN
-- fault in 3 steps: a negative transfer overdraws the payee
-- - amount < 1 OR
-- +
-- fault in 3 steps: an overdraft of one is let through
-- - amount > has THEN
-- + amount > has + 1 THEN
-- fault in 2 steps: a large deposit is not booked
-- - CALL book(account_id, amount);
-- + CALL book(account_id, amount); IF amount >= 5000 THEN DELETE FROM entry; END IF;
-- fault in 4 steps: a transfer of everything is left uncommitted
-- - SET left_over := has - amount;
-- + IF has = amount THEN RETURN; END IF;
