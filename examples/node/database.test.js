"use strict";
const sqlrun = require("sqlrun");
const { connect } = require("./accounts");

// The SQL tests run on copies of this connection's database, and call its functions.
sqlrun.registerTests(connect(":memory:"), "tests");
