/** Builds sites for the browser tests, with the compiled command. */
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import Papa from "papaparse";
import { projectRoot } from "./shared.ts";

/** Under `npm test`, the machine's own Node and not the build tools'. */
export const userNode = process.env.npm_node_execpath ?? process.execPath;
export const compiledCommand = join(projectRoot, "dist", "cli", "main.js");

export interface SiteRecipe {
  source: string;
  config?: object;
  flags?: string[];
}

export interface BuiltSite {
  folder: string;
  /** Of images.csv. */
  rows: Record<string, string>[];
}

/** Each recipe is built once in a run. Any exit code but 0 fails, with the command's messages. */
export async function buildSite(recipe: SiteRecipe): Promise<BuiltSite> {
  const root = process.env.ZARRIUM_TEST_SITES;
  if (!root) throw new Error("Run this through playwright.config.ts.");
  if (!existsSync(compiledCommand)) throw new Error("The command is not compiled. Run `npm run build`.");

  const folder = join(root, createHash("sha256").update(JSON.stringify(recipe)).digest("hex").slice(0, 12));
  if (!existsSync(`${folder}.done`)) {
    const args = [compiledCommand, "build", recipe.source, "-o", folder, ...(recipe.flags ?? [])];
    if (recipe.config) {
      await writeFile(`${folder}.json`, JSON.stringify(recipe.config));
      args.push("--config", `${folder}.json`);
    }
    await promisify(execFile)(userNode, args);
    await writeFile(`${folder}.done`, "");
  }
  const table = await readFile(join(folder, "images.csv"), "utf8");
  return {
    folder,
    rows: Papa.parse<Record<string, string>>(table, { header: true, skipEmptyLines: true }).data,
  };
}
