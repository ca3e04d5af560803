import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { CONFIG_FILE, detailsPartPath } from "../../catalog/site/site-format.ts";
import { codeOf, messageOf, unlessThrown, ZarriumError } from "../../errors.ts";
import { asRecord, type Json } from "../../ngff/json.ts";
import { writeError } from "../../storage/disk/atomic-write.ts";
import { realPath } from "../../storage/disk/real-path.ts";
import { STORE_MARKERS } from "../../store-names.ts";
import { journalFiles } from "./journal.ts";
import { STATE_FOLDER } from "./owned-files.ts";

/** What a file manager or a new repository leaves in a folder that its owner takes for empty. */
const HARMLESS = [".DS_Store", "Thumbs.db", "desktop.ini", ".git", ".gitkeep", ".nojekyll", STATE_FOLDER];

/** The real path of a folder that is to be written, which need not exist yet. Refuses one inside a store. */
export function resolveOutput(folder: string): string {
  const real = realPathOf(resolve(folder));
  for (let above = real; above !== dirname(above); above = dirname(above)) {
    if (!STORE_MARKERS.some((name) => existsSync(join(above, name)))) continue;
    throw new ZarriumError(`The output folder ${folder} is inside the Zarr store ${above}.`, {
      hint: "Name a folder outside it.",
    });
  }
  return real;
}

/** Like `resolveOutput`, and refuses a folder that holds something other than a site of ours. */
export function resolveSiteFolder(folder: string): { output: string; isRebuild: boolean } {
  const real = resolveOutput(folder);
  let names: string[] = [];
  try {
    names = readdirSync(real).filter((name) => !HARMLESS.includes(name));
  } catch (error) {
    if (codeOf(error) === "ENOTDIR")
      throw new ZarriumError(`${folder} is a file, not a folder.`, { hint: "Name a folder with -o." });
    if (codeOf(error) !== "ENOENT") throw writeError(folder, error);
  }
  if (names.length === 0 || isBuiltSite(real)) return { output: real, isRebuild: detailsPrefixIn(real) > 0 };
  throw new ZarriumError(`The output folder ${folder} is not empty, and Zarrium did not make it.`, {
    hint: "Name a new or empty folder with -o.",
  });
}

/** A site that comes back from its host has lost its journal, and is known by its details. People copy a config. */
export function isBuiltSite(root: string): boolean {
  return journalFiles(root).length > 0 || detailsPrefixIn(root) > 0;
}

/** How many digits name the files in a site's details/, or 0 where it has none. A killed build may leave two sets. */
export function detailsPrefixIn(root: string): number {
  const stated = asRecord(readJson(join(root, CONFIG_FILE)).zarrium).detailsPrefix;
  const lengths = [1, 2, 3, 4].sort((a, b) => Number(b === stated) - Number(a === stated));
  return lengths.find((length) => readJson(join(root, detailsPartPath("0000", length))).details) ?? 0;
}

/** Empty where the file is absent, or is no JSON object. */
export function readJson(file: string): Json {
  try {
    const text = readFileSync(file, "utf8");
    return asRecord(unlessThrown(() => JSON.parse(text)));
  } catch (cause) {
    if (["ENOENT", "ENOTDIR", "EISDIR"].includes(codeOf(cause) ?? "")) return {};
    throw new ZarriumError(`Cannot read ${file}: ${messageOf(cause)}`, { cause });
  }
}

function realPathOf(path: string): string {
  if (existsSync(path)) return realPath(path);
  if (path !== dirname(path)) return join(realPathOf(dirname(path)), basename(path));
  throw new ZarriumError(`The drive or share ${path} is not there.`, {
    hint: "Connect it, or name another folder with -o.",
  });
}
