#!/usr/bin/env node
// Starts the native program for this platform.
"use strict";
const { spawn } = require("node:child_process");
const { existsSync } = require("node:fs");
const { join } = require("node:path");

const platform = `${process.platform}-${process.arch}`;
const program = join(__dirname, "..", "native", platform, process.platform === "win32" ? "tinamou.exe" : "tinamou");

function fail(message) {
  console.error(`tinamou: ${message}`);
  process.exit(2);
}

if (!existsSync(program)) {
  fail(`this package has no program for ${platform}; run \`npm pack\` in the folder npm of the source on such a machine`);
}
const child = spawn(program, process.argv.slice(2), { stdio: "inherit" });
const signals = ["SIGINT", "SIGTERM", "SIGHUP"];
signals.forEach((signal) => process.on(signal, () => child.kill(signal)));
child.on("error", (error) => fail(`cannot start ${program}: ${error.message}`));
child.on("exit", (status, signal) => {
  // A signal that node ignores must not look like success.
  process.exitCode = status ?? 2;
  if (signal) {
    signals.forEach((name) => process.removeAllListeners(name));
    process.kill(process.pid, signal);
  }
});
