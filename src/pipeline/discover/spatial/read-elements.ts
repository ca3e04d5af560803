/** Lists a SpatialData store's labels, shapes, points and tables. No fault here fails an image. */
import { messageOf, type Warn } from "../../../errors.ts";
import { type Group, type Hierarchy, type Scope, visibleFolders } from "../../../groups/hierarchy.ts";
import type { PlacedLabel } from "../../../groups/read-labels.ts";
import { holdTo, type Limit } from "../../../limits.ts";
import { type ElementKind, MOST_VARIABLES, type SpatialElement } from "../../../ngff/spatial.ts";
import { type Systems, systemsOf } from "../../../ngff/systems.ts";
import { mapAhead } from "../../../read-ahead.ts";
import { joinKey } from "../../../storage/store.ts";
import { AnnData } from "./anndata.ts";
import { rowsOfFile, rowsOfFolder } from "./parquet-rows.ts";

/** The first releases had one table, in `table/table`. */
const KIND_OF_FOLDER: Record<string, ElementKind> = {
  labels: "labels",
  shapes: "shapes",
  points: "points",
  tables: "tables",
  table: "tables",
};
const ELEMENTS: Limit = { most: 10_000, of: "elements", hint: "Split the data into several stores." };
const ELEMENTS_AT_ONCE = 8;

export interface PlacedElement {
  element: SpatialElement;
  systems: Systems;
}

type Found = PlacedElement & { table?: AnnData };

/** `folders` are those in the group `root`, and `labels` its label images that could be read. */
export async function readElements(
  scope: Scope,
  root: string,
  folders: string[],
  labels: PlacedLabel[],
  warn: Warn,
): Promise<PlacedElement[]> {
  const found: Found[] = [];
  for (const [folder, kind] of Object.entries(KIND_OF_FOLDER)) {
    const key = joinKey(root, folder);
    if (!folders.includes(folder) || scope.excludes(key)) continue;
    try {
      const names = visibleFolders(await scope.hierarchy.requireList(key));
      holdTo(ELEMENTS, names.length, key);
      const wanted = names.filter((name) => !scope.excludes(joinKey(key, name)));
      const read = await mapAhead(wanted, ELEMENTS_AT_ONCE, (name) =>
        readElement(scope.hierarchy, { kind, name, groupPath: `/${key}/${name}` }, labels),
      );
      for (const { fault, ...one } of read) {
        found.push(one);
        // The reading of the labels has warned of those.
        if (fault && kind !== "labels")
          warn(`The size of ${folder}/${one.element.name} is unknown. ${fault}`);
      }
    } catch (error) {
      warn(`The store's ${kind} are not listed. ${messageOf(error)}`);
    }
  }
  await addVariables(found, warn);
  return found;
}

async function readElement(
  hierarchy: Hierarchy,
  element: SpatialElement,
  labels: PlacedLabel[],
): Promise<Found & { fault?: string }> {
  const found: Found = { element, systems: new Map() };
  try {
    const group = await hierarchy.group(element.groupPath.slice(1));
    if (!group) throw new Error("It has no metadata.");
    found.systems = systemsOf(group.attributes);
    if (element.kind === "tables") {
      found.table = new AnnData(hierarchy, group.key, group.zarrFormat);
      element.size = await found.table.size();
    } else if (element.kind === "labels") {
      const label = labels.find(({ label }) => label.groupPath === element.groupPath)?.label;
      const { x, y, z } = label?.roles ?? {};
      if (label) element.size = [x, y, z].flatMap((axis) => label.levels[0].shape[axis ?? -1] ?? []);
    } else element.size = [await countRows(hierarchy, group, element.kind)];
    return found;
  } catch (error) {
    return { ...found, fault: messageOf(error) };
  }
}

async function countRows(hierarchy: Hierarchy, group: Group, kind: "shapes" | "points"): Promise<number> {
  const key = joinKey(group.key, `${kind}.parquet`);
  const rows =
    kind === "points"
      ? ((await rowsOfFolder(hierarchy, key)) ?? (await rowsOfFile(hierarchy.store, key)))
      : // The first format of shapes was Zarr arrays.
        ((await rowsOfFile(hierarchy.store, key)) ??
        (await hierarchy.array(joinKey(group.key, "Index"), group.zarrFormat))?.shape[0]);
  if (rows === undefined) throw new Error(`${key} is absent.`);
  return rows;
}

/** The smallest tables first, so that a panel of markers is not crowded out. Tables often repeat each other's names. */
async function addVariables(found: Found[], warn: Warn): Promise<void> {
  const widthOf = ({ element }: Found): number => element.size?.[1] ?? Number.POSITIVE_INFINITY;
  const narrow = found.filter((one) => widthOf(one) <= MOST_VARIABLES);
  let known = new Set<string>();
  for (const { element, table } of narrow.sort((a, b) => widthOf(a) - widthOf(b))) {
    if (!table) continue;
    try {
      const names = await table.variables(MOST_VARIABLES - known.size);
      const all = new Set([...known, ...names]);
      if (all.size > MOST_VARIABLES) continue;
      element.variables = names;
      known = all;
    } catch (error) {
      warn(`The variables of the table ${element.name} cannot be searched. ${messageOf(error)}`);
    }
  }
}
