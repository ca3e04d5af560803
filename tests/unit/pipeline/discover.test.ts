import { chmodSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Hierarchy } from "../../../src/groups/hierarchy.ts";
import { project } from "../../../src/index.ts";
import { readStore } from "../../../src/pipeline/discover/store/read-store.ts";
import { StoreScan } from "../../../src/pipeline/discover/store/store-scan.ts";
import { Exclusions } from "../../../src/pipeline/input/exclusions.ts";
import type { Inventory } from "../../../src/pipeline/model/images.ts";
import { FileStore } from "../../../src/storage/disk/file-store.ts";
import type { Store } from "../../../src/storage/store.ts";
import { needs } from "../../support/needs.ts";
import { editJson, expectRamp, onlyImage, saying, scan } from "../../support/reading.ts";
import { scratch, writeImage, writePlate } from "../../support/stores.ts";

function folderOf(...paths: string[]): string {
  const root = scratch();
  for (const path of paths) writeImage(join(root, path), { axes: "cyx" });
  return root;
}

test("any character may stand in a name", async () => {
  const names = [
    "50%25 + 1%",
    "a#b?c=d&e",
    "c:\\d",
    "日本語 🔬",
    "two\nlines",
    `"it's" <b>`,
    "-x *[y] ",
    "__proto__",
  ];
  const paths = names.map((name) => `${name}/${name}.zarr`);
  const { images } = await scan(folderOf(...paths), { exclude: ["other"] });
  expect(images.map(({ path }) => path).sort()).toEqual(paths.sort());
  for (const image of images) await expectRamp(image);
});

test("links are followed, loops end, and a broken link is named", async () => {
  needs("symbolic links");
  const root = folderOf("a/one.zarr");
  const outside = folderOf("two.zarr");
  const links = { "a/up": "..", "a/self": ".", out: outside, knot: "knot", broken: "nowhere" };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(root, name));
  symlinkSync(root, join(outside, "back"));
  expect(await scan(root)).toMatchObject({
    names: ["a/one.zarr", "out/two.zarr"],
    warnings: saying("broken: This symbolic link", "knot: This symbolic link"),
    failures: [],
  });
});

test("a linked chunk is read, and one that was never fetched is not taken as blank", async () => {
  needs("symbolic links");
  const root = folderOf("a.zarr");
  const [chunk, content] = [join(root, "a.zarr/0/0/0/0"), join(root, "content")];
  renameSync(chunk, content);
  symlinkSync(content, chunk);
  const image = await onlyImage(root);
  await expectRamp(image);
  rmSync(content);
  await expect(project(image)).rejects.toThrow("0/0/0/0 is a symbolic link that leads nowhere");
});

test.skipIf(!process.seteuid)("an unreadable folder is a named failure", async () => {
  const root = folderOf("a.zarr", "closed/b.zarr");
  chmodSync(root, 0o755);
  chmodSync(join(root, "closed"), 0);
  // Permissions do not bind root.
  const isRoot = process.geteuid?.() === 0;
  if (isRoot) process.seteuid?.(65534);
  try {
    expect(await scan(root)).toMatchObject({
      names: ["a.zarr"],
      failures: [expect.stringMatching(/^closed: .*permission denied/)],
    });
    expect((await scan(root, { exclude: ["closed"] })).failures).toEqual([]);
  } finally {
    if (isRoot) process.seteuid?.(0);
    chmodSync(join(root, "closed"), 0o755);
  }
});

test("hidden folders are searched only where they are the source", async () => {
  const root = folderOf("a.zarr", ".snapshot/a.zarr", "__MACOSX/a.zarr", "@eaDir/a.zarr");
  expect(await scan(root)).toMatchObject({ names: ["a.zarr"], warnings: [] });
  expect((await scan(join(root, ".snapshot"))).names).toEqual(["a.zarr"]);
});

test("the depth limit counts folders, and warns where it is the default", async () => {
  const deep = `${"d/".repeat(10)}c.zarr`;
  const root = folderOf("a.zarr", "d/b.zarr", deep);
  expect(await scan(root, { maxDepth: 1 })).toMatchObject({ names: ["a.zarr"], warnings: [] });
  expect(await scan(root)).toMatchObject({
    names: ["a.zarr", "d/b.zarr"],
    warnings: saying("more than 10 deep"),
  });
  expect((await scan(root, { maxDepth: 11 })).names).toContain(deep);
});

test.each([
  [["old"], ["a.zarr", "x/a.zarr"]],
  [["/a.zarr"], ["old/b.zarr", "x/a.zarr", "x/old/c.zarr"]],
  [["*.zarr", "!c.zarr"], ["x/old/c.zarr"]],
])("excluding %j", async (exclude, names) => {
  const root = folderOf("a.zarr", "old/b.zarr", "x/a.zarr", "x/old/c.zarr");
  expect(await scan(root, { exclude })).toMatchObject({ names, warnings: [] });
});

async function readThrough(folder: string, canList: boolean) {
  const files = new FileStore(folder);
  const requests: string[] = [];
  const noted = <Result>(request: string, result: Result) => {
    requests.push(request);
    return result;
  };
  const store: Store = {
    isRemote: false,
    read: (key) => noted(key, files.read(key)),
    stat: (key) => noted(key, files.stat(key)),
    list: async (key) => noted(`list ${key}`, canList ? files.list(key) : undefined),
  };
  const inventory: Inventory = { images: [], plates: [], failures: [], warnings: [], excluded: [] };
  const hierarchy = new Hierarchy(store);
  const search = { inventory, exclusions: new Exclusions(), sourcePrefix: "" };
  const storeScan = new StoreScan(hierarchy, "s", { source: folder, key: "", access: {} }, search);
  await readStore(storeScan, await hierarchy.group(""), [folder]);
  return { ...inventory, requests };
}

test("a plain image costs its metadata files and one listing", async () => {
  const { requests } = await readThrough(writeImage(scratch(), { levels: 2 }), true);
  expect(requests.sort()).toEqual([".zattrs", "0/.zarray", "1/.zarray", "list ", "zarr.json"]);
});

test("with no listing and no list of wells, each row and column is tried", async () => {
  const folder = writePlate(scratch(), ["A/1", "B/2"]);
  editJson(join(folder, ".zattrs"), ({ plate }) => delete plate.wells);
  expect((await readThrough(folder, false)).plates).toMatchObject([
    { wells: [{ name: "A1" }, { name: "B2" }] },
  ]);
});
