import { existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { build } from "../../../src/index.ts";
import { filesOf, siteRows, start, zarrium } from "../../support/cli.ts";
import { has } from "../../support/needs.ts";
import { searchIn } from "../../support/published.ts";
import { corpusRoot, hasShared } from "../../support/shared.ts";
import { put, scratch, writeImage, writePlate } from "../../support/stores.ts";

function archive(...names: string[]) {
  const root = scratch();
  const [data, site] = [join(root, "data"), join(root, "site")];
  for (const name of names) writeImage(join(data, name));
  return { root, data, site, options: { sources: [data], output: site, workers: 1 } };
}

test.skipIf(!hasShared)(
  "the corpus builds, with a page for each row and no local path in any file",
  async () => {
    const site = join(scratch(), "site");
    const { code, stdout, stderr } = await zarrium(["build", corpusRoot, "-o", site]);
    expect({ code, stdout }).toEqual({ code: 0, stdout: "" });
    expect(stderr).toContain("Built 76 images and 4 plates");
    const files = filesOf(site);
    for (const row of siteRows(site)) {
      expect(files).toHaveProperty([row.page_url]);
      if (row.picture !== "no pixels") expect(files).toHaveProperty([row.thumbnail_url]);
    }
    expect(searchIn(site)(corpusRoot)).toEqual([]);
  },
);

test("the table has Zarrcade's columns, and a row for each image, field and plate", async () => {
  const { data, site, options } = archive();
  const omero = {
    channels: [
      { label: "DAPI", color: "0000FF" },
      { label: "GFP", color: "00FF00" },
    ],
  };
  writeImage(join(data, "batch/a.zarr"), {
    shape: [1, 2, 4, 16, 16],
    scale: [1, 1, 1, 0.25, 0.004],
    attributes: { omero },
  });
  writePlate(join(data, "plate"), ["A/1", "B/10", "B/2"], 1, { format: 3 });
  await build(options);
  const [image, ...plate] = siteRows(site);
  expect(image).toMatchObject({
    path: "batch/a.zarr",
    name: "a.zarr",
    group_path: "/",
    axes_order: "tczyx",
    dimensions: "1 ✕ 2 ✕ 4.00 μm ✕ 4.00 μm ✕ 0.064 μm",
    dimensions_voxels: "1 ✕ 2 ✕ 4 ✕ 16 ✕ 16",
    voxel_sizes: "1 ✕ 1 ✕ 1.00 μm ✕ 0.25 μm ✕ 0.004 μm",
    num_channels: "2",
    channel_colors: "0000FF,00FF00",
    channel_names: "DAPI,GFP",
    kind: "image",
  });
  expect(plate.map((row) => [row.kind, row.well, row.plate_id])).toEqual([
    ["plate", "", ""],
    ...["A1", "B2", "B10"].map((well) => ["field", well, plate[0].id]),
  ]);
});

test("an id depends on the path and group alone", async () => {
  const { site, options } = archive("0.zarr", "a.zarr");
  await build(options);
  // The first digits of the SHA-256 of "a.zarr\0/". Published links depend on it.
  expect(siteRows(site)[1].page_url).toBe("images/6cae7a0dc80b9726.html");
});

test("a store that cannot be read is named, and the rest is built", async () => {
  const { data, site } = archive("good.zarr", "cut.zarr", "garbled.zarr");
  put(join(data, "cut.zarr/0/0/0/0"), "short");
  put(join(data, "garbled.zarr/.zattrs"), '{"multiscales": [');
  const { code, stderr } = await zarrium(["build", data, "-o", site]);
  expect(code).toBe(1);
  expect(stderr).toMatch(/cut\.zarr: The chunk 0\/0\/0\/0 is truncated or corrupt/);
  expect(stderr).toMatch(/garbled\.zarr: \.zattrs is not valid JSON/);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(siteRows(site).map(({ path, picture }) => [path, picture])).toEqual([
    ["cut.zarr", "failed"],
    ["good.zarr", ""],
  ]);
  expect((await zarrium(["build", data, "-o", site, "--allow-failures"])).code).toBe(0);
});

test("an image with no chunks is no failure", async () => {
  const { data, site, options } = archive();
  writeImage(join(data, "empty.zarr"), { value: null });
  expect(await build(options)).toMatchObject({ images: 1, empty: 1, failures: [] });
  expect(siteRows(site)[0]).toMatchObject({ picture: "no pixels", thumbnail_url: "" });
});

test("a missing or imageless source, or a bad flag, does nothing and exits with 2", async () => {
  const { root, site } = archive();
  put(join(root, "tiffs/a.tif"), "");
  const cases = {
    nowhere: /nowhere does not exist/,
    tiffs: /No OME-Zarr image was found in tiffs.*\n.*1 TIFF file.*\n.*bioformats2raw/,
    "--workers=0": /whole number/,
  };
  for (const [word, message] of Object.entries(cases)) {
    expect(await zarrium(["build", word], { cwd: root })).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
  }
  expect(existsSync(site)).toBe(false);
});

test("it refuses a folder that it did not make, and any place inside a store", async () => {
  const { root, data, site, options } = archive("a.zarr");
  put(join(site, "thesis.txt"), "mine");
  symlinkSync(join(data, "a.zarr"), join(root, "link"), "junction");
  const before = filesOf(root);
  await expect(build(options)).rejects.toThrow(/not empty/);
  for (const output of [join(data, "a.zarr/new/site"), join(root, "link/site")]) {
    await expect(build({ ...options, output })).rejects.toThrow(/inside the Zarr store/);
  }
  expect(filesOf(root)).toEqual(before);
});

test("it removes the files of a removed image, and none of the user's", async () => {
  const { data, site, options } = archive("a.zarr", "b.zarr");
  await build(options);
  const [, removed] = siteRows(site);
  const own = ["CNAME", "images/notes.html", join(removed.thumbnail_url, "../logo.jpg")];
  for (const path of own) put(join(site, path), "mine");
  put(join(site, "config.json"), '{"title": "Edited"}');
  rmSync(join(data, "b.zarr"), { recursive: true });
  const { warnings } = await build(options);
  expect([removed.page_url, removed.thumbnail_url].filter((path) => existsSync(join(site, path)))).toEqual(
    [],
  );
  expect(own.filter((path) => existsSync(join(site, path)))).toEqual(own);
  const copy = /kept as (\S+)\./.exec(warnings[0].message)?.[1] ?? "";
  expect(readFileSync(join(site, copy), "utf8")).toContain("Edited");
});

test("two sources with one path are an error, until they are named", async () => {
  const [one, two] = [archive("a.zarr"), archive("a.zarr")];
  await expect(build({ ...one.options, sources: [one.data, two.data] })).rejects.toThrow(/Two sources/);
  await build({ ...one.options, sources: [`one=${one.data}`, `two=${join(two.data, "a.zarr")}`] });
  expect(siteRows(one.site).map(({ path }) => path)).toEqual(["one/a.zarr", "two/a.zarr"]);
});

test("--serve prints its URL, and serves a store that is its own source under data/", async () => {
  const { data, site } = archive("a #1.zarr");
  const { child, output, finished } = start([
    "build",
    join(data, "a #1.zarr"),
    "-o",
    site,
    "--serve",
    "--port",
    "0",
  ]);
  try {
    await vi.waitUntil(() => output.stdout.includes("\n"), 30_000);
    expect(output.stdout).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\n$/);
    const response = await fetch(`${output.stdout.trim()}data/a%20%231.zarr/.zattrs`);
    expect(await response.json()).toHaveProperty("multiscales");
  } finally {
    child.kill("SIGINT");
  }
  const { code } = await finished;
  if (has("signals")) expect(code).toBe(0);
});
