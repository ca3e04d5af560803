import { renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseRows, siteRows, zarrium } from "../../support/cli.ts";
import { put, scratch, writeImage, writePlate } from "../../support/stores.ts";

function lab() {
  const root = scratch();
  for (const path of ["imgs/a.zarr", "imgs/patients/p.zarr", "imgs/run [2]/r.zarr", "more/patients/q.zarr"])
    writeImage(join(root, path));
  // Windows lets anyone make a junction, and other systems ignore the word.
  symlinkSync(join(root, "imgs"), join(root, "link"), "junction");
  const run = (...args: string[]) => zarrium(args, { cwd: root });
  return { root, run, paths: () => siteRows(join(root, "site")).map(({ path }) => path) };
}

test.each([
  ["imgs/patients/", "patients/p.zarr"],
  ["./imgs/patients", "patients/p.zarr"],
  ["ROOT/imgs/patients", "patients/p.zarr"],
  ["link/patients/p.zarr/", "patients/p.zarr"],
  ["imgs/pat*", "patients/p.zarr"],
  ["imgs/run [2]/", "run [2]/r.zarr"],
  ["more/", "patients/q.zarr"],
])("--exclude %s leaves out %s, and no other source's folder of that name", async (pattern, gone) => {
  const { root, run } = lab();
  const { stdout, stderr } = await run(
    "discover",
    "imgs",
    "more",
    "--exclude",
    pattern.replace("ROOT", root),
  );
  const all = ["a.zarr", "patients/p.zarr", "patients/q.zarr", "run [2]/r.zarr"];
  expect(parseRows(stdout).map(({ path }) => path)).toEqual(all.filter((path) => path !== gone));
  expect(stderr).not.toContain("matched nothing");
});

test("a pattern that names a folder above the source keeps its meaning within it", async () => {
  const { root, run } = lab();
  writeImage(join(root, "imgs/imgs/old.zarr"));
  const { stdout } = await run("discover", "imgs", "--exclude", "imgs/");
  expect(parseRows(stdout).map(({ path }) => path)).toEqual(["a.zarr", "patients/p.zarr", "run [2]/r.zarr"]);
});

test("a path is obeyed while its source is down, and a pattern that matches nothing is named", async () => {
  const { root, run, paths } = lab();
  const { stderr } = await run("build", "imgs", "--exclude", "imgs/pateints/", "--exclude", "run*");
  expect(stderr.match(/--exclude \S+ matched nothing/g)).toEqual([
    "--exclude imgs/pateints/ matched nothing",
  ]);
  renameSync(join(root, "imgs"), join(root, "away"));
  expect((await run("build", "imgs", "--exclude", "imgs/patients/")).stderr).not.toContain("matched nothing");
  expect(paths()).toEqual(["a.zarr"]);
});

test("in a table, a path is obeyed, and only a row that was excluded is spared its failure", async () => {
  const { root, run, paths } = lab();
  writePlate(join(root, "imgs/plate.zarr"), ["A/1"]);
  put(
    join(root, "imgs/t.csv"),
    "path,group_path\na.zarr,\npatients/p.zarr,\nplate.zarr,/A/1/0\nplate.zarr,/Z/9\n",
  );
  const flags = ["--exclude", "imgs/patients/", "--exclude", "plate.zarr/A"];
  for (const command of [
    ["build", "imgs/t.csv"],
    ["mips", "--input-csv", "imgs/t.csv", "-o", "out"],
  ]) {
    const { code, stderr } = await run(...command, ...flags);
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/1 failure:\n {2}plate.zarr\/Z\/9: The store has no image/),
    ]);
  }
  expect(paths()).toEqual(["a.zarr", "plate.zarr"]);
});
