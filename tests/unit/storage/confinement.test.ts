/** Paths in a store's metadata, and names in its zip, lead nowhere else. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { StoreOpener } from "../../../src/storage/location.ts";
import { serveFolder } from "../../support/loopback.ts";
import { needs } from "../../support/needs.ts";
import { closedAfterTest, isolateCloudSettings, pixelsOf, search } from "../../support/remote.ts";
import { put, scratch, writeGroup, writeImage } from "../../support/stores.ts";

isolateCloudSettings();

const DECOY = 77;
const writeDecoy = (folder: string) => writeImage(folder, { value: () => DECOY });

/** Each writes a store whose metadata names `path` where an image would be. */
const NAMERS: Record<string, (store: string, path: string) => void> = {
  dataset: (store, path) => writeImage(store, { multiscale: { datasets: [{ path: `${path}/0` }] } }),
  well: (store, path) => writeGroup(store, { plate: { wells: [{ path }] } }),
  headings(store, path) {
    const cut = path.lastIndexOf("/");
    writeGroup(store, { plate: { rows: [path.slice(0, cut)], columns: [path.slice(cut + 1)] } });
  },
  field: (store, path) => writeGroup(store, { well: { images: [{ path }] } }),
  label(store, path) {
    writeImage(store);
    writeGroup(join(store, "labels"), { labels: [path, `../${path}`] });
  },
  series(store, path) {
    writeGroup(store, { "bioformats2raw.layout": 3 });
    writeGroup(join(store, "OME"), { series: [path] });
  },
  scene: (store, path) => writeGroup(store, { scene: { coordinateTransformations: [{ input: { path } }] } }),
  spatialdata(store, path) {
    writeGroup(store, { spatialdata_attrs: {} });
    writeImage(join(store, "images/a"));
    writeGroup(join(store, "labels"), { labels: [path, `../${path}`] });
  },
  consolidated(store, path) {
    writeGroup(store);
    put(join(store, ".zmetadata"), { metadata: { [`${path}/.zattrs`]: {} } });
  },
};

test.each(Object.keys(NAMERS))(
  "the path of a %s stays in its store, on disk and on a server",
  async (kind) => {
    const root = scratch();
    writeDecoy(join(root, "decoy"));
    const [own, other] = [await closedAfterTest(serveFolder(root)), await closedAfterTest(serveFolder(root))];
    const paths = [
      ...["../decoy", "0/../../decoy", "..\\decoy", "%2e%2e/decoy", "..%2fdecoy", ".\t./decoy", "/decoy"],
      ...[`${root}/decoy`, `file://${root}/decoy`, `${other.url}/decoy`, `${other.url.slice(5)}/decoy`],
    ];
    for (const [index, path] of paths.entries()) {
      const store = `${index}.zarr`;
      NAMERS[kind](join(root, store), path);
      for (const source of [join(root, store), `${own.url}/${store}`]) {
        for (const image of (await search(source)).images) {
          expect(image.labels, path).toEqual([]);
          expect((await pixelsOf(image))[0][0], path).not.toBe(DECOY);
        }
      }
      const asked = own.asked.splice(0).map((line) => new URL(line.split(" ")[1], own.url).pathname);
      expect(asked.length).toBeGreaterThan(0);
      // The store's own address is asked whether it lists its folders.
      expect(asked.filter((each) => !`${each}/`.startsWith(`/${store}/`))).toEqual([]);
    }
    expect(other.connections()).toBe(0);
  },
);

test("a store refuses any key that leads out of it", async () => {
  const root = scratch();
  writeDecoy(join(root, "decoy"));
  const store = await new StoreOpener().open({ source: writeImage(join(root, "a")), key: "", access: {} });
  for (const key of ["../decoy/.zattrs", "0/../../decoy/.zattrs", "..\\decoy", "..", `${root}/decoy`])
    for (const method of ["read", "stat", "list"] as const)
      await expect(store[method](key)).rejects.toThrow("names no place inside the store");
  expect(await store.read("..a/b..")).toBeUndefined();
});

test.each(["../", "..\\"])("zip entries under %s are not read", async (step) => {
  needs("zip");
  const [content, root] = [scratch(), scratch()];
  writeImage(join(content, "good"));
  writeDecoy(join(content, "UP/decoy"));
  writeDecoy(join(root, "decoy"));
  const archive = join(root, "a.zip");
  execFileSync("zip", ["-qr0", archive, "."], { cwd: content });
  put(archive, Buffer.from(readFileSync(archive, "latin1").replaceAll("UP/", step), "latin1"));
  const { images } = await search(archive);
  expect(images.map(({ zipRoot }) => zipRoot)).toEqual(["good"]);
});
