// Plain JavaScript, because it runs on the machine's own Node before anything is installed.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

export const projectRoot = fileURLToPath(new URL("..", import.meta.url));

/** The Node that runs npm. Within npm's scripts, `node` is the newer one that the build tools need. */
export const machineNode = process.env.npm_node_execpath ?? process.execPath;

/**
 * Runs a program in the project's root, and passes on a request to stop.
 * @param {string} program
 * @param {string[]} args
 * @param {import("node:child_process").SpawnOptions} [options]
 * @returns {Promise<number>} Its exit code.
 */
export async function attempt(program, args, options = {}) {
  const child = spawn(program, args, { cwd: projectRoot, stdio: "inherit", ...options });
  let stopped = false;
  /** @param {NodeJS.Signals} signal */
  const stop = (signal) => {
    stopped = true;
    child.kill(signal);
  };
  process.on("SIGINT", stop).on("SIGTERM", stop);
  try {
    const [code] = await once(child, "exit");
    if (stopped) process.exit(code ?? 130);
    return code ?? 1;
  } catch (error) {
    console.error(`Cannot run ${program}: ${error instanceof Error ? error.message : error}`);
    return 127;
  } finally {
    process.off("SIGINT", stop).off("SIGTERM", stop);
  }
}

/**
 * Like `attempt`, but a failure ends this process with the same code.
 * @param {Parameters<typeof attempt>} command
 */
export async function run(...command) {
  const code = await attempt(...command);
  if (code !== 0) process.exit(code);
}
