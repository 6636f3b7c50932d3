// The installed npm package, on better-sqlite3. scripts/test-packages runs this outside the checkout.
"use strict";
const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const Database = require("better-sqlite3");
const sqlrun = require("sqlrun");

const inCheckout = (...parts) => path.join(process.env.SQLRUN_CHECKOUT, ...parts);
const newFolder = () => fs.mkdtempSync(path.join(__dirname, "project-"));

function source(text) {
  const file = path.join(newFolder(), "t.sql");
  fs.writeFileSync(file, text);
  return file;
}

/** Runs a test file by itself, and counts its outcomes. */
function outcomes(folder, file) {
  const env = { PATH: process.env.PATH };
  const { status, stdout } = spawnSync("node", ["--test-reporter=tap", file], { cwd: folder, encoding: "utf8", env });
  const count = (word) => Number(new RegExp(`^# ${word} (\\d+)`, "m").exec(stdout)[1]);
  return { status, pass: count("pass"), fail: count("fail"), skipped: count("skipped") };
}

test("npx runs the program", () => {
  const status = (example) =>
    spawnSync("npx", ["--offline", "sqlrun", "RunAll", "-C", newFolder(), inCheckout("examples", example)]).status;
  assert.deepEqual([status("shop"), status("failing")], [0, 1]);
});

test("the example is green, and red with its schema broken", () => {
  const folder = newFolder();
  fs.cpSync(inCheckout("examples/node"), folder, { recursive: true });
  assert.deepEqual(outcomes(folder, "database.test.js"), { status: 0, pass: 2, fail: 0, skipped: 0 });
  const code = path.join(folder, "accounts.js");
  fs.writeFileSync(code, fs.readFileSync(code, "utf8").replace(" CHECK (domain_of(email) IS NOT NULL)", ""));
  assert.deepEqual(outcomes(folder, "database.test.js"), { status: 1, pass: 1, fail: 1, skipped: 0 });
});

for (const connection of ["null", 'new (require("better-sqlite3"))()']) {
  test(`each SQL test is a test, on ${connection}`, () => {
    const folder = newFolder();
    const registered = (text, ...options) => {
      const words = JSON.stringify([source(text), ...options]);
      fs.writeFileSync(path.join(folder, "a.js"), `require("sqlrun").registerTests(${connection}, ...${words});`);
      return outcomes(folder, "a.js");
    };
    const green = "CREATE PROC T.test_green() BEGIN CALL Assert(1); END;";
    const others = "CREATE PROC T.test_red() BEGIN CALL Fail(); END; [[skip='later']] CREATE PROC T.test_x() BEGIN END;";
    const oneRed = { status: 1, pass: 0, fail: 1, skipped: 0 };
    assert.deepEqual(registered(green + others), { status: 1, pass: 1, fail: 1, skipped: 1 });
    assert.deepEqual(registered(`${green} oops;`), oneRed);
    assert.deepEqual(registered(green, "--stirct"), oneRed);
    assert.deepEqual(registered("SELECT 1;"), oneRed);
  });
}

test("a connection that is not open yet is refused", () => {
  assert.throws(() => sqlrun.registerTests(undefined, "tests"), /takes an open connection/);
});

test("a function that throws neither fails a green run nor hides a red one", () => {
  const db = new Database();
  db.function("refuse", (really) => {
    if (really) throw new RangeError("refused");
    return 0;
  });
  const body = (last) => source(`CREATE PROC T.test() BEGIN EXPECT ERROR SELECT refuse(1); SELECT refuse(0); ${last} END;`);
  assert.match(sqlrun.run(db, "RunAll", body("")), /1 succeeded/);
  assert.throws(() => db.prepare("SELECT nothing"), /syntax error/);
  assert.throws(() => sqlrun.run(db, "RunAll", body("CALL Fail();")), /1 failed/);
  assert.throws(() => db.prepare("SELECT sqlrun('RunAll', ?)").get(body("CALL Fail();")), RangeError);
  assert.throws(() => sqlrun.run(db, "RunAl"), /Unknown command/);
});

test("an endless statement times out, though this SQLite has no progress callback", () => {
  const endless = "WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT count(*) FROM r";
  const file = source(`[[timeout=0.1]] CREATE PROC T.test() BEGIN ${endless}; END;`);
  assert.throws(() => sqlrun.run(new Database(), "RunAll", file), /Timed out/);
});

const fixtureSuites = fs.readdirSync(inCheckout("tests/fixture/suites")).map((name) => `tests/fixture/suites/${name}`);
for (const suite of ["tests/framework/suites", ...fixtureSuites, "examples/shop", "examples/migrations"]) {
  for (const isolation of ["transaction", "copy"]) {
    test(`${suite} passes on better-sqlite3's SQLite, isolated by ${isolation}`, () => {
      const said = sqlrun.run(new Database(), "RunAll", inCheckout(suite), "--isolation", isolation);
      assert.match(said, /Ran on SQLite 3\.49[^]*executed, [1-9]\d* succeeded/);
    });
  }
}
