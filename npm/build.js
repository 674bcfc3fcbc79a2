// `npm pack` runs this: it builds the program for this platform, and adds it to those under native/.
"use strict";
const { execFileSync } = require("node:child_process");
const { chmodSync, copyFileSync, mkdirSync } = require("node:fs");
const { basename, join } = require("node:path");

const root = join(__dirname, "..");
const profile = process.env.TINAMOU_PROFILE ?? "release";
const flags = ["--locked", "--package", "tinamou", "--bin", "tinamou", "--profile", profile];
const messages = execFileSync("cargo", ["build", ...flags, "--message-format=json-render-diagnostics"], {
  cwd: root,
  // A package is handed on, so it must hold no copy of the C library.
  env: { ...process.env, TINAMOU_DYNAMIC: "1" },
  stdio: ["ignore", "pipe", "inherit"],
  encoding: "utf8",
  maxBuffer: Infinity,
});
const lines = messages.split("\n").filter((line) => line.startsWith("{"));
const program = lines.map((line) => JSON.parse(line).executable).findLast(Boolean);

const folder = join(__dirname, "native", `${process.platform}-${process.arch}`);
mkdirSync(folder, { recursive: true });
copyFileSync(program, join(folder, basename(program)));
chmodSync(join(folder, basename(program)), 0o755);
for (const licence of ["LICENSE-APACHE", "LICENSE-MIT"]) {
  copyFileSync(join(root, licence), join(__dirname, licence));
}
