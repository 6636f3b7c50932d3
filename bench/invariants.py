"""The benchmark's invariant on a ten-table schema, and the planted faults of tests/invariant/faults."""

import json
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

FAULTS = Path(__file__).resolve().parent.parent / "tests/invariant/faults"
FAULT = re.compile(r"-- fault in (\d+) .*?: (.*)\n-- - (.*)\n-- \+ ?(.*)")

SHOP = """
CREATE TABLE country(code TEXT PRIMARY KEY CHECK (length(code) = 2), name TEXT NOT NULL);
CREATE TABLE customer(id INTEGER PRIMARY KEY, email TEXT NOT NULL UNIQUE CHECK (email LIKE '_%@_%'),
                      created_at TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP);
CREATE TABLE address(id INTEGER PRIMARY KEY, customer_id INTEGER NOT NULL REFERENCES customer,
                     country TEXT NOT NULL REFERENCES country, city TEXT NOT NULL);
CREATE TABLE category(id INTEGER PRIMARY KEY, parent_id INTEGER REFERENCES category, name TEXT NOT NULL);
CREATE TABLE product(id INTEGER PRIMARY KEY, category_id INTEGER NOT NULL REFERENCES category,
                     name TEXT NOT NULL UNIQUE, cents INTEGER NOT NULL CHECK (cents > 0));
CREATE TABLE review(id INTEGER PRIMARY KEY, product_id INTEGER NOT NULL REFERENCES product,
                    stars INTEGER NOT NULL CHECK (stars BETWEEN 1 AND 5));
CREATE TABLE purchase(id INTEGER PRIMARY KEY, address_id INTEGER NOT NULL REFERENCES address,
                      status TEXT NOT NULL DEFAULT 'open' CHECK (status IN ('open', 'paid', 'sent')),
                      total INTEGER NOT NULL DEFAULT 0);
CREATE TABLE line(id INTEGER PRIMARY KEY, purchase_id INTEGER NOT NULL REFERENCES purchase ON DELETE CASCADE,
                  product_id INTEGER NOT NULL REFERENCES product, qty INTEGER NOT NULL CHECK (qty > 0),
                  cents INTEGER NOT NULL);
CREATE TABLE refund(id INTEGER PRIMARY KEY, purchase_id INTEGER NOT NULL REFERENCES purchase,
                    cents INTEGER NOT NULL CHECK (cents > 0));
CREATE TABLE audit(purchase_id INTEGER, status TEXT);
CREATE TRIGGER line_added AFTER INSERT ON line
BEGIN UPDATE purchase SET total = total + new.qty * new.cents WHERE id = new.purchase_id; END;
CREATE TRIGGER line_removed AFTER DELETE ON line
BEGIN UPDATE purchase SET total = total - old.qty * old.cents WHERE id = old.purchase_id; END;
CREATE TRIGGER line_changed AFTER UPDATE ON line
BEGIN
  UPDATE purchase SET total = total - old.qty * old.cents WHERE id = old.purchase_id;
  UPDATE purchase SET total = total + new.qty * new.cents WHERE id = new.purchase_id;
END;
CREATE TRIGGER audited AFTER UPDATE OF status ON purchase
BEGIN INSERT INTO audit VALUES (new.id, new.status); END;
CREATE VIEW wrong_total AS SELECT id FROM purchase
WHERE total <> (SELECT total(qty * cents) FROM line WHERE purchase_id = purchase.id);
"""


def write_shop(folder: Path, runs: int | None) -> None:
    """With no runs, the same test as an ordinary one."""
    attribute = "" if runs is None else f"[[invariant=(line, purchase, refund), runs={runs}]]"
    test = "CREATE PROC Totals.test() BEGIN CALL AssertEmptyTable('wrong_total'); END;"
    (folder / "schema.sql").write_text(f"{SHOP}{attribute} {test}\n")


@dataclass(frozen=True)
class Variant:
    title: str
    source: str
    fewest_steps: int | None = None  # None for a sound schema.


def variants() -> Iterator[Variant]:
    for file in sorted(FAULTS.glob("*.sql")):
        text = file.read_text()
        sound = text.partition("-- fault in")[0]
        yield Variant(f"{file.stem}: sound", sound)
        for steps, title, old, new in FAULT.findall(text):
            yield Variant(f"{file.stem}: {title}", sound.replace(old, new), int(steps))


def failure_of(sqlrun: str, folder: Path, source: str, *options: str) -> str | None:
    """The message of the source's one test; None if it passes."""
    (folder / "schema.sql").write_text(source)
    command = [sqlrun, "RunAll", "--format", "json", *options]
    report = subprocess.run(command, cwd=folder, capture_output=True, check=False).stdout
    (test,) = json.loads(report)["tests"]
    return None if test["result"] == "Success" else str(test["message"])


def steps_in(message: str) -> int:
    return len(re.findall(r"^    (?!BEGIN;|COMMIT;).*;$", message, re.MULTILINE))


def with_steps_pasted(source: str, message: str) -> str:
    """The same source as an ordinary test, with the failure's statements before the rule."""
    opening = "T.test() BEGIN"
    statements = re.findall(r"^    .*;$", message, re.MULTILINE)
    return re.sub(r"\[\[invariant.*", "", source).replace(opening, "\n".join([opening, *statements]))
