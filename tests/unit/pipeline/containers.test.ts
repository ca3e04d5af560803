import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { needs } from "../../support/needs.ts";
import { expectRamp, omeXml, saying, scan } from "../../support/reading.ts";
import { writeTable } from "../../support/spatialdata.ts";
import { put, scratch, writeArray, writeGroup, writeImage } from "../../support/stores.ts";

function group(attributes: object = {}, format: 2 | 3 = 2): string {
  const folder = join(scratch(), "s");
  writeGroup(folder, attributes, format);
  return folder;
}

describe("bioformats2raw", () => {
  function converted(names = ["label image", "overview", "A &amp; B"], width = 24): string {
    const folder = group({ "bioformats2raw.layout": 3 });
    const pixels = `<Pixels SizeX="${width}" SizeY="16"><Channel Name="DAPI" Color="-16776961"/><Channel Name="GFP"/></Pixels>`;
    put(
      join(folder, "OME/METADATA.ome.xml"),
      omeXml(names.map((name) => `<Image Name="${name}">${pixels}</Image>`).join("")),
    );
    for (const index of names.keys()) writeImage(join(folder, String(index)), { axes: "cyx" });
    return folder;
  }

  test("every series is shown, with the XML's names and colours", async () => {
    const { images } = await scan(converted());
    expect(images.map(({ title }) => title)).toEqual(["label image", "overview", "A & B"]);
    expect(images[2]).toMatchObject({
      groupPath: "/2",
      warnings: [],
      channels: [
        { name: "DAPI", color: "FF0000" },
        { name: "GFP", colorIsStored: false },
      ],
    });
    await expectRamp(images[2]);
  });

  test("a root with only the layout key", async () => {
    const folder = converted();
    rmSync(join(folder, "OME"), { recursive: true });
    expect(await scan(folder)).toMatchObject({ names: ["s/0", "s/1", "s/2"], warnings: [] });
  });

  test("the list of series pairs folders with the XML", async () => {
    const folder = converted();
    writeGroup(join(folder, "OME"), { series: ["2", "gone", "0"] });
    expect(await scan(folder)).toMatchObject({
      images: [
        { title: "A & B" },
        { title: undefined, warnings: saying("not declared") },
        { title: "label image" },
      ],
      warnings: saying("s/gone: This series is declared, but absent"),
    });
  });

  test("a series that only the XML knows is missed aloud", async () => {
    const folder = converted();
    rmSync(join(folder, "1"), { recursive: true });
    expect(await scan(folder)).toMatchObject({ images: [{}, { title: "A & B" }], warnings: saying("s/1: ") });
  });

  test.each([
    ["OME/.zattrs", "list of series"],
    ["OME/METADATA.ome.xml", "was not used"],
  ])("a corrupt %s costs no image", async (file, warning) => {
    const folder = converted(["a"]);
    put(join(folder, file), "{");
    expect(await scan(folder)).toMatchObject({ images: [{ warnings: saying(warning) }], failures: [] });
  });

  test("XML of another size is doubted", async () => {
    expect((await scan(converted(["a"], 99))).images[0].warnings).toEqual(saying("describes 99 × 16 pixels"));
  });

  test("series are excluded by name, and images below other folders are found", async () => {
    const folder = converted();
    writeImage(join(folder, "derived/mip"));
    const found = await scan(folder, { exclude: ["Label Image", "overview"] });
    expect(found).toMatchObject({ names: ["s/2", "s/derived/mip"], warnings: [] });
  });
});

test("SpatialData's labels go to the images of their coordinate system", async () => {
  const folder = group({ spatialdata_attrs: { version: "0.1" } });
  const element = (path: string, name: string) =>
    writeImage(join(folder, path), {
      axes: "cyx",
      multiscale: {
        version: "0.4-dev-spatialdata",
        coordinateTransformations: [{ type: "scale", scale: [1, 7, 7], output: { name } }],
      },
      attributes: { omero: { channels: [{ label: 0 }, { label: 1 }] } },
    });
  for (const [path, system] of Object.entries({
    "images/a": "one",
    "images/b": "two",
    "labels/cells": "two",
    "labels/lost": "three",
  }))
    element(path, system);
  writeTable(join(folder, "tables/table"), ["Epcam"]);
  const found = await scan(folder);
  expect(found).toMatchObject({
    images: [
      { groupPath: "/images/a", labels: [], channels: [{ name: "0" }, { name: "1" }], warnings: [] },
      { labels: ["cells"], levels: [{ scale: [1, 1, 1] }] },
    ],
    warnings: saying("s/labels/lost: This is a label image that belongs to no image"),
  });
  await expectRamp(found.images[1]);
  expect((await scan(folder, { exclude: ["b", "lost"] })).warnings).toEqual([]);
});

test("a scene's images are listed, and its displacement fields are not", async () => {
  const coordinateTransformations = ["tiles/a", "b", "gone"].map((path) => ({
    input: { path },
    output: { name: "world" },
  }));
  const folder = group({ scene: { coordinateTransformations } }, 3);
  for (const path of ["tiles/a", "b", "coordinateTransformations/field"])
    writeImage(join(folder, path), { format: 3 });
  expect(await scan(folder)).toMatchObject({
    names: ["s/b", "s/tiles/a"],
    images: [{ container: "scene" }, { container: "scene" }],
    warnings: saying("s/gone: The scene declares"),
  });
});

test("an image deep in a hierarchy, and what is not one", async () => {
  needs("symbolic links");
  const folder = group({ labels: ["a user's own attribute"] });
  const deep = "a/b/c/d/e/f/g/h/i/j/k/l";
  writeImage(join(folder, deep), { axes: "cyx" });
  writeArray(join(folder, "a/weights"), { shape: [3] });
  writeArray(join(folder, "bare/s0"), { shape: [4, 4] });
  writeGroup(join(folder, "labels"), { labels: ["cells"] });
  writeImage(join(folder, "labels/cells"));
  put(join(folder, "x.ozx"), "");
  symlinkSync("nowhere", join(folder, "link"));
  const found = await scan(folder);
  expect(found).toMatchObject({
    names: [`s/${deep}`],
    warnings: saying("s/bare: ", "s/labels: ", "s/link: ", "s/x.ozx: "),
  });
  await expectRamp(found.images[0]);
});

test("what an image's own group holds", async () => {
  needs("symbolic links");
  const root = scratch();
  const folder = writeImage(join(root, "s"));
  writeGroup(join(folder, "labels"), { labels: ["cells", "gone", "bad"] });
  for (const path of ["labels/cells", "labels/extra", "mip", "derived/deep", "../other"])
    writeImage(join(folder, path));
  for (const path of ["labels/bad", "broken"]) put(join(folder, path, ".zattrs"), "{");
  writeArray(join(folder, "old"), { shape: [2, 8, 8] });
  for (const [name, target] of Object.entries({ self: ".", up: "..", alias: "mip", linked: "../other" }))
    symlinkSync(target, join(folder, name));
  symlinkSync("../s", join(root, "other/back"));
  const found = await scan(folder, { exclude: ["old"] });
  expect(found).toMatchObject({
    names: ["s", "s/derived/deep", "s/linked", "s/mip"],
    failures: saying("s/broken: "),
  });
  expect(found.images[0]).toMatchObject({
    labels: ["cells", "extra"],
    warnings: saying("gone is declared", "bad was left out"),
  });
});
