import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { type DryRunResult, dryRun } from "../../../src/commands/dry-run.ts";
import { type BuildOptions, type BuildResult, build } from "../../../src/index.ts";
import { siteRows, zarrium } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";
import { put, scratch, writeImage, writePlate } from "../../support/stores.ts";

/** Two images, and a plate of four fields with its map. */
function lab(): { root: string; data: string; site: string; options: BuildOptions } {
  const root = scratch();
  const [data, site, map] = ["data", "site", "map.csv"].map((name) => join(root, name));
  for (const name of ["a", "b"]) writeImage(join(data, `${name}.zarr`));
  writePlate(join(data, "P1.zarr"), ["A/1", "A/2", "B/1", "B/2"]);
  put(map, "Well,Drug,Patient\nA1,DMSO,Ada\nA2,taxol,Bob\nB1,noco,Cy\nH12,lost,Di\n");
  return { root, data, site, options: { sources: [data], output: site, metadata: [map], workers: 1 } };
}

/** A folder's time also tells of a file that came and went, as a lock does. */
function stateOf(folder: string): string[] {
  return ["", ...readdirSync(folder, { recursive: true, encoding: "utf8" })].map((path) => {
    const { size, mtimeMs } = statSync(join(folder, path));
    return `${path} ${size} ${mtimeMs}`;
  });
}

async function dryThenReal(root: string, options: BuildOptions): Promise<[DryRunResult, BuildResult]> {
  const before = stateOf(root);
  const dry = await dryRun(options);
  expect(stateOf(root)).toEqual(before);
  const real = await build(options);
  const { images, plates, kept, columns, notes, failures } = real;
  expect(dry).toMatchObject({ images, plates, kept, columns, notes });
  expect(dry.failures.map(({ message }) => message)).toEqual(failures.map(({ message }) => message));
  expect(real.warnings).toEqual(expect.arrayContaining(dry.warnings));
  if (dry.doubtful.count === 0) expect([dry.stale.count, dry.reused]).toEqual([real.rendered, real.reused]);
  return [dry, real];
}

function run(root: string, ...flags: string[]): ReturnType<typeof zarrium> {
  return zarrium(["build", "data", ...flags], { cwd: root });
}

test("its counts and columns are the real build's, on a first build and on rebuilds", async () => {
  const { root, data, site, options } = lab();
  const [first] = await dryThenReal(root, options);
  expect(first.stale.count).toBe(7);
  expect((await dryThenReal(root, options))[0].stale).toEqual({ count: 0, bytes: 0 });
  writeImage(join(data, "a.zarr"), { shape: [1, 1024, 1024], value: (_, y, x) => x + y });
  expect((await dryThenReal(root, options))[0].stale).toEqual({ count: 1, bytes: 2 * 1024 * 1024 });
  expect((await dryThenReal(root, { ...options, force: true }))[0].stale.count).toBe(7);
  // A build would note the copy's new times in its journal.
  cpSync(site, `${site}2`, { recursive: true });
  expect((await dryThenReal(root, { ...options, output: `${site}2` }))[0].reused).toBe(7);
  put(join(data, "b.zarr/0/.zarray"), "{");
  expect((await dryThenReal(root, options))[0].kept).toBe(1);
}, 60_000);

test("fields are in doubt while their plate's style has to be found again", async () => {
  const { root, data, options } = lab();
  await build(options);
  writeImage(join(data, "P1.zarr/A/1/0"), { value: (c, y, x) => 900 * (c + y + x) });
  const [dry, real] = await dryThenReal(root, options);
  expect([dry.stale.count, dry.doubtful.count, dry.reused]).toEqual([2, 3, 2]);
  expect(real.rendered).toBe(5);
}, 30_000);

test("it reads no pixels", async () => {
  const { data, options } = lab();
  put(join(data, "a.zarr/0/0/0/0"), "short");
  expect((await dryRun(options)).failures).toEqual([]);
  expect((await build(options)).failures).toHaveLength(1);
});

test("the rows are those that are published, with only the user's columns", async () => {
  const { root, site, options } = lab();
  put(join(root, "map.csv"), `Well,organism,Patient,Log\nA1,fly,Ada,${root}/map.csv\nB2,fish,Bob,\n`);
  const config = join(root, "config.json");
  put(config, { data: { omitColumns: ["Patient"] } });
  const [{ sample }] = await dryThenReal(root, { ...options, config, pattern: "{line}.zarr" });
  expect(sample.columns).toEqual(["line", "organism", "Log"]);
  expect(sample.rows[0]).toMatchObject({ place: "a.zarr" });
  expect(sample.rows.map(({ cells }) => cells)).toContainEqual(["P1", "fly", "…/map.csv"]);
  const published = siteRows(site).map((row) => sample.columns.map((name) => row[name]));
  for (const { cells } of sample.rows) expect(published).toContainEqual(cells);
});

test("the rows are spread over the plates and their wells", async () => {
  const { root, data, options } = lab();
  const wells = ["A/1", "A/2", "A/3", "B/1", "B/2", "B/3"];
  rmSync(data, { recursive: true });
  for (const plate of [1, 2, 3, 4, 5]) writePlate(join(data, `P${plate}.zarr`), wells);
  put(
    join(root, "map.csv"),
    `Well,Drug\n${wells.map((well, at) => `${well.replace("/", "")},d${at}\n`).join("")}`,
  );
  const { rows } = (await dryRun(options)).sample;
  expect(rows.map(({ place }) => place.slice(0, 2))).toEqual(["P1", "P2", "P3", "P4", "P5"]);
  expect(new Set(rows.map(({ well }) => well)).size).toBeGreaterThan(3);
});

test("the command tells the join, and writes only the report", async () => {
  const { root } = lab();
  const { code, stdout, stderr } = await run(
    root,
    "--dry-run",
    "--metadata",
    "map.csv",
    "--report",
    "r.json",
  );
  expect({ code, stdout }).toEqual({ code: 0, stdout: "" });
  for (const text of ["columns: path, name,", "map.csv: joined", "P1.zarr/A/2/0 (well A", "H12", "b.zarr"])
    expect(stderr).toContain(text);
  expect(stderr).toMatch(/^ {4}Drug +taxol$/m);
  expect(stderr).toMatch(/6 images and 1 plate: 7 pictures to render\.\nRendering would read about \d/);
  expect(readdirSync(root).sort()).toEqual(["data", "map.csv", "r.json"]);
});

test("wide tables and long cells stay readable, and text stays text", async () => {
  const { root } = lab();
  const names = Array.from({ length: 1900 }, (_, at) => `${"Texture_".repeat(9)}${at}`);
  const cells = names.map(() => `"\x1b[2Jone\ntwo ${"x".repeat(200)}"`);
  put(join(root, "wide.csv"), `path,${names}\na.zarr,${cells}\n`);
  const { stderr } = await run(root, "--dry-run", "--metadata", "wide.csv");
  const lines = stderr.slice(stderr.indexOf("1 joined row")).split("\n\n")[0].split("\n");
  expect(lines).toHaveLength(19);
  expect(Math.max(...lines.map(({ length }) => length))).toBeLessThan(100);
  expect(lines.at(-1)).toMatch(/_1899 .*one↵two/);
  expect(stderr).not.toContain("\x1b");
});

test("it stops and fails as the real build does", async () => {
  const { root, data } = lab();
  for (const flags of [
    ["-o", "data"],
    ["--metadata", "map.csv", "--join", "Absent"],
  ]) {
    const dry = await run(root, ...flags, "--dry-run");
    expect(dry.code).toBe(2);
    expect(dry).toEqual(await run(root, ...flags));
  }
  put(join(data, "b.zarr/0/.zarray"), "{");
  expect((await run(root, "--dry-run")).code).toBe(1);
  expect((await run(root, "--dry-run", "--allow-failures")).code).toBe(0);
}, 60_000);

test.skipIf(process.getuid?.() === 0)("it refuses a folder that cannot be written", async () => {
  needs("file modes");
  const { site, options } = lab();
  mkdirSync(site);
  chmodSync(site, 0o555);
  await expect(dryRun(options)).rejects.toThrow(/Cannot write/);
});

test.each([
  ["--slurm=2", 0, "nothing was written or submitted"],
  ["--serve", 0, "nothing was written or served"],
  ["--shard=1/2", 2, "Leave --shard out"],
  ["--plan=plan", 2, "Leave --plan out"],
])("with %s it starts nothing", async (flag, code, words) => {
  const { root } = lab();
  const before = stateOf(root);
  // With no PATH, a fault here could reach no real sbatch.
  const result = await zarrium(["build", "data", "--dry-run", flag], { cwd: root, env: { PATH: "" } });
  expect(result).toMatchObject({ code, stderr: expect.stringContaining(words) });
  expect(stateOf(root)).toEqual(before);
});

test("the library refuses dryRun rather than write", async () => {
  const { site, options } = lab();
  await expect(build({ ...options, dryRun: true } as BuildOptions)).rejects.toThrow(/no dryRun/);
  expect(existsSync(site)).toBe(false);
});
