/**
 * Loaded into the command with `--import`, on every thread. SABOTAGE is `ACTION:N:PATTERN`: at the Nth file
 * whose path matches, as it is written, the process is killed or stopped, the disk is full, or the thread's
 * memory is used up.
 */
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

const [, action, nth, pattern] = /^(\w+):(\d+):(.*)$/.exec(process.env.SABOTAGE);
const { openSync, writeFileSync } = fs;
const doomed = new Set();
let count = 0;

fs.openSync = (path, flags, ...rest) => {
  const file = openSync(path, flags, ...rest);
  if (
    flags === "w" &&
    new RegExp(pattern).test(String(path).replaceAll("\\", "/")) &&
    ++count === Number(nth)
  )
    doomed.add(file);
  return file;
};

fs.writeFileSync = (file, bytes, ...rest) => {
  if (!doomed.delete(file)) return writeFileSync(file, bytes, ...rest);
  const half = bytes.length >> 1;
  writeFileSync(file, bytes.subarray(0, half));
  if (action === "full") throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
  if (action === "memory") for (const hoard = []; ; ) hoard.push(new Array(100_000).fill(0.5));
  fs.writeSync(2, `sabotage: ${action}\n`);
  process.kill(process.pid, action);
  writeFileSync(file, bytes.subarray(half));
};
syncBuiltinESMExports();
