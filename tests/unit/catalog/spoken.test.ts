import { expect, test } from "vitest";
import { sizeFacts } from "../../../src/catalog/display/size-facts.ts";
import { spokenDate } from "../../../src/catalog/display/spoken-date.ts";
import { captionOf } from "../../../src/components/detail/picture/caption.ts";
import { pictureSetOf } from "../../../src/components/detail/picture/picture-set.ts";

const UNITS = { t: "second", z: "micrometer", y: "micrometer", x: "micrometer" };

function imageOf(letters: string, shape: number[], scale: number[], units: object = UNITS) {
  const names = [...letters];
  const roles = names.flatMap((name, axis) => ("tczyx".includes(name) ? [[name, axis]] : []));
  const axes = names.map((name) => ({ name, unit: units[name] }));
  return { axes, roles: Object.fromEntries(roles), shape, levels: [{ shape, scale }], channels: [] };
}

const said = (image, hidden: string[] = []) =>
  sizeFacts(image, (column) => !hidden.includes(column)).map(
    ({ label, value }) => `${label}: ${value[0].text}`,
  );

test.each([
  [
    imageOf("tczyx", [1, 3, 1, 2967, 2220], [1, 1, 1, 0.499, 0.499]),
    ["Size: 2,220 × 2,967 pixels, 0.5 μm each", "Extent: 1.11 × 1.48 mm"],
  ],
  [
    imageOf("tzyx", [12, 40, 100, 200], [30, 2, 0.325, 0.65]),
    [
      "Size: 200 × 100 pixels, 0.65 × 0.325 μm each",
      "Depth: 40 planes, 2 μm apart",
      "Time: 12 time points, 30 s apart",
      "Extent: 130 × 32.5 μm, 80 μm deep",
    ],
  ],
  [imageOf("yx", [1, 500], [1, 0.004]), ["Size: 500 pixels, 4 nm each", "Extent: 2 μm"]],
  [imageOf("ayx", [4, 8, 8], [1, 1, 1], {}), ["Size: 8 × 8 pixels", "Other axes: a: 4 positions"]],
  [imageOf("yx", [8, 8], [0.25, 0.25], {}), ["Size: 8 × 8 pixels, 0.25 (no unit) each"]],
])("sizes read as people say them: %#", (image, facts) => {
  expect(said(image)).toEqual(facts);
});

test("the sizes in a hidden column are left unsaid", () => {
  const image = imageOf("tzyx", [2, 4, 8, 8], [1, 2, 0.5, 0.5]);
  const others = ["dimensions", "num_timepoints"];
  expect(said(image, [...others, "voxel_sizes"])).toEqual(["Size: 8 × 8 pixels", "Depth: 4 planes"]);
  expect(said(image, [...others, "dimensions_voxels"])).toEqual(["Pixel size: 0.5 μm", "Depth: 2 μm apart"]);
});

test.each([
  ["2009-12-29T09:59:15.123", "29 December 2009, 09:59:15"],
  ["2021-03-04", "4 March 2021"],
  ["2021-03-04T00:00:00", "4 March 2021"],
  ["2021-03-04T23:30:00-05:00", "4 March 2021, 23:30 UTC-05:00"],
  ["2021-03-04 14:05Z", "4 March 2021, 14:05 UTC"],
  ["2021-02-30", undefined],
  ["03/04/2021", undefined],
  ["2021-03-04_mouse", undefined],
])("the date %s reads as %s", (cell, text) => {
  expect(spokenDate(cell)).toBe(text);
});

test.each([
  ["t", { t: 7, z: 0 }, "t = 7", 7],
  ["z", { t: 0, z: 1 }, "Plane 3", 3],
])("the slider along %s starts where the caption says", (axis, place, words, position) => {
  const image = imageOf("tzyx", [10, 10, 8, 8], [1, 1, 1, 1]);
  image.levels.push({ shape: [10, 5, 4, 4], scale: [1, 2, 2, 2] });
  const file = { url: "a.png", width: 4, height: 4 };
  const rendering = { method: "slice", level: 1, planes: 1, channels: [], ...place };
  const extras = { strip: { sheet: file, axis, positions: [...Array(10).keys()] } };
  const details = { kind: "image", image, picture: { status: "ok", preview: file, rendering, extras } };
  const { strip } = pictureSetOf({ technical: [] }, details);
  expect(captionOf(details)).toContain(words);
  expect(strip.positions[strip.start]).toBe(position);
});
