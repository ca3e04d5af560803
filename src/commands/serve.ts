/** What the preview server may show under a site's `data/`. */

import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, join, relative, resolve } from "node:path";
import type { LocalData } from "../catalog/site/site-format.ts";
import { CONFIG_FILE, TABLE_FILE } from "../catalog/site/site-format.ts";
import { readTable } from "../catalog/table/read-table.ts";
import { fullPathOf } from "../errors.ts";
import { asRecord } from "../ngff/json.ts";
import { SOURCES_NOTE, type SourcesNote } from "../pipeline/carry-over/carry-over.ts";
import { isLocalStore } from "../pipeline/input/local-paths.ts";
import { readJournal } from "../pipeline/output/journal.ts";
import { isBuiltSite, readJson } from "../pipeline/output/output-folder.ts";

/** Reads `FOLDER` or `NAME=FOLDER`. As in `build`, a source that is itself a store lies under its own name. */
export function parseDataFlag(text: string): LocalData {
  const [, prefix = "", path = text] = (!existsSync(text) && /^([^=./\\][^=]*)=(.+)$/s.exec(text)) || [];
  return { prefix: isLocalStore(path) ? `${prefix}/${basename(resolve(path))}` : prefix, path };
}

export function formatDataFlag({ prefix, path }: LocalData): string {
  const name = isLocalStore(path) ? prefix.split("/").slice(0, -1).join("/") : prefix;
  const near = relative("", path) || ".";
  return (name && `${name}=`) + (near.length < path.length ? near : path);
}

/** Full paths below `data/`. */
interface Shown {
  stores: Set<string>;
  images: Set<string>;
  /** Known only while the site has its journal. */
  excluded: Set<string>;
}

/**
 * Tells whether the names after `data/` lead into a store that a built site shows, and not to an image in it
 * that the site leaves out. It follows the site as that is rebuilt. A site from `init` may show any store.
 */
export function shownStores(site: string): (names: string[]) => boolean {
  let seen: { time?: number; shown?: Shown } = {};
  return (names) => {
    const time = statSync(join(site, TABLE_FILE), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (time !== seen.time) seen = { time, shown: isBuiltSite(site) ? readShown(site) : undefined };
    if (!seen.shown) return true;
    const { stores, images, excluded } = seen.shown;
    const above = names.map((_, last) => names.slice(0, last + 1).join("/"));
    // Viewers need a store's metadata, and SpatialData keeps an image's labels outside its group.
    const isPixels = /^[\dc.]+$/.test(names.at(-1) ?? "") && !names.includes("labels");
    return (
      above.some((path) => (isPixels ? images : stores).has(path)) &&
      !above.some((path) => excluded.has(fold(path)))
    );
  };
}

function readShown(site: string): Shown {
  const { columns, rows } = readTable(readFileSync(join(site, TABLE_FILE)), TABLE_FILE, {
    exact: true,
  }).table;
  const [path, group, kind] = ["path", "group_path", "kind"].map((name) => columns.indexOf(name));
  const { baseUrl } = asRecord(readJson(join(site, CONFIG_FILE)).data);
  // A base like `data/scans` puts the stores further down.
  const base = /(?:^|\/)data\/(.+?)\/*$/.exec(String(baseUrl))?.[1];
  const everywhere = (paths: string[]): string[] =>
    base ? paths.flatMap((one) => [one, `${base}/${one}`]) : paths;
  const images = rows
    .filter((cells) => cells[kind] !== "plate")
    .map((cells) => fullPathOf({ path: cells[path], groupPath: cells[group] }));
  let note: SourcesNote | undefined;
  for (const [work] of readJournal(site)) if (work.name === SOURCES_NOTE) note = work.note as SourcesNote;
  return {
    stores: new Set(everywhere(rows.map((cells) => cells[path]))),
    images: new Set(everywhere(images)),
    excluded: new Set(everywhere(note?.excluded ?? []).map(fold)),
  };
}

/** Many disks do not tell upper case from lower. */
function fold(path: string): string {
  return path.normalize().toLowerCase();
}
