import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { needs } from "../../support/needs.ts";
import { editJson, expectRamp, omeXml, saying, scan } from "../../support/reading.ts";
import { put, scratch, writeArray, writeGroup, writeImage, writePlate } from "../../support/stores.ts";

const plateOf = (wells: string[], fields = 1) => writePlate(join(scratch(), "p"), wells, fields);
const remove = (...path: string[]) => rmSync(join(...path), { recursive: true });
const named = (names: Iterable<string>) => [...names].map((name) => ({ name }));
const declare = (folder: string, keys: object) =>
  editJson(join(folder, ".zattrs"), ({ plate }) => Object.assign(plate, keys));

test.each([2, 3] as const)("a sparse plate in Zarr v%i", async (format) => {
  const found = await scan(writePlate(join(scratch(), "p"), ["C/10", "A/2"], 2, { format, axes: "cyx" }));
  expect(found).toMatchObject({ warnings: [], failures: [] });
  expect(found.plates).toMatchObject([
    {
      rows: ["A", "C"],
      columns: ["2", "10"],
      warnings: [],
      wells: [
        { name: "A2", row: 0, column: 0, fields: ["/A/2/0", "/A/2/1"] },
        { name: "C10", row: 1, column: 1 },
      ],
    },
  ]);
  expect(found.images[3]).toMatchObject({ plate: "p", well: "C10", container: "plate", warnings: [] });
  await expectRamp(found.images[3]);
});

test("a field that is not named 0", async () => {
  const folder = plateOf(["A/1"], 0);
  writeGroup(join(folder, "A/1"), { well: { images: [{ path: "fov_0-a.b" }] } });
  writeImage(join(folder, "A/1/fov_0-a.b"), { axes: "cyx" });
  const found = await scan(folder);
  expect(found).toMatchObject({ names: ["p/A/1/fov_0-a.b"], plates: [{ warnings: [] }] });
  await expectRamp(found.images[0]);
});

test.each<[string, string, object, string, string[]]>([
  [
    "a path of indices",
    "1/2",
    { wells: [{ path: "1/2", row_index: 1, column_index: 2 }] },
    "B3",
    ["indices were followed"],
  ],
  ["no indices", "B/3", { wells: [{ path: "B/3" }] }, "B3", []],
  ["indices from 1", "A/1", { wells: [{ path: "A/1", rowIndex: 1, columnIndex: 1 }] }, "A1", ["contradict"]],
  ["a row that is not listed", "D/1", {}, "D1", ["contradict"]],
  ["swapped rows and columns", "B/03", { rows: named(["03"]), columns: named("B") }, "B03", ["swapped"]],
  ["no list of wells", "B/3", { wells: undefined }, "B3", ["lists no wells"]],
  ["a path that leaves the plate", "B/3", { wells: ["../x", "B/3"] }, "B3", ["leads outside"]],
])("a plate with %s", async (_, path, keys, well, warnings) => {
  const folder = plateOf([path]);
  declare(folder, { rows: named("AB"), columns: named("123"), ...keys });
  expect(await scan(folder)).toMatchObject({
    names: [`p/${path}/0`],
    images: [{ well }],
    plates: [{ wells: [{ name: well }], warnings: saying(...warnings) }],
  });
});

test("acquisitions before the row share their well", async () => {
  const folder = join(scratch(), "p");
  for (const run of ["run1", "run2"]) writePlate(join(folder, run), ["A/1"]);
  for (const run of ["run1", "run2"]) writeGroup(join(folder, run));
  writeGroup(folder, { plate: { rows: named("A"), columns: named("1"), wells: ["run1/A/1", "run2/A/1"] } });
  expect((await scan(folder)).plates).toMatchObject([
    { wells: [{ name: "A1", fields: ["/run1/A/1/0", "/run2/A/1/0"] }], warnings: [] },
  ]);
});

test("a plate that iohub is still writing", async () => {
  const folder = plateOf(["A/1", "A/2", "A/3", "A/4", "ctrl/x"]);
  declare(folder, { rows: named("A"), columns: named("1234"), wells: ["A/1", "A/2", "A/3", "A/4"] });
  remove(folder, "A/2");
  remove(folder, "A/3/0/0");
  put(join(folder, "A/4/.zattrs"), "");
  writeArray(join(folder, "A/1/new/0"), { shape: [1, 2, 1, 4, 5] });
  const found = await scan(folder);
  expect(found).toMatchObject({ names: ["p/A/1/0", "p/A/1/new", "p/A/4/0", "p/ctrl/x/0"], failures: [] });
  expect(found.plates[0].warnings).toEqual(
    saying(
      "Field new of well A1 is present",
      "Well A2 is declared",
      "Field 0 of well A3 is declared",
      "A/4/.zattrs is empty",
      "Field 0 of well A4 is present",
      "Well ctrl/x is present",
    ),
  );
  expect(found.images[1].warnings).toContainEqual(expect.stringContaining("arrays are not declared"));
  await expectRamp(found.images[1], "tczyx", [1, 2, 1, 4, 5]);
});

test("an empty plate is named, also beside other images", async () => {
  const root = join(scratch(), "all");
  writeGroup(root);
  writeImage(join(root, "a"));
  writePlate(join(root, "p"), ["A/1"], 0);
  expect(await scan(root)).toMatchObject({
    plates: [],
    warnings: saying("all/p: The plate has no image yet"),
  });
});

test("each field of a broken plate is a failure", async () => {
  const folder = plateOf(["A/1", "A/2"]);
  for (const well of ["A/1", "A/2"]) put(join(folder, well, "0/0/.zarray"), "{");
  expect(await scan(folder)).toMatchObject({
    plates: [],
    warnings: [],
    failures: saying("p/A/1/0: ", "p/A/2/0: "),
  });
});

test("stray folders add no row or column, and their images are found", async () => {
  needs("symbolic links");
  const folder = plateOf(["A/1"]);
  for (const path of ["notes/figures/a.txt", "A/logs/a.txt", "A/1/qc/a.txt"]) put(join(folder, path), "x");
  for (const path of ["overview", "derived/mip", "A/1/extra/stitched"]) writeImage(join(folder, path));
  symlinkSync("..", join(folder, "parent"));
  expect(await scan(folder)).toMatchObject({
    names: ["p/A/1/0", "p/A/1/extra/stitched", "p/derived/mip", "p/overview"],
    plates: [{ rows: ["A"], columns: ["1"], wells: [{ fields: ["/A/1/0"] }], warnings: [] }],
    warnings: [],
    failures: [],
  });
});

test.each([
  [["B"], ["p/A/1/0", "p/A/1/1"]],
  [["**/A/1/1", "**/B/1"], ["p/A/1/0"]],
  [["A", "B"], []],
])("excluding %j gives no warning", async (exclude, names) => {
  const found = await scan(plateOf(["A/1", "B/1"], 2), { exclude });
  expect(found).toMatchObject({ names, warnings: [], failures: [] });
  expect(found.plates.flatMap(({ warnings }) => warnings)).toEqual([]);
});

test("a lone well", async () => {
  const folder = plateOf(["B/03"], 2);
  remove(folder, ".zattrs");
  remove(folder, "B/03/1");
  expect(await scan(folder)).toMatchObject({
    images: [{ container: "well", well: "B03" }],
    plates: [],
    warnings: saying("Field 1 of well B03 is declared"),
  });
});

test.each(["a list of series", "the XML's wells", "a corrupt list"])(
  "fields are named through %s",
  async (way) => {
    const folder = plateOf(["A/1", "B/3"]);
    editJson(join(folder, ".zattrs"), (json) => Object.assign(json, { "bioformats2raw.layout": 3 }));
    const image = (id: string) =>
      `<Image ID="${id}" Name="${id}"><Pixels><Channel Name="GFP" Color="16711935"/></Pixels></Image>`;
    const well = (row: number, column: number, id: string) =>
      `<Well Row="${row}" Column="${column}"><WellSample><ImageRef ID="${id}"/></WellSample></Well>`;
    const wells =
      way === "a list of series" ? "" : `<Plate>${well(0, 0, "first")}${well(1, 2, "second")}</Plate>`;
    put(join(folder, "OME/METADATA.ome.xml"), omeXml(wells + image("second") + image("first")));
    if (way === "a list of series") writeGroup(join(folder, "OME"), { series: ["B/3/0", "A/1/0"] });
    if (way === "a corrupt list") put(join(folder, "OME/.zattrs"), "{");
    const warnings = way === "a corrupt list" ? saying("list of series was not used") : [];
    expect((await scan(folder)).images).toMatchObject([
      { title: "first", channels: [{ name: "GFP", color: "00FF00" }], warnings },
      { title: "second" },
    ]);
  },
);
