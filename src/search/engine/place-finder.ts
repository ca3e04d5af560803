/** Finds the image that a pasted address stands for: an id, a page's URL, or a store's URL or path. */
import { namesAlong } from "../../catalog/display/folders.ts";
import { fold } from "../language/fold.ts";
import type { IndexedColumn } from "./column.ts";
import { noRows, type RowSet } from "./row-set.ts";

const ID = /(?:^|images\/|image=)([0-9a-f]{16})(?![0-9a-f])/;
const STORE_ENDING = /\.(zarr|zip|ozx)$/;

/** `text` is folded. A path may have any folders before the table's, and a group or a file after it. */
export function findPlace(
  text: string,
  rowCount: number,
  indexOf: (id: string) => number | undefined,
  paths: IndexedColumn | undefined,
  groups: IndexedColumn | undefined,
): RowSet {
  const found = noRows(rowCount);
  const own = indexOf(ID.exec(text)?.[1] ?? text);
  if (own !== undefined) return found.fill(1, own, own + 1);
  const names = namesOf(text);
  const last = names.findLastIndex((name) => STORE_ENDING.test(name));
  const [folders, inside] = last < 0 ? [names, []] : [names.slice(0, last + 1), names.slice(last + 1)];
  if (!paths || names.length < 2) return found;

  /** Per code: how many names its path shares with the text, where one of the two ends with the other. */
  const shared = paths.matching({ kind: "text", text: folders[folders.length - 1] }).map((may, code) => {
    if (!may) return 0;
    const stored = namesOf(fold(paths.textOf(code)));
    // A text that names no store may end at one of its folders.
    const own = last < 0 ? stored.slice(0, stored.lastIndexOf(folders[folders.length - 1]) + 1) : stored;
    const count = Math.min(own.length, folders.length);
    return own.slice(-count).join("/") === folders.slice(-count).join("/") ? count : 0;
  });
  const most = shared.reduce((a, b) => Math.max(a, b), 1);
  const rows: number[] = [];
  for (let row = 0; row < rowCount; row++) if (shared[paths.codes[row]] === most) rows.push(row);
  const groupOf = (row: number): string[] => namesOf(fold(groups?.cell(row) ?? ""));
  const isOnPath = (row: number): boolean => groupOf(row).every((name, at) => name === (inside[at] ?? name));
  const within = rows.filter((row) => isOnPath(row) && groupOf(row).length > 0);
  for (const row of inside.length > 0 && within.length > 0 ? within : rows) found[row] = 1;
  return found;
}

/** Without a URL's host, its query, and what Neuroglancer puts around it. */
function namesOf(address: string): string[] {
  const url = address.includes("://") && address.replace(/^\w+:\/\/(?=\w+:\/\/)|\|.*$/g, "");
  return url ? namesAlong(url).slice(1).map(fold) : namesAlong(address);
}
