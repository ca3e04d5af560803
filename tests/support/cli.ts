import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import Papa from "papaparse";
import { projectRoot } from "./shared.ts";

/** For NODE_OPTIONS. A URL, since a drive's letter would be taken for a scheme. */
export const IMPORT_SABOTAGE = `--import=${new URL("sabotage.mjs", import.meta.url)}`;

export const mainScript = join(projectRoot, "src", "cli", "main.ts");

/** Starts the command from its source, with none of the user's cloud settings. */
export function start(args: string[], options: { cwd?: string; env?: Record<string, string> } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(AWS|GS)_|_proxy$/i.test(name));
  const isolated = { AWS_SHARED_CREDENTIALS_FILE: "/nonexistent", AWS_CONFIG_FILE: "/nonexistent" };
  const env = { ...Object.fromEntries(inherited), ...isolated, ...options.env };
  const child = spawn(process.execPath, [mainScript, ...args], { cwd: options.cwd, env });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const finished = once(child, "close").then(([code]) => ({ code: code as number | null, ...output }));
  return { child, output, finished };
}

export function zarrium(...args: Parameters<typeof start>) {
  return start(...args).finished;
}

export function parseRows(text: string): Record<string, string>[] {
  return Papa.parse<Record<string, string>>(text, { header: true, skipEmptyLines: true }).data;
}

export function siteRows(site: string): Record<string, string>[] {
  return parseRows(readFileSync(join(site, "images.csv"), "utf8"));
}

/** Every file's content by its path, without the cache. */
export function filesOf(folder: string): Record<string, string> {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll(sep, "/"))
    .filter((path) => !path.startsWith(".zarrium"));
  return Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(folder, path), "latin1")]));
}
