import { cpSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { idOf } from "../../../src/pipeline/model/images.ts";
import { filesOf, siteRows, start, zarrium } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";
import { projectRoot } from "../../support/shared.ts";
import { put, scratch, writeImage, writePlate } from "../../support/stores.ts";

/** Gives the status of each path below the server's data/. */
async function served(cwd: string, ...args: string[]) {
  const { child, output } = start([...args, "--port", "0"], { cwd });
  onTestFinished(() => void child.kill());
  await vi.waitFor(() => expect(output.stdout, output.stderr).toContain("http"), 45_000);
  return (...paths: string[]) =>
    Promise.all(paths.map(async (path) => (await fetch(`${output.stdout.trim()}data/${path}`)).status));
}

test("only the stores and groups that the site shows are served, also after a rebuild", async () => {
  const root = scratch();
  for (const path of ["a.zarr", "patients/p.zarr"]) writeImage(join(root, "imgs", path));
  writePlate(join(root, "imgs/plate.zarr"), ["A/1", "B/2"]);
  put(join(root, "imgs/backup.zip"), "private");
  const statusOf = await served(
    root,
    "build",
    "imgs",
    "--exclude",
    "patients",
    "--exclude",
    "plate.zarr/B",
    "--serve",
  );
  const shown = ["a.zarr/.zattrs", "plate.zarr/.zattrs", "plate.zarr/A/1/0/0/0/0/0"];
  const excluded = ["patients/p.zarr/.zattrs", "plate.zarr/B/2/0/0/0/0/0"];
  expect(await statusOf(...shown, ...excluded, "backup.zip")).toEqual([200, 200, 200, 404, 404, 404]);
  cpSync(join(root, "site"), join(root, "copy"), {
    recursive: true,
    filter: (path) => !path.endsWith(".zarrium"),
  });
  const ofCopy = await served(root, "serve", "copy", "--data", "imgs");
  expect(await ofCopy(...shown, ...excluded)).toEqual([200, 200, 200, 404, 404]);
  await zarrium(["build", "imgs", "--exclude", "a.zarr"], { cwd: root });
  expect(await statusOf(...shown, ...excluded)).toEqual([404, 200, 200, 200, 200]);
});

test("a table's stores under two top-level folders become two sources, and keep their ids", async (context) => {
  needs("Linux");
  const root = realpathSync(scratch());
  const top = (path: string) => path.split("/")[1];
  const parent = [join(projectRoot, "node_modules"), "/var/tmp"].find(
    (folder) => top(realpathSync(folder)) !== top(root),
  );
  if (!parent) return context.skip("This machine has no second top-level folder to write in.");
  const other = realpathSync(mkdtempSync(join(parent, ".zarrium-test-")));
  onTestFinished(() => rmSync(other, { recursive: true }));
  const stores = [join(root, "scans/x/a.zarr"), join(root, "scans/y/b.zarr"), join(other, "em/c.zarr")];
  for (const store of [...stores, join(root, "scans/unlisted.zarr")]) writeImage(store);
  put(join(root, "t.csv"), ["path", ...stores].join("\n"));

  const { stderr } = await zarrium(["build", "t.csv"], { cwd: root });
  const rows = siteRows(join(root, "site"));
  expect(rows.map(({ path }) => path)).toEqual(["scans/x/a.zarr", "scans/y/b.zarr", "em/c.zarr"]);
  expect(rows.map(({ id }) => id)).toEqual(
    stores.map((store) => idOf({ path: store.slice(1), groupPath: "/" })),
  );
  expect(Object.values(filesOf(join(root, "site"))).join()).not.toMatch(
    new RegExp(`${basename(root)}|${basename(other)}`),
  );

  const statusOf = await served(root, ...(/To look at it: zarrium (.*)/.exec(stderr)?.[1].split(" ") ?? []));
  const paths = ["scans/x/a.zarr", "em/c.zarr", "scans/unlisted.zarr", stores[0].slice(1)];
  expect(await statusOf(...paths.map((path) => `${path}/.zattrs`))).toEqual([200, 200, 404, 404]);
});
