import { listedPaths } from "../../ngff/group.ts";
import { asList, asRecord } from "../../ngff/json.ts";
import type { Well } from "../../ngff/model.ts";
import { PlateLayout, wellName } from "../../ngff/plate.ts";
import { joinKey } from "../../storage/store.ts";
import { type Group, visibleFolders } from "./hierarchy.ts";
import type { Image } from "./inventory.ts";
import { AbsentArrays, readImage, type Surroundings } from "./read-image.ts";
import { readOmeXml } from "./read-xml.ts";
import type { StoreScan } from "./store-scan.ts";

type Warn = (message: string) => void;
type SurroundingsOf = (fieldKey: string) => Surroundings;

const NOT_ROWS = ["OME", "tables", "labels", "thumbnails"];

export async function readPlate(scan: StoreScan, group: Group): Promise<void> {
  const { key } = group;
  const warnings: string[] = [];
  const warn: Warn = (message) => void warnings.push(message);
  const layout = new PlateLayout(group.attributes, warn);
  const declared = new Set(layout.wells.map(({ path }) => path));
  for (const path of await presentWells(scan, key, layout)) if (!layout.has(path)) layout.add(path);
  const name = layout.name ?? (key || scan.path).split("/").at(-1) ?? "";
  const xmlOf = await fieldXml(scan, group);

  const places = layout.wells.toSorted((a, b) => a.row - b.row || a.column - b.column);
  const found = await scan.attemptEach(
    places.map(({ path }) => joinKey(key, path)),
    async (wellKey, index) => {
      const { path, name: well } = places[index];
      const own: string[] = [];
      const around: SurroundingsOf = (field) => ({ container: "plate", plate: name, well, ...xmlOf(field) });
      const fields = await readFields(scan, wellKey, well, around, (message) => own.push(message));
      if (!declared.has(path) && fields.length > 0) own.unshift(`Well ${well} is present, but not declared.`);
      return { fields, warnings: declared.has(path) || fields.length > 0 ? own : [] };
    },
  );
  warnings.push(...found.flatMap((well) => well?.warnings ?? []));
  const wells = places.flatMap(({ name, row, column }, index): Well[] => {
    const fields = found[index]?.fields.map(({ groupPath }) => groupPath) ?? [];
    return fields.length > 0 ? [{ name, row, column, fields }] : [];
  });
  if (wells.length === 0) {
    if (found.includes(undefined) || scan.isAccountedFor) return;
    scan.warn(key, `The plate has no image yet (${declared.size} wells are declared).`);
    return;
  }
  scan.addPlate({
    path: scan.path,
    groupPath: `/${key}`,
    name,
    ngffVersion: layout.version,
    zarrFormat: group.zarrFormat,
    zipRoot: scan.location.zipRoot,
    rows: layout.rows,
    columns: layout.columns,
    wells,
    warnings,
    location: scan.location,
    fields: found.flatMap((well) => well?.fields ?? []),
  });
}

/** A well that was copied out of its plate. */
export async function readLoneWell(scan: StoreScan, { key }: Group): Promise<void> {
  const [row = "", column = ""] = joinKey(scan.path, key).split("/").slice(-2);
  const joined = wellName(row, column);
  const well = joined.includes("/") ? (column || row).replace(/(\.ome)?\.zarr$/i, "") : joined;
  await readFields(
    scan,
    key,
    well,
    () => ({ container: "well", well }),
    (message) => scan.warn(key, message),
  );
}

/** The folders where wells would be. A plate that is being written lists them late. */
async function presentWells(scan: StoreScan, key: string, layout: PlateLayout): Promise<string[]> {
  // Early plates put an acquisition's name before the row, and others name a well in one word.
  if (layout.wells.some(({ path }) => path.split("/").length !== 2)) return [];
  const rows = visibleFolders(await scan.hierarchy.list(key)).filter((name) => !NOT_ROWS.includes(name));
  const wells = await scan.attemptEach(
    rows.map((row) => joinKey(key, row)),
    async (rowKey, index) => (await childFolders(scan, rowKey)).map((column) => `${rows[index]}/${column}`),
  );
  return wells.flatMap((paths) => paths ?? []);
}

async function childFolders(scan: StoreScan, key: string): Promise<string[]> {
  return (await scan.hierarchy.node(key)) === "array" ? [] : visibleFolders(await scan.hierarchy.list(key));
}

/** bioformats2raw lists a plate's fields in the order of the images in its OME-XML. */
async function fieldXml(
  scan: StoreScan,
  { key, attributes }: Group,
): Promise<(field: string) => Partial<Surroundings>> {
  if (!("bioformats2raw.layout" in attributes)) return () => ({});
  const { images, warnings } = await readOmeXml(scan.hierarchy, key);
  const ome = await scan.hierarchy.group(joinKey(key, "OME")).catch(() => undefined);
  const byKey = new Map(
    asList(ome?.attributes.series).map((path, index) => [joinKey(key, String(path)), images[index]]),
  );
  return (field) => ({ xml: byKey.get(field), warnings });
}

async function readFields(
  scan: StoreScan,
  key: string,
  well: string,
  around: SurroundingsOf,
  warn: Warn,
): Promise<Image[]> {
  const node = await scan.hierarchy.node(key);
  if (node === "array") return [];
  if (node?.kind === "image") {
    warn(`Well ${well} is itself an image, and was read as its only field.`);
    return [await readImage(scan, node, around(key))].filter((image) => image !== undefined);
  }
  const declared = listedPaths(asRecord(node?.attributes.well).images);
  const listing = await scan.hierarchy.list(key);
  // With neither a list of fields nor a listing, the usual name is all there is to try.
  const present = listing ? visibleFolders(listing) : declared.length > 0 ? [] : ["0"];
  const undeclared = present.filter(
    (name) => !NOT_ROWS.includes(name) && !declared.some((path) => path.split("/")[0] === name),
  );
  const names = [...declared, ...undeclared];
  const results = await scan.attemptEach(
    names.map((name) => joinKey(key, name)),
    (field) => readField(scan, field, around(field)),
  );
  if (declared.length === 0 && results.every((result) => result === "absent"))
    warn(`Well ${well} is declared, but has no image.`);
  return results.flatMap((result, index) => {
    const isDeclared = index < declared.length;
    if (result === "absent" && isDeclared)
      warn(`Field ${names[index]} of well ${well} is declared, but has no array.`);
    if (result === "absent" || !result) return [];
    if (!isDeclared) warn(`Field ${names[index]} of well ${well} is present, but not declared.`);
    return [result];
  });
}

async function readField(
  scan: StoreScan,
  key: string,
  around: Surroundings,
): Promise<Image | "absent" | undefined> {
  const node = await scan.hierarchy.node(key);
  if (node === "array" || (node && node.kind !== "image" && node.kind !== "other")) return "absent";
  const [multiscale] = asList(node?.attributes.multiscales);
  const isDeclared =
    node?.kind === "image" && (!multiscale || asList(asRecord(multiscale).datasets).length > 0);
  try {
    if (isDeclared) return await readImage(scan, node, around);
    // iohub creates a position before it describes it, so its arrays may be all there is.
    const datasets = visibleFolders(await scan.hierarchy.list(key)).filter((name) => /^s?\d+$/.test(name));
    if (datasets.length === 0) return "absent";
    const zarrFormat =
      node?.zarrFormat ?? ((await scan.hierarchy.json(joinKey(key, `${datasets[0]}/zarr.json`))) ? 3 : 2);
    const attributes = { ...node?.attributes, multiscales: [{ ...asRecord(multiscale), datasets }] };
    const warnings = [
      ...(around.warnings ?? []),
      "Its arrays are not declared; they were read as its levels.",
    ];
    return await readImage(
      scan,
      { key, kind: "image", zarrFormat, attributes, hasBothFormats: false },
      { ...around, warnings },
    );
  } catch (error) {
    if (error instanceof AbsentArrays) return "absent";
    throw error;
  }
}
