import { chmodSync, existsSync, mkdirSync, readFileSync, renameSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect, test } from "vitest";
import { filesOf, zarrium } from "../../support/cli.ts";
import { consolidate, OUR_PATHS, pathsIn, readJson, workshop } from "../../support/embedding.ts";
import { has, needs } from "../../support/needs.ts";
import { search } from "../../support/remote.ts";
import { put, writeGroup, writeImage } from "../../support/stores.ts";

const REGISTRATION = {
  name: "thumbnails",
  uuid: "49326c01-1180-4743-b15f-f7157038a6ab",
  schema_url: "https://raw.githubusercontent.com/zarr-conventions/thumbnails/refs/tags/v1/schema.json",
  spec_url: "https://github.com/zarr-conventions/thumbnails/blob/v1/README.md",
};

test.each([2, 3] as const)(
  "a v%i store gets both pictures, and a second run writes nothing",
  async (format) => {
    const { root, data, run } = await workshop();
    const store = writeImage(join(data, "a.zarr"), { format });
    const file = join(store, format === 2 ? ".zattrs" : "zarr.json");
    chmodSync(file, 0o660);
    const first = await run([["a.zarr"]]);
    expect(first).toMatchObject({ embedded: 1, failures: [], warnings: [] });
    expect(first.writes).toEqual([...OUR_PATHS.map((path) => join(store, path)), file]);
    if (has("file modes")) expect(statSync(file).mode & 0o777).toBe(0o660);

    const attributes = format === 2 ? readJson(file) : readJson(file).attributes;
    expect(attributes.zarr_conventions).toEqual([REGISTRATION]);
    expect(attributes.thumbnails).toMatchObject([
      {
        width: 300,
        height: 200,
        media_type: "image/jpeg",
        path: OUR_PATHS[0],
        attributes: { zarrium_format: 1 },
      },
      {
        width: 600,
        height: 400,
        media_type: "image/png",
        path: OUR_PATHS[1],
        attributes: { zarrium_format: 1 },
      },
    ]);
    expect(readFileSync(join(store, OUR_PATHS[1]))).toEqual(readFileSync(join(root, "pic.png")));
    const [red] = (await sharp(join(store, OUR_PATHS[0])).stats()).channels;
    expect(red.min).toBeLessThan(3);
    expect(red.max).toBeGreaterThan(252);
    expect(Math.abs(red.mean - 127.5)).toBeLessThan(2);

    const { ino } = statSync(file);
    expect(await run([["a.zarr"]])).toMatchObject({ writes: [], embedded: 0, unchanged: 1 });
    expect(statSync(file).ino).toBe(ino);
  },
);

test("a store of both versions gets both, and a bare group its first attributes", async () => {
  const { data, run } = await workshop();
  writeImage(writeImage(join(data, "both.zarr")), { format: 3 });
  put(join(data, "bare.zarr/.zgroup"), { zarr_format: 2 });
  put(join(data, "bare3.zarr/zarr.json"), { zarr_format: 3, node_type: "group" });
  expect((await run([["both.zarr"], ["bare.zarr"], ["bare3.zarr"]])).failures).toEqual([]);
  for (const name of ["both", "bare"])
    expect(pathsIn(readJson(join(data, `${name}.zarr/.zattrs`)))).toEqual(OUR_PATHS);
  for (const name of ["both", "bare3"])
    expect(pathsIn(readJson(join(data, `${name}.zarr/zarr.json`)).attributes)).toEqual(OUR_PATHS);
});

test("Zarrcade's entries are replaced, and its registration is corrected", async () => {
  const { data, run } = await workshop();
  const size = { width: 9, height: 9, media_type: "image/jpeg" };
  const attributes = {
    zarr_conventions: [
      { ...REGISTRATION, spec_url: "https://github.com/clbarnes/zarr-convention-thumbnails" },
    ],
    thumbnails: [
      {
        ...size,
        path: OUR_PATHS[0],
        attributes: { software_url: "https://github.com/JaneliaSciComp/zarrcade" },
      },
      {
        ...size,
        path: OUR_PATHS[1],
        description: "Full-resolution source thumbnail",
        attributes: { original_filename: "a.png" },
      },
    ],
  };
  const store = writeImage(join(data, "a.zarr"), { attributes });
  expect(await run([["a.zarr"]], { skipExisting: true })).toMatchObject({ writes: [], unchanged: 1 });
  await run([["a.zarr"]]);
  const after = readJson(join(store, ".zattrs"));
  expect(after.zarr_conventions).toEqual([REGISTRATION]);
  expect(after.thumbnails).toMatchObject([
    { path: OUR_PATHS[0], width: 300 },
    { path: OUR_PATHS[1], width: 600 },
  ]);
});

test("another tool's thumbnail keeps its entry and its file, and ours follow a change of size", async () => {
  const { data, run } = await workshop();
  const theirs = { width: 1, height: 1, media_type: "image/png", path: "thumbnails/thumbnail.png" };
  const store = writeImage(join(data, "a.zarr"), { attributes: { thumbnails: [theirs] } });
  put(join(store, theirs.path), "theirs");
  await run([["a.zarr"]]);
  await run([["a.zarr"]], { size: 64 });
  expect(readJson(join(store, ".zattrs")).thumbnails).toMatchObject([
    { path: "thumbnails/thumbnail_64.jpg", width: 64 },
    { path: "thumbnails/zarrium_thumbnail.png" },
    theirs,
  ]);
  expect(readFileSync(join(store, theirs.path), "utf8")).toBe("theirs");
});

test("--dry-run prints the very writes of the real run, and makes none", async () => {
  const { root, data, inputCsv, list, run } = await workshop();
  consolidate(writeImage(join(data, "a.zarr")), [".zgroup", ".zattrs"]);
  list([["a.zarr"]]);
  const before = filesOf(root);
  const { code, stdout } = await zarrium([
    "embed",
    "--input-csv",
    inputCsv,
    "--zarr-base-url",
    data,
    "--dry-run",
  ]);
  expect(code).toBe(0);
  expect(filesOf(root)).toEqual(before);
  const { writes } = await run([["a.zarr"]]);
  expect(writes).toHaveLength(4);
  expect(stdout).toBe(`${writes.join("\n")}\n`);
});

test("what cannot be embedded safely is refused with its cause, before any write", async () => {
  needs("symbolic links");
  const { root, data, run } = await workshop();
  const image = (name: string, attributes = {}) => writeImage(join(data, `${name}.zarr`), { attributes });
  const outside = writeImage(join(root, "outside.zarr"));
  put(join(data, "z.zarr.zip"), "PK");
  put(join(root, "text.png"), "not a picture");
  put(join(root, "drawing.svg"), '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"/>');
  mkdirSync(join(data, "folder"));
  chmodSync(join(image("locked"), ".zattrs"), 0o444);
  consolidate(image("locked-copy"), [".zattrs"]);
  chmodSync(join(data, "locked-copy.zarr/.zmetadata"), 0o444);
  put(join(image("bad-copy"), ".zmetadata"), "{");
  put(join(image("cut"), ".zattrs"), '{"multiscales": [');
  mkdirSync(join(outside, "pictures"));
  symlinkSync(join(outside, "pictures"), join(image("links"), "thumbnails"));
  symlinkSync(outside, join(data, "links.zarr/inner"));
  renameSync(join(image("annexed"), ".zattrs"), join(root, "annex"));
  symlinkSync(join(root, "annex"), join(data, "annexed.zarr/.zattrs"));
  writeGroup(join(image("clash"), "thumbnails"));
  image("odd", { thumbnails: "mine" });
  image("newer", { thumbnails: [{ attributes: { zarrium_format: 2 } }] });
  for (const name of ["a", "b", "c"]) image(name);

  const cases: [string[], RegExp][] = [
    [["z.zarr.zip"], /A zip cannot be changed/],
    [["http://127.0.0.1:1/a.zarr"], /Only folders and S3 buckets/],
    [["absent.zarr"], /does not exist/],
    [["folder"], /not a Zarr store/],
    [["locked.zarr"], /\.zattrs is read-only/],
    [["locked-copy.zarr"], /\.zmetadata is read-only/],
    [["bad-copy.zarr"], /\.zmetadata is not valid JSON/],
    [["cut.zarr"], /\.zattrs is not valid JSON/],
    [["links.zarr"], /symbolic link/],
    [["links.zarr", "/inner"], /symbolic link/],
    [["annexed.zarr"], /symbolic link/],
    [["clash.zarr"], /named `thumbnails`/],
    [["odd.zarr"], /`thumbnails` is not a list/],
    [["newer.zarr"], /newer Zarrium/],
    [["a.zarr", "/../../outside.zarr"], /leads out of the store/],
    [["a.zarr", "/7"], /no such group/],
    [["a.zarr", "/", "absent.png"], /no such file/],
    [["b.zarr", "/", "text.png"], /Cannot read the thumbnail/],
    [["c.zarr", "/", "drawing.svg"], /its format is SVG/],
  ];
  const snapshot = () => [filesOf(data), filesOf(outside), readFileSync(join(root, "annex"))];
  const before = snapshot();
  const { failures, writes } = await run(cases.map(([row]) => row));
  for (const [[path, groupPath = "/"], message] of cases)
    expect(failures).toContainEqual(
      expect.objectContaining({ path, groupPath, message: expect.stringMatching(message) }),
    );
  expect(writes).toEqual([]);
  expect(snapshot()).toEqual(before);
  expect(existsSync(join(data, "absent.zarr"))).toBe(false);
});

test("a bad row stops no other, a row with no picture is skipped, and of two for one image the last counts", async () => {
  needs("symbolic links");
  const { root, data, run } = await workshop();
  const store = writeImage(join(data, "a.zarr"));
  symlinkSync(store, join(data, "alias.zarr"));
  // A JPEG under a wrong name, which zarr-python 2 could not read as UTF-8.
  put(join(root, "é.png"), await sharp(join(root, "pic.png")).jpeg().toBuffer());
  const result = await run([["gone.zarr"], ["b.zarr", "/", ""], ["alias.zarr"], [store, "/", "é.png"]]);
  expect(result.embedded).toBe(1);
  expect(result.failures).toMatchObject([
    { path: "gone.zarr", hint: expect.stringContaining("--zarr-base-url") },
  ]);
  expect(result.warnings.map(({ message }) => message.slice(0, 12))).toEqual([
    "It has no th",
    "Several rows",
  ]);
  expect(readJson(join(store, ".zattrs")).thumbnails[1]).toMatchObject({
    path: "thumbnails/thumbnail.jpg",
    media_type: "image/jpeg",
  });
  expect(readFileSync(join(store, ".zattrs"), "utf8")).toContain('"\\u00e9.png"');
});

test("pictures at the root of a series or a plain group change nothing that is discovered", async () => {
  const { data, run } = await workshop();
  writeGroup(join(data, "series.zarr"), { "bioformats2raw.layout": 3 });
  put(join(data, "group.zarr/.zgroup"), { zarr_format: 2 });
  for (const path of ["series.zarr/0", "series.zarr/1", "group.zarr/a"]) writeImage(join(data, path));
  const before = await search(data);
  expect((await run([["series.zarr"], ["group.zarr"]])).embedded).toBe(2);
  expect(await search(data)).toEqual(before);
});
