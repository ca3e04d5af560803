// Every npm script starts here: it installs what is missing, then runs its task from tasks.ts.
// Plain JavaScript, because it runs on the machine's own Node before anything is installed.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { machineNode, projectRoot, run } from "./command.mjs";

const modules = join(projectRoot, "node_modules");
const toolNode = join(modules, "node", "bin", process.platform === "win32" ? "node.exe" : "node");

/**
 * @param {string} lockFile
 * @returns {Record<string, { version?: string, optional?: boolean }>}
 */
function packagesIn(lockFile) {
  return existsSync(lockFile) ? JSON.parse(readFileSync(lockFile, "utf8")).packages : {};
}

/** npm records what it installed in a lock file of its own. Optional packages are mostly other platforms'. */
function matchesLock() {
  const installed = packagesIn(join(modules, ".package-lock.json"));
  return Object.entries(packagesIn(join(projectRoot, "package-lock.json"))).every(([path, wanted]) => {
    if (path === "" || (wanted.optional && !installed[path])) return true;
    return installed[path]?.version === wanted.version && existsSync(join(projectRoot, path));
  });
}

/** @param {string[]} args */
async function npm(...args) {
  const cli = process.env.npm_execpath;
  if (!cli) throw new Error("Start this through npm, as in `npm start`.");
  // These undo what an outer `npm install --global` or `npm pack --dry-run` hands down.
  const settings = ["--include=dev", "--global=false", "--dry-run=false"];
  // npm would warn that each build tool needs a newer Node, which it is about to install.
  const quiet = ["--loglevel=error", "--no-audit", "--no-fund"];
  await run(machineNode, [cli, ...args, ...settings, ...quiet], {
    env: { ...process.env, ZARRIUM_SKIP_PREPARE: "1" },
    stdio: ["ignore", 2, 2],
  });
}

const args = process.argv.slice(2);
const isPrepare = args[0] === "prepare";
// An install ends by running `prepare`, which must not start another.
if (isPrepare && process.env.ZARRIUM_SKIP_PREPARE) process.exit(0);

if (!matchesLock()) {
  console.error("Installing the packages in package-lock.json");
  await (existsSync(modules) ? npm("install", "--no-save") : npm("ci"));
}
if (!existsSync(toolNode)) {
  console.error(
    "The build tools need the `node` package, but npm has not run its install script.\n" +
      "To allow it: npm rebuild node --ignore-scripts=false",
  );
  process.exit(1);
}
// Standard output is npm's own during `prepare`: `npm pack` prints the tarball's name there.
await run(toolNode, [join("scripts", "tasks.ts"), ...args], { stdio: [0, isPrepare ? 2 : 1, 2] });
