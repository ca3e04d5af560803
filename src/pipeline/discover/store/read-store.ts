import { sep } from "node:path";
import { type Group, visibleFolders } from "../../../groups/hierarchy.ts";
import { readLabels } from "../../../groups/read-labels.ts";
import { holdTo, LIMITS } from "../../../limits.ts";
import { scenePaths } from "../../../ngff/group.ts";
import { joinKey, type Listing } from "../../../storage/store.ts";
import { isZipName } from "../../../store-names.ts";
import { readElements } from "../spatial/read-elements.ts";
import { type Around, readImage } from "./read-image.ts";
import { readPlate } from "./read-plate.ts";
import { readSeries } from "./read-series.ts";
import { readLoneWell } from "./read-well.ts";
import type { StoreScan } from "./store-scan.ts";
import { stepInto, type Trail } from "./trail.ts";

const LONE_LABEL = "This is a label image that belongs to no image here, so it is not listed.";
const SPATIALDATA_ELEMENTS = ["images", "labels", "points", "shapes", "tables"];

/** Finds every image in a store, however deep. */
export async function readStore(scan: StoreScan, root: Group | undefined, trail: Trail): Promise<void> {
  await scan.attempt("", () => readGroup(scan, "", root, { container: "none" }, trail));
  if (scan.undeclared.length > 0) await readUndeclared(scan, trail);
}

/** Searches the folders that images, plates and series hold beside what they declare. */
async function readUndeclared(scan: StoreScan, trail: Trail): Promise<void> {
  const searched = [...trail];
  const holds = (outer: string, inner: string): boolean =>
    (inner + sep).startsWith(outer.replace(/[\\/]?$/, sep));
  while (scan.undeclared.length > 0) {
    const folders = scan.undeclared
      .splice(0)
      .sort((a, b) => (a.key < b.key ? -1 : 1))
      .filter(({ realPath }) => {
        if (realPath === undefined) return true;
        // A link into this store, or to a folder above it, leads to what is being read anyway.
        if (searched.some((folder) => holds(realPath, folder) || holds(folder, realPath))) return false;
        searched.push(realPath);
        return true;
      });
    await scan.attemptEach(
      folders.map(({ key }) => key),
      async (key, index) => {
        const node = await scan.hierarchy.node(key);
        const below = [...trail, folders[index].realPath ?? `${trail.at(-1)}${sep}${key}`];
        if (node !== "array") await readGroup(scan, key, node, { container: "none" }, below);
      },
    );
  }
}

async function readGroup(
  scan: StoreScan,
  key: string,
  group: Group | undefined,
  around: Around,
  trail: Trail,
): Promise<void> {
  holdTo(LIMITS.groupDepth, key.split("/").length, "It");
  switch (group?.kind) {
    case "image":
      return void (await readImage(scan, group, around));
    case "plate":
      return readPlate(scan, group);
    case "well":
      return readLoneWell(scan, group);
    case "series":
      return readSeries(scan, group);
    case "label":
      return scan.warn(key, LONE_LABEL);
    case "table":
      return;
  }
  if (Array.isArray(group?.attributes.labels) && joinKey(scan.path, key).split("/").at(-1) === "labels") {
    return scan.warn(key, "These labels belong to no image here, so they are not listed.");
  }
  const listing = await (group?.kind === "scene"
    ? scan.hierarchy.list(key)
    : scan.hierarchy.requireList(key));
  const folders = visibleFolders(listing);
  if (group?.kind === "spatialdata" || (await isEarlySpatialData(scan, key, folders))) {
    return readSpatialData(scan, key, folders, trail);
  }
  warnOfUnread(scan, key, listing);
  if (group?.kind !== "scene") return readChildren(scan, key, folders, listing, around, trail);
  // The folder of transforms holds displacement fields, which are stored like images.
  const declared = scenePaths(group.attributes);
  holdTo(LIMITS.series, declared.length, "The scene");
  const listed = new Set(folders);
  const named = declared.filter((path) => !listed.has(path.split("/")[0]));
  const children = [...folders.filter((name) => name !== "coordinateTransformations"), ...named];
  await readChildren(scan, key, children, listing, { container: "scene" }, trail);
  for (const child of declared.map((path) => joinKey(key, path))) {
    if (!scan.accountsFor(child) && !scan.excludes(child))
      scan.warn(child, "The scene declares this image, but it is absent.");
  }
}

function warnOfUnread(scan: StoreScan, key: string, listing: Listing | undefined): void {
  const warn = (name: string, message: string): void => {
    if (!name.startsWith(".") && !scan.excludes(joinKey(key, name))) scan.warn(joinKey(key, name), message);
  };
  for (const [name, target] of listing?.links ?? [])
    if (!target) warn(name, "This symbolic link leads nowhere.");
  for (const name of listing?.files.filter(isZipName) ?? [])
    warn(name, "A zip inside a store is read only where it is named as a source.");
}

async function readChildren(
  scan: StoreScan,
  key: string,
  names: string[],
  listing: Listing | undefined,
  around: Around,
  trail: Trail,
): Promise<void> {
  await scan.attemptEach(
    names.map((name) => joinKey(key, name)),
    async (child, index) => {
      const below = listing ? stepInto(trail, listing, names[index]) : trail;
      const node = below && (await scan.hierarchy.node(child));
      if (below && node !== "array") await readGroup(scan, child, node, around, below);
      else if (below && /^s?0$/.test(names[index]))
        scan.warn(key, "This group has arrays but no `multiscales` metadata, so it is not listed.");
    },
  );
}

/** SpatialData's first releases put their attributes on each element, and none on the root. */
async function isEarlySpatialData(scan: StoreScan, key: string, folders: string[]): Promise<boolean> {
  if (
    !folders.includes("images") ||
    !folders.every((name) => [...SPATIALDATA_ELEMENTS, "table", "thumbnails"].includes(name))
  )
    return false;
  const images = joinKey(key, "images");
  if ((await scan.hierarchy.node(images)) === "array") return false;
  const [first] = visibleFolders(await scan.hierarchy.list(images));
  const group = first ? await scan.hierarchy.group(joinKey(images, first)).catch(() => undefined) : undefined;
  return !!group && ("spatialdata_attrs" in group.attributes || "channels_metadata" in group.attributes);
}

async function readSpatialData(scan: StoreScan, key: string, folders: string[], trail: Trail): Promise<void> {
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  const siblingLabels = await readLabels(scan, key, warn);
  const elements = await readElements(scan, key, folders, siblingLabels, warn);
  const images = joinKey(key, "images");
  const listing = await scan.hierarchy.requireList(images);
  const around = { container: "spatialdata", siblingLabels, elements, warnings } as const;
  await readChildren(scan, images, visibleFolders(listing), listing, around, trail);
  if (!scan.accountsFor(images)) for (const message of warnings) scan.warn(key, message);
  for (const { label, isClaimed } of siblingLabels) {
    if (!isClaimed && !scan.hasLeftOut(images)) scan.warn(label.groupPath.slice(1), LONE_LABEL);
  }
}
