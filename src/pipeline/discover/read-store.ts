import { ZarriumError } from "../../errors.ts";
import { scenePaths } from "../../ngff/group.ts";
import { joinKey, type Listing } from "../../storage/store.ts";
import { type Group, visibleFolders } from "./hierarchy.ts";
import { readImage, type Surroundings } from "./read-image.ts";
import { readLabels } from "./read-labels.ts";
import { readLoneWell, readPlate } from "./read-plate.ts";
import { readSeries } from "./read-series.ts";
import type { StoreScan } from "./store-scan.ts";
import { stepInto, type Trail } from "./trail.ts";

const MAX_NESTING = 32;
const SPATIALDATA_ELEMENTS = ["images", "labels", "points", "shapes", "tables"];

/** Finds every image in a store, however deep. */
export async function readStore(scan: StoreScan, root: Group | undefined, trail: Trail): Promise<void> {
  await scan.attempt("", () => readGroup(scan, "", root, { container: "none" }, trail));
}

async function readGroup(
  scan: StoreScan,
  key: string,
  group: Group | undefined,
  around: Surroundings,
  trail: Trail,
): Promise<void> {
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
      return scan.warn(key, "This is a label image that belongs to no image here, so it is not listed.");
    case "skip":
      return;
  }
  if (key.split("/").length > MAX_NESTING) {
    throw new ZarriumError(`Its groups are nested more than ${MAX_NESTING} deep.`, {
      hint: "Name the inner group as a source.",
    });
  }
  const listing = await scan.hierarchy.list(key);
  const folders = visibleFolders(listing);
  if (group?.kind === "spatialdata" || (await isEarlySpatialData(scan, key, folders))) {
    return readSpatialData(scan, key, trail);
  }
  if (group?.kind !== "scene") return readChildren(scan, key, folders, listing, around, trail);
  // The folder of transforms holds displacement fields, which are stored like images.
  const named = scenePaths(group.attributes).filter((path) => !folders.includes(path.split("/")[0]));
  const children = [...folders.filter((name) => name !== "coordinateTransformations"), ...named];
  return readChildren(scan, key, children, listing, { container: "scene" }, trail);
}

async function readChildren(
  scan: StoreScan,
  key: string,
  names: string[],
  listing: Listing | undefined,
  around: Surroundings,
  trail: Trail,
): Promise<void> {
  await scan.attemptEach(
    names.map((name) => joinKey(key, name)),
    async (child, index) => {
      const below = listing ? stepInto(trail, listing, names[index]) : trail;
      const node = below && (await scan.hierarchy.node(child));
      if (below && node !== "array") await readGroup(scan, child, node, around, below);
    },
  );
}

/** Its first releases marked the elements, but not the root. */
async function isEarlySpatialData(scan: StoreScan, key: string, folders: string[]): Promise<boolean> {
  if (
    !folders.includes("images") ||
    !folders.every((name) => [...SPATIALDATA_ELEMENTS, "table"].includes(name))
  )
    return false;
  const images = joinKey(key, "images");
  if ((await scan.hierarchy.node(images)) === "array") return false;
  const [first] = visibleFolders(await scan.hierarchy.list(images));
  const group = first ? await scan.hierarchy.group(joinKey(images, first)).catch(() => undefined) : undefined;
  return !!group && ("spatialdata_attrs" in group.attributes || "channels_metadata" in group.attributes);
}

async function readSpatialData(scan: StoreScan, key: string, trail: Trail): Promise<void> {
  const warnings: string[] = [];
  const siblingLabels = await readLabels(scan, key, (message) => warnings.push(message));
  const images = joinKey(key, "images");
  const listing = await scan.hierarchy.list(images);
  const around = { container: "spatialdata", siblingLabels, warnings } as const;
  await readChildren(scan, images, visibleFolders(listing), listing, around, trail);
}
