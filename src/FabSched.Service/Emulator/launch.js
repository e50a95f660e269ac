// Runs Azurite for as long as stdin is open. However the parent ends, even by kill -9, Azurite saves its state and exits.
// Usage: node launch.js [Azurite's options], with FABSCHED_HEARTBEAT naming a file that is kept fresh until then.
"use strict";

const fs = require("node:fs");

const HEARTBEAT_MS = 500;
const SHUTDOWN_LIMIT_MS = 10_000;
const heartbeat = /** @type {string} */ (process.env.FABSCHED_HEARTBEAT);

function beat() {
  fs.writeFile(heartbeat, String(process.pid), () => {});
}

function stop() {
  // Azurite listens only once it has started, and until then it has nothing to save.
  if (!process.emit("SIGTERM")) {
    process.exit();
  }
  setTimeout(() => process.exit(), SHUTDOWN_LIMIT_MS).unref();
}

beat();
setInterval(beat, HEARTBEAT_MS).unref();
process.on("exit", () => fs.rmSync(heartbeat, { force: true }));

// Writing to a dead parent must not abort the shutdown.
process.stdout.on("error", () => {});
process.stderr.on("error", () => {});
process.stdin.on("end", stop).resume();
process.stdin.unref();

// Ctrl-C reaches the whole process group, but storage has to outlive the parent's last writes.
const once = process.once.bind(process);
process.once = (event, listener) => (event === "SIGINT" ? process : once(event, listener));
process.on("SIGINT", () => {});

require("azurite/dist/src/azurite.js");
