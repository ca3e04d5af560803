import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build } from "../../../src/index.ts";
import { filesOf, siteRows, zarrium } from "../../support/cli.ts";
import { serveFolder } from "../../support/loopback.ts";
import { needs } from "../../support/needs.ts";
import { unpackedFiles } from "../../support/published.ts";
import { put, scratch, writeImage, writePlate } from "../../support/stores.ts";

async function lab(sourcesIn = (root: string) => [join(root, "in")]) {
  const root = scratch();
  const at = (path: string) => join(root, path);
  for (const path of ["in/a.zarr", "in/b.zarr", "in/share/run/c.zarr"]) writeImage(at(path));
  put(at("in/share/run/c.zarr/ro-crate-metadata.json"), {
    "@graph": [{ "@id": "./", description: "From the crate" }],
  });
  writePlate(at("in/share/p.zarr"), ["A/1", "B/2"]);
  const sources = sourcesIn(root);
  const run = (options = {}) => build({ sources, output: at("site"), workers: 1, ...options });
  await run();
  const paths = () => [...new Set(siteRows(at("site")).map(({ path }) => path))];
  return { at, run, paths, site: () => filesOf(at("site")) };
}

const FAULTS = {
  "a share that is not mounted": (at) => {
    renameSync(at("in/share"), at("away"));
    put(at("in/share/.DS_Store"), "");
  },
  "a link that leads nowhere": (at) => {
    needs("symbolic links");
    renameSync(at("in/share"), at("away"));
    symlinkSync(at("gone"), at("in/share"));
  },
  "metadata that is cut short": (at) => put(at("in/share/run/c.zarr/.zattrs"), '{"multiscales'),
  "a chunk that is cut short": (at) => put(at("in/share/run/c.zarr/0/0/0/0"), "x"),
  "one field of a plate": (at) => put(at("in/share/p.zarr/A/1/0/.zattrs"), "{"),
};

test.each(Object.entries(FAULTS))("%s changes nothing in the site, until --prune", async (fault, harm) => {
  const { at, run, site } = await lab();
  const before = site();
  harm(at);
  // Twice, and the second time with no records: what is kept has to be kept again.
  for (const isLost of [false, true]) {
    if (isLost) rmSync(at("site/.zarrium"), { recursive: true });
    const { failures, warnings, kept } = await run();
    // A plate's shared windows are among the records, and are found again from the fields that are left.
    if (isLost && fault.includes("plate")) expect(siteRows(at("site"))).toHaveLength(6);
    else expect(site()).toEqual(before);
    expect(kept).toBeGreaterThan(0);
    expect(failures).toHaveLength(1);
    expect(warnings[0].message).toContain("Kept the earlier entries");
  }
  expect(await run({ prune: true })).toMatchObject({ kept: 0 });
  const pictures = (files: object) => Object.keys(files).filter((path) => path.startsWith("previews/"));
  expect(pictures(site()).length).toBeLessThan(pictures(before).length);
});

test("a store that was deleted goes, and a share that comes back is not rendered again", async () => {
  const { at, run, paths } = await lab();
  rmSync(at("in/a.zarr"), { recursive: true });
  FAULTS["a share that is not mounted"](at);
  await run();
  expect(paths()).toEqual(["b.zarr", "share/p.zarr", "share/run/c.zarr"]);
  rmSync(at("in/share"), { recursive: true });
  renameSync(at("away"), at("in/share"));
  expect(await run()).toMatchObject({ rendered: 0, kept: 0, failures: [] });
});

test("what is excluded or omitted goes, even while it is out of reach and the records are lost", async () => {
  const { at, run, paths, site } = await lab();
  renameSync(at("in"), at("away"));
  const before = site();
  await expect(run()).rejects.toThrow(/does not exist[\s\S]*nothing was changed/);
  await expect(run({ prune: true })).rejects.toThrow(/does not exist/);
  expect(site()).toEqual(before);

  rmSync(at("site/.zarrium"), { recursive: true });
  put(at("config.json"), { data: { omitColumns: ["description"] } });
  await run({ exclude: ["b.zarr", "share/p.zarr/A"], config: at("config.json") });
  expect(paths()).toEqual(["a.zarr", "share/p.zarr", "share/run/c.zarr"]);
  expect(Object.values(unpackedFiles(at("site"))).join()).not.toMatch(/"b\.zarr|A\/1|From the crate/);
  expect(siteRows(at("site")).find(({ kind }) => kind === "plate")).toMatchObject({ thumbnail_url: "" });

  mkdirSync(at("in"));
  await run({ prune: true });
  expect(paths()).toEqual([]);
  expect(existsSync(at("site/previews")) && Object.keys(filesOf(at("site/previews")))).toEqual([]);
});

test("of two sources, one that is down keeps its entries, and the other moves on", async () => {
  const remote = scratch();
  writeImage(join(remote, "r.zarr"));
  const server = await serveFolder(remote);
  const { at, run } = await lab((root) => [
    `x=${root}/in/share`,
    `y=${server.url}/r.zarr`,
    `${root}/in/a.zarr`,
  ]);
  const before = siteRows(at("site"));
  await server.close();
  renameSync(at("in/share"), at("away"));
  writeImage(at("in/a.zarr"), { shape: [2, 8, 8] });
  const { failures, rendered } = await run();
  expect([failures.length, rendered]).toEqual([2, 1]);
  expect(siteRows(at("site")).slice(1)).toEqual(before.slice(1));
});

test("the rows of a table keep their pictures and their cells", async () => {
  const { at, run, site } = await lab((root) => {
    put(join(root, "in/t.csv"), "path,note\nshare/p.zarr,one\na.zarr,two\nshare/run/c.zarr,three");
    return [join(root, "in/t.csv")];
  });
  const before = site();
  renameSync(at("in/share"), at("away"));
  expect(await run()).toMatchObject({ kept: 3 });
  expect(site()).toEqual(before);
});

test("--report lists each failure and warning, and a run that did not finish", async () => {
  const { at } = await lab();
  FAULTS["a chunk that is cut short"](at);
  const report = async (...args: string[]) => {
    const { code } = await zarrium([...args, "--report", "report.json"], { cwd: at(".") });
    return { code, ...JSON.parse(readFileSync(at("report.json"), "utf8")) };
  };
  expect(await report("build", "in")).toEqual({
    code: 1,
    format: 1,
    blank: [],
    finished: true,
    failures: [
      {
        path: "share/run/c.zarr",
        groupPath: "/",
        message: expect.stringContaining("0/0/0/0"),
        hint: expect.any(String),
      },
    ],
    warnings: [expect.objectContaining({ message: expect.stringContaining("Kept") })],
  });
  expect(await report("mips", "nowhere", "-o", "out")).toMatchObject({
    code: 2,
    finished: false,
    failures: [{ message: "nowhere does not exist." }],
  });
}, 30_000);
