import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { zarrium } from "../../support/cli.ts";
import { needs } from "../../support/needs.ts";
import { unpackedFiles } from "../../support/published.ts";
import { search } from "../../support/remote.ts";
import { put, scratch, writeImage } from "../../support/stores.ts";

function folderWithOthers(): string {
  const cwd = scratch();
  writeImage(join(cwd, "data/a.zarr"));
  for (const name of ["a.ome.TIF", "deep/b.tiff", "c.czi", "d.nd2", "e.lif", "._a.tif", "tif", "notes.txt"])
    put(join(cwd, "data", name), "");
  for (const level of ["s0", "s1"]) put(join(cwd, "data/f.n5", level, "attributes.json"), { blockSize: [1] });
  return cwd;
}

test.each(["build", "discover", "mips"])(
  "%s counts other formats, and names the converter",
  async (command) => {
    const { code, stderr } = await zarrium([command, "data", "-o", "out"], { cwd: folderWithOthers() });
    expect(code).toBe(0);
    expect(stderr).toContain("1 CZI file, 1 LIF file, 1 N5 container, 1 ND2 file, 2 TIFF files");
    expect(stderr).toContain("bioformats2raw");
  },
);

test.each(["data", "data.zip"])(
  "in %s, an N5 container of any name counts once, beside other files",
  async (source) => {
    needs("zip");
    const cwd = folderWithOthers();
    for (const name of ["bare", "export"]) put(join(cwd, "data", name, "attributes.json"), { n5: "2.0.0" });
    for (const name of ["c0/s0", "c1/s0"])
      put(join(cwd, "data/export", name, "attributes.json"), { blockSize: [1] });
    writeImage(join(cwd, "data/export/b.zarr"));
    put(join(cwd, "data/a.zarr/inside.tif"), "");
    execFileSync("zip", ["-qr", "data.zip", "data"], { cwd });
    const { images, warnings } = await search(join(cwd, source));
    expect(images).toHaveLength(2);
    expect(warnings).toMatchObject([
      { message: expect.stringContaining("3 N5 containers, 1 ND2 file, 2 TIFF files") },
    ]);
  },
);

test("excluded files are not counted", async () => {
  const { warnings } = await search(join(folderWithOthers(), "data"), { exclude: ["*.czi", "deep", "f.n5"] });
  expect(warnings).toMatchObject([
    { message: expect.stringContaining(": 1 LIF file, 1 ND2 file, 1 TIFF file,") },
  ]);
});

test.each([
  ["a source", ["data", "host.test/b.zarr?sig=s3/cr3t"]],
  ["a source with a login", ["data", "me:cr3t@host.test/b.zarr"]],
  ["a table that is a source", ["host.test/b.csv?sig=cr3t"]],
  ["a table's row", ["rows.csv"]],
  ["--metadata", ["data", "--metadata", "host.test/b.csv?sig=cr3t"]],
])("a token in a URL with no scheme is not echoed from %s", async (_, args) => {
  const cwd = scratch();
  writeImage(join(cwd, "data/a.zarr"));
  put(join(cwd, "rows.csv"), "path\ndata/a.zarr\nhost.test/b.zarr?sig=cr3t\nme:cr3t@host.test/c.zarr\n");
  const { stdout, stderr } = await zarrium(["build", ...args, "--report", "report.json", "--workers", "1"], {
    cwd,
  });
  expect(stderr).toContain("host.test/b.");
  const [report, site] = [join(cwd, "report.json"), join(cwd, "site")];
  const written = { report: readFileSync(report, "utf8"), ...(existsSync(site) && unpackedFiles(site)) };
  const leaks = Object.entries({ stdout, stderr, ...written }).flatMap(([name, text]) =>
    (String(text).match(/.{0,80}cr3t/g) ?? []).map((leak) => `${name}: ${leak}`),
  );
  expect(leaks).toEqual([]);
});
