CREATE TABLE tenant(name TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE shelf(tenant TEXT NOT NULL REFERENCES tenant, code TEXT NOT NULL CHECK (code GLOB '[A-Z][0-9][0-9]'),
                   items INTEGER NOT NULL DEFAULT 0, PRIMARY KEY (tenant, code));
CREATE TABLE item(id INTEGER PRIMARY KEY, tenant TEXT NOT NULL REFERENCES tenant, shelf TEXT NOT NULL, label TEXT,
                  FOREIGN KEY (tenant, shelf) REFERENCES shelf);
CREATE VIEW stock AS SELECT id, tenant, shelf, label FROM item;
CREATE TRIGGER added INSTEAD OF INSERT ON stock
BEGIN
  INSERT INTO item VALUES (new.id, new.tenant, new.shelf, new.label);
  UPDATE shelf SET items = items + 1 WHERE tenant = new.tenant AND code = new.shelf;
END;
CREATE TRIGGER removed INSTEAD OF DELETE ON stock
BEGIN
  DELETE FROM item WHERE id = old.id;
  UPDATE shelf SET items = items - 1 WHERE tenant = old.tenant AND code = old.shelf;
END;
CREATE TRIGGER moved INSTEAD OF UPDATE OF shelf, label ON stock
BEGIN
  UPDATE item SET shelf = new.shelf, label = new.label WHERE id = old.id;
  UPDATE shelf SET items = items + (code = new.shelf) - (code = old.shelf) WHERE old.tenant = tenant;
END;

[[invariant=stock]]
CREATE PROC T.test() BEGIN
  CALL AssertEmptyTable((SELECT * FROM shelf
                         WHERE items <> (SELECT count(*) FROM item WHERE tenant = shelf.tenant AND item.shelf = code)));
END;

-- fault in 5 steps: another tenant's shelf of the same code is counted
-- - WHERE tenant = new.tenant AND code
-- + WHERE code
-- fault in 5 steps: all of a tenant's shelves are counted down
-- - AND code = old.shelf;
-- + ;
-- fault in 5 steps: the old shelf is not counted down
-- - - (code = old.shelf)
-- + - (code = old.shelf AND code = new.shelf)
