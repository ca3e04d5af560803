/** What users stored with release 0.1.0 opens, whole. tests/fixtures/release/README.md lists the files. */
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build } from "../../../src/index.ts";
import { filesOf, siteRows, zarrium } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";
import { searchIn } from "../../support/published.ts";
import { BUILD, EMBED, movePlan, NEUTRAL_ROOT, RETIRED_ASSET } from "../../support/release.ts";
import { projectRoot } from "../../support/shared.ts";
import { put, scratch, writeImage } from "../../support/stores.ts";

const ARCHIVE = join(projectRoot, "tests/fixtures/release/stored.tar.gz");
const SITES = ["site", "table-site", "sharded", "planned"];
const STAND_IN = "/* A stand-in. */\n";

function lab() {
  needs("tar");
  const cwd = realpathSync(scratch());
  const at = (path: string) => join(cwd, path);
  const unpack = (...args: string[]) =>
    execFileSync("tar", ["-xzf", ARCHIVE, "--no-same-owner", ...args], { cwd });
  // The stores get their stored times back. The sites come after them, with new times, as a build would leave them.
  unpack(...SITES.map((name) => `--exclude=${name}`));
  unpack("-m", ...SITES);
  async function run(args: string[], expected = 0) {
    const result = await zarrium(args, { cwd });
    expect(result.code, result.stderr).toBe(expected);
    return result;
  }
  const rebuild = (site = "site", options = {}) =>
    build({
      sources: [at("imgs")],
      output: at(site),
      config: at("config.json"),
      metadata: [at("sheet.csv")],
      siteUrl: "https://example.org/g/",
      workers: 1,
      ...options,
    });
  const released = { rows: siteRows(at("site")), pictures: picturesOf(at("site")) };
  function expectWhole(site: string, { rows, pictures } = released): void {
    // The release drew its pictures with no survey, so they are drawn again and may have other names.
    expect(siteRows(at(site))).toMatchObject(rows.map(withAnyThumbnail));
    const now = Object.keys(picturesOf(at(site)));
    expect(now.map(withoutDigest).sort()).toEqual(Object.keys(pictures).map(withoutDigest).sort());
    const find = searchIn(at(site));
    for (const { page_url } of rows) expect(existsSync(at(`${site}/${page_url}`)), page_url).toBe(true);
    // Previews and extras are named only in details/ and on the pages.
    expect(now.filter((path) => find(path).every((found) => found === path))).toEqual([]);
    expect([...find(RETIRED_ASSET), ...find("D-17")]).toEqual([]);
    expect(existsSync(at(`${site}/.zarrium/replaced`))).toBe(false);
  }
  return { cwd, at, run, rebuild, released, expectWhole };
}

function picturesOf(site: string): Record<string, string> {
  const isPicture = (path: string) => /^(thumbnails|previews|extras|branding)\//.test(path);
  return Object.fromEntries(Object.entries(filesOf(site)).filter(([path]) => isPicture(path)));
}

const withoutDigest = (path: string) => path.replace(/(-[0-9a-f]{8})?\.\w+$/, "");
const withAnyThumbnail = (row: Record<string, string>) => ({
  ...row,
  thumbnail_url: expect.stringContaining(row.thumbnail_url.replace(/-[0-9a-f]{8}\.jpg$/, "")),
});
const namesIn = (folder: string) => Object.keys(filesOf(folder));

test("a site keeps its ids, pages, cells and pictures, and ends as a new one would", async () => {
  const { at, rebuild, expectWhole } = lab();
  put(at("site/CNAME"), "example.org");
  expect(await rebuild()).toMatchObject({ images: 5, plates: 1, failures: [], warnings: [] });
  expectWhole("site");
  expect(await rebuild()).toMatchObject({ rendered: 0 });
  await rebuild("new");
  const withoutPictures = (site: string) =>
    namesIn(at(site)).filter((path) => !/^(thumbnails|previews|extras|search)\//.test(path));
  expect(withoutPictures("site")).toEqual([...withoutPictures("new"), "CNAME"].sort());
  expect(namesIn(at("site/search"))).toHaveLength(1);
});

test("a new site has the released ids and page URLs", async () => {
  const { at, rebuild, released } = lab();
  await rebuild("new");
  const links = (rows: Record<string, string>[]) =>
    rows.map((row) => [row.path, row.group_path, row.id, row.page_url, row.plate_id]);
  expect(links(siteRows(at("new")))).toEqual(links(released.rows));
});

test("the files of a deleted store go, and a changed store is rendered again", async () => {
  const { at, rebuild, released } = lab();
  const [cells, , , , , changed] = released.rows;
  rmSync(at("imgs/cells.zarr"), { recursive: true });
  writeImage(at(`imgs/${changed.path}`), { shape: [16, 16], format: 3, value: (y, x) => (x ^ y) + 1 });
  expect(await rebuild()).toMatchObject({ failures: [] });
  const find = searchIn(at("site"));
  expect([...find(cells.id), ...find(changed.thumbnail_url)]).toEqual([]);
  expect(existsSync(at("site/.zarrium/replaced"))).toBe(false);
});

test("entries stay while their source is down", async () => {
  const { at, rebuild, released } = lab();
  renameSync(at("imgs"), at("away"));
  writeImage(at("more/z.zarr"));
  const { kept, failures } = await rebuild("site", { sources: [at("imgs"), at("more")] });
  expect([kept, failures.length]).toEqual([5, 1]);
  expect(siteRows(at("site")).filter(({ path }) => path !== "z.zarr")).toMatchObject(released.rows);
  expect(picturesOf(at("site"))).toMatchObject(released.pictures);
  expect(existsSync(at("site/.zarrium/replaced"))).toBe(false);
});

test("a site that was built from a table keeps its rows and pictures", async () => {
  const { at, expectWhole } = lab();
  const released = { rows: siteRows(at("table-site")), pictures: picturesOf(at("table-site")) };
  const result = await build({ sources: [at("table.csv")], output: at("table-site"), workers: 1 });
  expect(result).toMatchObject({ failures: [], warnings: [] });
  expectWhole("table-site", released);
});

test("a folder that shards rendered into is published", async () => {
  const { rebuild, expectWhole } = lab();
  expect(await rebuild("sharded")).toMatchObject({ failures: [], warnings: [] });
  expectWhole("sharded");
});

test("jobs that wait in Slurm's queue during an upgrade still run", async () => {
  const { cwd, at, run, released } = lab();
  const plan = movePlan(at("planned"), NEUTRAL_ROOT, cwd);
  const job = (...more: string[]) =>
    run(["build", "--plan", plan, ...more, ...BUILD.slice(1), "-o", "planned", "--slurm", "2"]);
  await job("--shard", "1/2");
  await job("--shard", "2/2");
  // The plan of version 1 names no sample, so the last job draws the plate and its fields again.
  expect((await job()).stderr).toMatch(/3 rendered, 3 unchanged/);
  expect(siteRows(at("planned"))).toMatchObject(released.rows.map(withAnyThumbnail));
});

test("embed changes nothing in a store that has its thumbnails", async () => {
  const { at, run } = lab();
  const before = filesOf(at("embedded"));
  expect(before).toHaveProperty(["v3.zarr/thumbnails/thumbnail_300.jpg"]);
  await run(EMBED);
  expect(filesOf(at("embedded"))).toEqual(before);
});

test("init upgrades its folder, and leaves the user's files", async () => {
  const { at, run } = lab();
  const own = {
    "config.json": '{"dataUrl":"images.csv"}',
    "images.csv": "path\n",
    "assets/logo.svg": "<svg/>",
  };
  for (const [path, text] of Object.entries(own)) put(at(`gallery/${path}`), text);
  await run(["init", "gallery"]);
  await run(["init", "new"]);
  const upgraded = filesOf(at("gallery"));
  expect(Object.keys(upgraded).filter((path) => upgraded[path] === STAND_IN)).toEqual([]);
  expect(upgraded).toEqual({ ...filesOf(at("new")), ...own });
});

test("a script that reads --report finds what it did", async () => {
  const { at, run } = lab();
  const read = () => JSON.parse(readFileSync(at("report.json"), "utf8"));
  const released = read();
  rmSync(at("report.json"));
  await run(["mips", "broken", "-o", "out", "--workers", "1", "--report", "report.json"], 1);
  const [text, [failure]] = [expect.any(String), released.failures];
  expect(read()).toMatchObject({ ...released, failures: [{ ...failure, message: text, hint: text }] });
});

test("the release's tables, whose formulas were live, are written again though no cell has changed", async () => {
  const { at, rebuild } = lab();
  const inodes = () => ["images.csv", "bff.csv"].map((name) => statSync(at(`site/${name}`)).ino);
  const before = inodes();
  await rebuild();
  expect(inodes().map((inode, file) => inode === before[file])).toEqual([false, false]);
});
