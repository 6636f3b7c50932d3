-- A snapshot keeps the expected rows in a file under __snapshots__/. If a change to them is right, run
-- `sqlrun RunAll --update-snapshots`, and review the file's diff.

CREATE PROC Reports.[test the books after a morning of sales]()
BEGIN
  INSERT INTO customer(id, email) VALUES (1, 'ann@example.com');
  INSERT INTO product(id, name, price, stock) VALUES (1, 'sencha', 700, 6), (2, 'monk''s blend', 950, 20);
  INSERT INTO orders(id, customer_id) VALUES (1, 1), (2, 1), (3, 1);
  CALL add_to_order(1, 1, 2);
  CALL add_to_order(1, 2, 1);
  CALL add_to_order(2, 1, 3);

  CALL AssertSnapshot('order_total', Name => 'totals');
  CALL AssertSnapshot((SELECT name, price, stock FROM product ORDER BY stock), Name => 'stock', Ordered => 1);
END;
