"use strict";
const { configs } = require("@eslint/js");
const globals = require("globals");

module.exports = [
  configs.recommended,
  { files: ["src/**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["{examples,packaging,scripts,tests}/**/*.js"], languageOptions: { sourceType: "commonjs", globals: globals.node } },
];
