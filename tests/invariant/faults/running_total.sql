CREATE TABLE customer(id INTEGER PRIMARY KEY, email TEXT NOT NULL UNIQUE, spent INTEGER NOT NULL DEFAULT 0) STRICT;
CREATE TABLE purchase(id INTEGER PRIMARY KEY, customer_id INTEGER NOT NULL REFERENCES customer,
                      total INTEGER NOT NULL DEFAULT 0) STRICT;
CREATE TABLE line(purchase_id INTEGER NOT NULL REFERENCES purchase ON DELETE CASCADE, number INTEGER NOT NULL,
                  qty INTEGER NOT NULL CHECK (qty > 0), cents INTEGER NOT NULL CHECK (cents >= 0), discount INTEGER,
                  amount INTEGER AS (qty * cents - coalesce(discount, 0)),
                  PRIMARY KEY (purchase_id, number)) STRICT, WITHOUT ROWID;
CREATE TRIGGER line_added AFTER INSERT ON line
BEGIN UPDATE purchase SET total = total + new.amount WHERE id = new.purchase_id; END;
CREATE TRIGGER line_removed AFTER DELETE ON line
BEGIN UPDATE purchase SET total = total - old.amount WHERE id = old.purchase_id; END;
CREATE TRIGGER line_changed AFTER UPDATE ON line
BEGIN
  UPDATE purchase SET total = -old.amount + total WHERE id = old.purchase_id;
  UPDATE purchase SET total = new.amount + total WHERE id = new.purchase_id;
END;
CREATE TRIGGER purchase_changed AFTER UPDATE OF total, customer_id ON purchase
BEGIN
  UPDATE customer SET spent = spent - old.total WHERE id = old.customer_id;
  UPDATE customer SET spent = spent + new.total WHERE id = new.customer_id;
END;
CREATE TRIGGER purchase_removed AFTER DELETE ON purchase
BEGIN UPDATE customer SET spent = -old.total + spent WHERE id = old.customer_id; END;

[[invariant=(line, purchase)]]
CREATE PROC T.test() BEGIN
  CALL AssertEqualsTable(
    (SELECT id, (SELECT coalesce(sum(amount), 0) FROM line JOIN purchase ON purchase.id = purchase_id
                 WHERE customer_id = customer.id) AS spent FROM customer), 'customer');
END;

-- fault in 4 steps: a changed discount is missed
-- - AFTER UPDATE ON line
-- + AFTER UPDATE OF qty, cents, purchase_id ON line
-- fault in 6 steps: a line that moves is taken from the wrong purchase
-- - -old.amount + total WHERE id = old.purchase_id
-- + -old.amount + total WHERE id = new.purchase_id
-- fault in 5 steps: a purchase that moves takes no money along
-- - UPDATE OF total, customer_id
-- + UPDATE OF total
-- fault in 4 steps: the cascade finds the purchase gone
-- - AFTER DELETE ON purchase
-- + AFTER DELETE ON purchase WHEN 0
-- fault in 4 steps: a removed line keeps its discount
-- - total - old.amount
-- + total - old.qty * old.cents
-- fault in 5 steps: a total is kept from going below zero
-- - total - old.amount
-- + max(0, total - old.amount)
-- fault in 3 steps: a large line is left out
-- - AFTER INSERT ON line
-- + AFTER INSERT ON line WHEN new.qty <> 250
