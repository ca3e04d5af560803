/** FUZZ_RUNS raises the count of cases, and FUZZ_SEED picks others. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { describingColumns } from "../../../src/catalog/site/image-columns.ts";
import { type Problem, toProblem } from "../../../src/errors.ts";
import { Hierarchy } from "../../../src/groups/hierarchy.ts";
import { Projector } from "../../../src/imaging/projection/projector.ts";
import { readCrate } from "../../../src/pipeline/discover/store/read-crate.ts";
import { readStore } from "../../../src/pipeline/discover/store/read-store.ts";
import { StoreScan } from "../../../src/pipeline/discover/store/store-scan.ts";
import { Exclusions } from "../../../src/pipeline/input/exclusions.ts";
import type { Inventory } from "../../../src/pipeline/model/images.ts";
import { runJob, subjectOf } from "../../../src/pipeline/render/job.ts";
import { FileStore } from "../../../src/storage/disk/file-store.ts";
import { type ByteRange, boundsOf, type Store, subStore } from "../../../src/storage/store.ts";
import { openZip } from "../../../src/storage/zip/zip-store.ts";
import { mutateJson, mutateXml, pick, randomFrom } from "../../support/mutation.ts";
import { needs } from "../../support/needs.ts";
import { omeXml } from "../../support/reading.ts";
import { corpusRoot, hasShared } from "../../support/shared.ts";
import { put, scratch, writeGroup, writeImage, writePlate } from "../../support/stores.ts";

const RUNS = Number(process.env.FUZZ_RUNS ?? 80);
const SEED = Number(process.env.FUZZ_SEED ?? 1);
const timeout = 60_000 + 200 * RUNS;
/** What JavaScript and Node say of a fault that nothing checked for. */
const ENGINE_TALK =
  /Cannot (read|set) propert|Cannot convert|cannot be converted|is not (a function|iterable|defined)|Invalid (typed array|array|string|index|code point)|out of (bounds|range)|outside the bounds|allocation failed|call stack|ERR_[A-Z]|URI malformed|must be of type/;

/** Finds, describes and draws all that a store holds. Gives how many pictures it made, and the messages that are not ours. */
async function exercise(open: () => Promise<Store>, folder: string) {
  const inventory: Inventory = { images: [], plates: [], failures: [], warnings: [], excluded: [] };
  const location = { source: "", key: "", access: {} };
  const said: string[] = [];
  const failures: Problem[] = inventory.failures;
  let pictures = 0;
  try {
    const store = subStore(await open(), "");
    const hierarchy = new Hierarchy(store);
    const search = { inventory, exclusions: new Exclusions([]), sourcePrefix: "" };
    const scan = new StoreScan(hierarchy, "a.zarr", location, search);
    await readStore(scan, await hierarchy.group(""), [""]);
    await readCrate(scan);
    const { images, plates } = inventory;
    images.forEach(describingColumns(images).cellsOf);
    said.push(...[...images, ...plates].flatMap(({ warnings }) => warnings));
    for (const found of [...plates, ...images.slice(0, 2)]) {
      const choices = { channelSwitches: true, labelOutlines: true, slider: true, sideViews: true };
      const job = {
        group: found,
        location,
        subject: subjectOf(found),
        settings: { projection: "auto", edge: 64, budget: 8 << 20 },
        folder,
        outputs: [{ path: "a.png", format: { type: "png", minEdge: 32, maxEdge: 64, quality: 80 } }],
        extras: { choices, stem: "extra" },
      } as Parameters<typeof runJob>[0];
      const outcome = await runJob(job, Projector.on(store));
      if (outcome.status !== "ok") continue;
      said.push(...outcome.warnings);
      pictures++;
    }
  } catch (error) {
    failures.push(toProblem(error, { path: "" }));
  }
  said.push(...[...failures, ...inventory.warnings].map(({ message }) => message));
  const foreign = failures.filter(({ hint }) => !hint).map(({ stack }) => stack);
  return { pictures, faults: [...foreign, ...said.filter((message) => ENGINE_TALK.test(message))] };
}

/** A store in which some files have other content. */
function overlaid(
  store: Pick<Store, "read" | "stat" | "list">,
  files: Map<string, string | Uint8Array>,
): Store {
  const read = async (key: string, range?: ByteRange) => {
    const content = files.get(key);
    if (content === undefined) return store.read(key, range);
    const bytes = Buffer.from(content);
    return { size: bytes.length, stamp: "", bytes: bytes.subarray(...boundsOf(range, bytes.length)) };
  };
  return { isRemote: false, read, stat: (key) => store.stat(key), list: (key) => store.list(key) };
}

function generatedStores(): string[] {
  const channel = { label: "DAPI", color: "0000FF", active: true, window: { start: 0, end: 90 } };
  const attributes = { omero: { channels: [channel, channel], rdefs: { defaultZ: 1, defaultT: 1 } } };
  const volumes = ([2, 3] as const).map((format) => {
    const spec = { format, shape: [2, 2, 3, 8, 12], chunks: [1, 1, 2, 8, 6], levels: 2, attributes };
    const folder = writeImage(scratch(), spec);
    writeImage(join(folder, "labels/cells"), { format, axes: "zyx", shape: [3, 8, 12] });
    writeGroup(join(folder, "labels"), { labels: ["cells"] }, format);
    put(join(folder, "ro-crate-metadata.json"), { "@graph": [{ "@id": "./", name: "Cells" }] });
    return folder;
  });
  const series = scratch();
  writeGroup(series, { "bioformats2raw.layout": 3 });
  writeGroup(join(series, "OME"), { series: ["0"] });
  writeImage(join(series, "0"));
  const channels = '<Channel Name="a" Color="-1"/><Channel Name="b" Color="65535"/>';
  const image = `<Image ID="0" Name="a"><Pixels SizeX="24" SizeY="16">${channels}</Pixels></Image>`;
  put(join(series, "OME/METADATA.ome.xml"), omeXml(image));
  return [...volumes, series, writePlate(scratch(), ["A/1", "B/2"])];
}

function corpusStores(): string[] {
  if (!hasShared) return [];
  const listed: { store: string }[] = JSON.parse(readFileSync(join(corpusRoot, "expected.json"), "utf8"));
  const stores = [...new Set(listed.map(({ store }) => store))].filter((name) => !/\.(zip|ozx)$/.test(name));
  // A short run takes a sample.
  return stores.filter((_, index) => RUNS > 1000 || index % 8 === 0).map((name) => join(corpusRoot, name));
}

/** The metadata that reading a sound store asks for. */
async function metadataOf(root: string, folder: string): Promise<[string, string][]> {
  const store = new FileStore(root);
  const files = new Map<string, string>();
  const read: Store["read"] = async (key, range) => {
    const file = await store.read(key, range);
    if (file && /\.(json|xml|zattrs|zarray)$/.test(key)) files.set(key, Buffer.from(file.bytes).toString());
    return file;
  };
  const { faults } = await exercise(async () => ({ ...overlaid(store, new Map()), read }), folder);
  expect(faults).toEqual([]);
  return [...files].filter(([, text]) => !/: (NaN|-?Infinity)/.test(text)).slice(0, 40);
}

async function fuzz(run: (seed: number) => Promise<{ pictures: number; faults: unknown[] }>): Promise<void> {
  const kinds = new Map<string, string>();
  let drawn = 0;
  for (let seed = SEED * 1e6; seed < SEED * 1e6 + RUNS; seed++) {
    const { pictures, faults } = await run(seed);
    drawn += Number(pictures > 0);
    for (const fault of faults) kinds.set(String(fault).replace(/\d+/g, ""), `Case ${seed}: ${fault}`);
  }
  expect([...kinds.values()]).toEqual([]);
  // The changes are neither all harmless nor all fatal.
  expect(drawn).toBeGreaterThan(RUNS / 20);
  expect(drawn).toBeLessThan(RUNS);
}

test("changed metadata gives a picture, or a message of ours", { timeout }, async () => {
  const folder = scratch();
  const seeds = async (roots: string[]) => {
    const stores = [];
    for (const root of roots) stores.push({ root, files: await metadataOf(root, folder) });
    return stores;
  };
  const [generated, corpus] = [await seeds(generatedStores()), await seeds(corpusStores())];
  const all = [...generated, ...corpus];
  const donors = all.flatMap(({ files }) => files).filter(([key]) => !key.endsWith(".xml"));
  await fuzz((seed) => {
    const random = randomFrom(seed);
    const { root, files } = pick(random, random(3) === 0 ? all : generated);
    const changed = new Map<string, string>();
    for (let left = 1 + random(4); left > 0; left--) {
      const [key, sound] = pick(random, files);
      const text = changed.get(key) ?? sound;
      const donor = pick(random, donors)[1];
      changed.set(key, key.endsWith(".xml") ? mutateXml(random, text) : mutateJson(random, text, donor));
    }
    return exercise(async () => overlaid(new FileStore(root), changed), folder);
  });
});

test("a damaged zip gives a picture, or a message of ours", { timeout }, async () => {
  needs("zip");
  const [content, folder] = [writeImage(scratch(), { format: 3, chunks: [1, 16, 12] }), scratch()];
  const zips = [["-0"], ["-9"], ["-0", "-fz"], ["-9", "-fz"], ["-fd"]].map((flags, index) => {
    execFileSync("zip", ["-qrX", ...flags, join(folder, `${index}.zip`), "."], { cwd: content });
    return readFileSync(join(folder, `${index}.zip`));
  });
  await fuzz((seed) => {
    const random = randomFrom(seed);
    const bytes = Buffer.from(pick(random, zips));
    const headers = [...bytes.toString("latin1").matchAll(/PK[^\n-\xff]{2}/g)].map(({ index }) => index);
    for (let left = 1 + random(3); left > 0; left--) {
      const at = random(4) > 0 ? pick(random, headers) + random(80) : random(bytes.length);
      const end = Math.min(bytes.length, at + pick(random, [1, 1, 2, 4, 8]));
      if (at < end) bytes.fill(pick(random, [0, 1, 0x7f, 0xff, random(256)]), at, end);
    }
    return exercise(() => openZip(overlaid(new FileStore(folder), new Map([["a", bytes]])), "a"), folder);
  });
});
