// Unit tests for SQLite databases, written in SQL: the sqlrun program and its loadable extension.
"use strict";
const { spawnSync } = require("node:child_process");
const path = require("node:path");

/**
 * A connection of better-sqlite3's, or one like it.
 * @typedef {object} Database
 * @property {(file: string) => unknown} loadExtension
 * @property {(sql: string) => {get: (...values: string[]) => any}} prepare
 */

/**
 * The parts of sqlrun's JSON report that are used here.
 * @typedef {{file: string, line: number, message: string, hint: string}} Warning
 * @typedef {{file: string, line: number, source: string}} Call
 * @typedef {{name: string, result: string, message: string, trace: Call[], output: string, warnings: Warning[]}} Result
 * @typedef {{tests: Result[], warnings: Warning[]}} Report
 */

const program = path.join(__dirname, "bin", "sqlrun");
const extension = `${program}.so`;

/**
 * Gives the connection the SQL function sqlrun() and the table sqlrun_results, unless it has them.
 * @param {Database} db
 */
function load(db) {
  try {
    db.prepare("SELECT sqlrun()");
  } catch {
    db.loadExtension(extension);
  }
}

/**
 * Runs a command on the connection, and returns what it would print. Throws that if it does not pass.
 * @param {Database} db
 * @param {string[]} words
 * @returns {string}
 */
function run(db, ...words) {
  load(db);
  const call = db.prepare(`SELECT sqlrun(${words.map(() => "?").join(", ")}) AS said`);
  const texts = words.map(String);
  let thrown;
  try {
    const row = call.get(...texts);
    if (row !== undefined) return row.said;
  } catch (error) {
    thrown = error;
  }
  // If one of the application's functions threw, even as a test expected, the driver throws that in its place.
  const { said } = db.prepare("SELECT sqlrun_answer() AS said").get();
  if (said === null) throw thrown ?? new Error("sqlrun() failed, and the driver did not say why.");
  return said;
}

/**
 * Runs all the SQL tests, and makes each one a test of node:test. With null for a connection, the program runs them.
 * @param {Database | null} db
 * @param {string[]} words The paths and options of `sqlrun RunAll`.
 */
function registerTests(db, ...words) {
  const { test } = require("node:test");
  const { passed, said } = outcomeOf(db, ["RunAll", ...words, "--format", "json"]);
  const { tests, warnings } = reportIn(said);
  for (const result of tests) {
    const skip = result.result === "Skipped" && (printable(result.message) || true);
    test(printable(result.name), { skip }, (context) => {
      const remarks = [...result.output.split("\n"), ...[...warnings.splice(0), ...result.warnings].map(told)];
      for (const remark of remarks.filter(Boolean)) context.diagnostic(printable(remark));
      if (isRed(result)) throw failure(explanation(result));
    });
  }
  if (passed || tests.some(isRed)) return;
  test("sqlrun", () => {
    throw failure(said);
  });
}

/**
 * @param {Database | null} db
 * @param {string[]} words
 */
function outcomeOf(db, words) {
  if (db === null) {
    const done = spawnSync(program, words, { encoding: "utf8", maxBuffer: Infinity });
    if (done.error) throw done.error;
    return { passed: done.status === 0, said: done.status === 0 || done.status === 1 ? done.stdout : done.stderr };
  }
  if (typeof db?.loadExtension !== "function") {
    throw new TypeError('registerTests() takes an open connection first, or null: registerTests(null, "tests").');
  }
  try {
    return { passed: true, said: run(db, ...words) };
  } catch (error) {
    return { passed: false, said: error instanceof Error ? error.message : String(error) };
  }
}

/**
 * @param {string} said
 * @returns {Report}
 */
function reportIn(said) {
  if (said.startsWith("{")) return JSON.parse(said);
  const why = { name: "sqlrun", result: "Error", message: said, trace: [], output: "", warnings: [] };
  return { tests: [why], warnings: [] };
}

/** @param {Result} result */
function isRed(result) {
  return result.result === "Failure" || result.result === "Error";
}

/** @param {Result} result */
function explanation(result) {
  const calls = result.trace.map((call) => `\n  at ${call.file}:${call.line}\n      ${call.source.trim()}`);
  return `(${result.result}) ${result.message}${calls.join("")}`;
}

/** @param {Warning} warning */
function told(warning) {
  return `${warning.file}:${warning.line}: warning: ${warning.message}. ${warning.hint}`;
}

/**
 * An error without JavaScript's stack, which would only point here.
 * @param {string} message
 */
function failure(message) {
  const error = new Error(printable(message));
  error.stack = error.message;
  return error;
}

/** @param {string} text */
function printable(text) {
  return text.replace(/[^\P{Cc}\n\t]/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

module.exports = { extension, load, program, registerTests, run };
