-- An invariant is a rule that must always hold. sqlrun calls add_to_order, and inserts and deletes orders and
-- lines, in 25 random sequences. It runs the test's body after every step.
--
-- Add `update` to the steps to see it find a case that nobody wrote: no trigger follows a changed quantity.

CREATE PROC Stock.setup()
BEGIN
  INSERT INTO product(id, name, price, stock) VALUES (1, 'sencha', 900, 20), (2, 'assam', 650, 20);
END;

[[invariant=(add_to_order, orders, order_line), steps=(insert, delete), runs=25]]
CREATE PROC Stock.[test tea is either in stock or on an order]()
BEGIN
  CALL AssertEqualsTable(
    (VALUES (1, 20), (2, 20)),
    (SELECT id, stock + (SELECT total(quantity) FROM order_line WHERE product_id = product.id) FROM product));
END;
