// An application whose schema is built by code, and calls one of its own functions.
"use strict";
const Database = require("better-sqlite3");

const roles = ["reader", "editor"];

/** @param {unknown} address */
function domainOf(address) {
  return /^[^@\s]+@([^@\s]+)$/.exec(String(address))?.[1].toLowerCase() ?? null;
}

/** @param {string} file */
function connect(file) {
  const db = new Database(file);
  db.function("domain_of", { deterministic: true }, domainOf);
  db.exec(`
    CREATE TABLE IF NOT EXISTS account(
      id INTEGER PRIMARY KEY,
      email TEXT NOT NULL CHECK (domain_of(email) IS NOT NULL),
      role TEXT NOT NULL DEFAULT 'reader' CHECK (role IN (${roles.map((role) => `'${role}'`).join(", ")}))
    );
    CREATE VIEW IF NOT EXISTS domain AS
    SELECT domain_of(email) AS name, group_concat(role ORDER BY role) AS roles FROM account GROUP BY name;`);
  return db;
}

module.exports = { connect };
