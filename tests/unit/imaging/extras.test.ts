import { existsSync, rmSync, truncateSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { planProjection } from "../../../src/imaging/projection/plan.ts";
import { Projector } from "../../../src/imaging/projection/projector.ts";
import { build, discover } from "../../../src/index.ts";
import { extraChoices, renderSettings } from "../../../src/pipeline/input/render-settings.ts";
import { runJob } from "../../../src/pipeline/render/job.ts";
import { StoreOpener } from "../../../src/storage/location.ts";
import { filesOf } from "../../support/cli.ts";
import { unpackedFiles } from "../../support/published.ts";
import { noise, omero } from "../../support/scenes.ts";
import { indicesOf, put, scratch, writeGroup, writeImage } from "../../support/stores.ts";

async function imageAt(store) {
  for await (const image of discover(store)) return image;
}

/** Renders one image, and gives its picture and a reader of the files. */
async function render(store, options = {}) {
  const site = scratch();
  const image = await imageAt(store);
  const { location } = image;
  const job = {
    ...{ group: image, location, subject: image, folder: site },
    settings: renderSettings(options, 700, location),
    outputs: [{ format: { type: "jpeg", minEdge: 512, maxEdge: 1024, quality: 85 }, path: "preview.jpg" }],
    extras: { choices: extraChoices(options), stem: "extra" },
  };
  const picture = await runJob(job, Projector.on(await new StoreOpener().open(location)));
  expect(picture.status).toBe("ok");
  const read = async (file) => {
    const { data, info } = await sharp(join(site, file.url))
      .ensureAlpha()
      .raw()
      .toBuffer({ resolveWithObject: true });
    expect([info.width, info.height]).toEqual([file.width, file.height]);
    return { ...info, at: (x, y, part = 0) => data[4 * (y * info.width + x) + part] };
  };
  /** The box around what is bright, or opaque, as shares of the picture: left, top, right, bottom. */
  const boxOf = async (file, part = 0) => {
    const { width, height, at } = await read(file);
    const box = [1, 1, 0, 0];
    for (let y = 0; y < height; y++)
      for (let x = 0; x < width; x++) {
        if (at(x, y, part) < 128) continue;
        box.splice(0, 2, Math.min(box[0], x / width), Math.min(box[1], y / height));
        box.splice(2, 2, Math.max(box[2], (x + 1) / width), Math.max(box[3], (y + 1) / height));
      }
    return box;
  };
  return { ...picture, preview: { ...picture.pictures[0], url: "preview.jpg" }, read, boxOf };
}

const near = (values, digits = 2) => values.map((value) => expect.closeTo(value, digits));
const store = (spec) => writeImage(join(scratch(), "a.zarr"), spec);
const within = (at, from, to) => at >= from && at < to;
const WINDOW = { start: 0, end: 1000 };

describe("frames and sides, gathered with the maximum", () => {
  test.each([
    { dtype: "uint16", shape: [2, 20, 21, 37], chunks: [2, 3, 8, 16] },
    { dtype: "int8", shape: [1, 3, 50, 1300], chunks: [1, 2, 23, 257] },
    { dtype: "int16", shape: [1, 2, 35, 700], chunks: [1, 1, 17, 233], maxEdge: 400 },
    { dtype: "float32", shape: [1, 3, 35, 700], chunks: [1, 2, 17, 233] },
    { dtype: "uint16", axes: "czxy", shape: [1, 5, 9, 20], chunks: [1, 2, 4, 16] },
    { dtype: "uint8", shape: [1, 1100, 3, 18], chunks: [1, 333, 3, 18] },
  ])("equal a plain reckoning: $dtype $shape", async ({ maxEdge, ...spec }) => {
    const offset = spec.dtype.startsWith("u") ? 0 : -120;
    const stored = (c, z, y, x) =>
      ((c * 31 + z * z * 17 + y * y * 7 + x * x * 13 + x * y * z) % 127) + offset;
    const folder = store({ ...spec, value: stored, metadata: { fill_value: 9 } });
    rmSync(join(folder, "0/0/1/0/0"));
    const [, deep, high, wide] = spec.chunks;
    const value = (c, z, y, x) =>
      within(z, deep, 2 * deep) && y < high && x < wide ? 9 : stored(c, z, y, x);
    const { levels, roles, channels, location } = await imageAt(folder);
    const plan = planProjection({
      ...{ group: "", level: levels[0], roles, method: "max", t: 0, z: 0, maxEdge },
      channels: [...channels.keys()],
      depth: { frames: true, sides: true },
    });
    const { planes, depth } = await Projector.on(await new StoreOpener().open(location)).project(plan);
    const { frames, frameBin, frameHeight, sideBin } = plan.depth;
    expect([frames.length, frames[0], frames.at(-1)]).toEqual([
      Math.min(16, spec.shape[1]),
      0,
      spec.shape[1] - 1,
    ]);
    const bin = (at, size) => Math.floor(at / size);
    for (const [found, placeOf] of [
      [planes, (_, y, x) => [bin(x, plan.bin[0]), bin(y, plan.bin[1])]],
      [depth.sides.xz, (z, _, x) => [bin(x, plan.bin[0]), bin(z, sideBin)]],
      [depth.sides.yz, (z, y) => [bin(y, plan.bin[1]), bin(z, sideBin)]],
      [
        depth.frames,
        (z, y, x) =>
          frames.includes(z) && [bin(x, frameBin[0]), frames.indexOf(z) * frameHeight + bin(y, frameBin[1])],
      ],
    ]) {
      const expected = found.map(({ data }) => Array(data.length).fill(Number.NEGATIVE_INFINITY));
      for (const [c, z, y, x] of indicesOf(spec.shape)) {
        const place = spec.axes ? placeOf(z, x, y) : placeOf(z, y, x);
        const at = place && place[1] * found[c].width + place[0];
        if (place) expected[c][at] = Math.max(expected[c][at], value(c, z, y, x));
      }
      expect(found.map(({ data }) => data.join())).toEqual(expected.map((data) => data.join()));
    }
  });
});

describe("a volume", () => {
  // The box lies across the middle of x, y and z, where slices are taken.
  const volume = (more = {}) =>
    store({
      shape: [10, 40, 80],
      chunks: [4, 16, 32],
      scale: [3, 1, 1],
      value: (z, y, x) => (within(z, 5, 7) && within(y, 8, 24) && within(x, 36, 60) ? 1000 : 0),
      ...more,
    });

  test.each(["max", "mean", "slice"])(
    "by %s has its object in the right frames and places",
    async (projection) => {
      const { extras, preview, read, boxOf } = await render(volume(), { projection });
      expect(extras.strip).toMatchObject({ axis: "z", positions: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] });
      const { at, height } = await read(extras.strip.sheet);
      expect(height).toBe(400);
      expect(extras.strip.positions.filter((frame) => at(40, 40 * frame + 10) > 128)).toEqual([5, 6]);
      const { xz, zy, method } = extras.sides;
      expect(method).toBe(projection);
      expect([xz.width, xz.height, zy.width, zy.height]).toEqual([preview.width, 192, 192, preview.height]);
      expect(await boxOf(xz)).toEqual(near([36 / 80, 0.5, 60 / 80, 0.7], 1.7));
      expect(await boxOf(zy)).toEqual(near([0.5, 8 / 40, 0.7, 24 / 40], 1.7));
    },
  );

  test("that is very thin or very deep has sides of a bounded size", async () => {
    expect((await render(volume({ scale: [0.001, 1, 1] }))).extras.sides.xz.height).toBe(10);
    expect((await render(volume({ scale: [1000, 1, 1] }))).extras.sides.zy.width).toBe(1024);
  });

  test("that is sampled has nothing that would not lie on its preview", async () => {
    const folder = volume();
    writeImage(join(folder, "labels/cells"), { shape: [40, 80] });
    const { rendering, extras } = await render(folder, { budget: 9 * 2 ** 14, projection: "max" });
    expect(rendering.sampled).toBeLessThan(1);
    expect(extras).toBeUndefined();
  });
});

test("a time-lapse has 16 frames of one contrast, without those still to come", async () => {
  const folder = store({
    axes: "tzyx",
    shape: [31, 2, 16, 64],
    chunks: [1, 2, 16, 64],
    value: (t, z, y, x) =>
      z === 1 && within(y, 4, 8) && within(x, 2 * t, 2 * t + 3) ? (t < 16 ? 500 : 1000) : 0,
  });
  rmSync(join(folder, "0/30"), { recursive: true });
  const { extras, read } = await render(folder);
  expect(extras.strip).toMatchObject({
    axis: "t",
    positions: Array.from({ length: 15 }, (_, frame) => 2 * frame),
  });
  const { at } = await read(extras.strip.sheet);
  const seen = extras.strip.positions.map((t, frame) => at(2 * t + 1, 16 * frame + 5));
  expect(seen).toEqual(near([...Array(8).fill(127.5), ...Array(7).fill(255)], -0.5));
});

test("the slider has the preview's own frame", async () => {
  const folder = store({
    axes: "tyx",
    shape: [100, 16, 16],
    value: (t, _, x) => (x < 8 ? 500 + t : 0),
    attributes: omero([{}], { defaultT: 37 }),
  });
  const { extras } = await render(folder);
  expect(extras.strip.positions).toContain(37);
  expect(extras.strip.positions).toEqual(extras.strip.positions.toSorted((a, b) => a - b));
});

describe("the channel sheet", () => {
  const grain = noise();
  const spec = (channels) => ({
    axes: "cyx",
    shape: [channels.length, 96, 512],
    value: (c, y, x) => grain(100, 5) + 800 * Math.exp(-((x - 200 - 30 * c) ** 2 + (y - 48) ** 2) / 600),
    attributes: omero(channels),
  });

  test("adds up to the preview, and holds inactive channels too", async () => {
    const folder = store(
      spec([
        { color: "FF8000" },
        { color: "0000FF", active: false, window: WINDOW },
        { color: "00FFFF", window: WINDOW, inverted: true },
      ]),
    );
    const { extras, rendering, preview, read } = await render(folder);
    const { sheet, layers } = extras.channels;
    expect(layers.map(({ index, color }) => [index, color])).toEqual([
      [0, "FF8000"],
      [1, "0000FF"],
      [2, "00FFFF"],
    ]);
    expect(rendering.channels).toEqual([layers[0], layers[2]]);
    const [grey, shown] = [await read(sheet), await read(preview)];
    let error = 0;
    for (const [y, x] of indicesOf([96, 512])) {
      const [first, last] = [grey.at(x, y), grey.at(x, y + 192)];
      for (const [part, sum] of [first, first / 2 + last, last].entries())
        error += Math.abs(Math.min(255, sum) - shown.at(x, y, part));
    }
    expect(error / (3 * 96 * 512)).toBeLessThan(2);
    expect(Math.abs(grey.at(230, 96 + 48) - 0.9 * 255)).toBeLessThan(6);
  });

  test("has at most 12 layers, and is left out for one channel or Zarrcade's contrast", async () => {
    const many = store({ axes: "cyx", shape: [20, 8, 8] });
    expect((await render(many)).extras.channels.layers).toHaveLength(12);
    expect((await render(many, { contrast: "stretch" })).extras).toBeUndefined();
    expect((await render(store({ shape: [8, 8] }))).extras).toBeUndefined();
  });
});

describe("outlines", () => {
  const placed = (scale, translation = scale.map(() => 0)) => ({
    datasets: [
      {
        path: "0",
        coordinateTransformations: [
          { type: "scale", scale },
          { type: "translation", translation },
        ],
      },
    ],
  });
  const box = (top, bottom, left, right) => (y, x) =>
    within(y, top, bottom) && within(x, left, right) ? 7 : 0;
  const image = () => store({ shape: [32, 64], scale: [0.5, 0.5], value: box(8, 16, 16, 40) });
  const OBJECT = [16 / 64, 8 / 32, 40 / 64, 16 / 32];

  test.each([
    ["of the same shape", { shape: [32, 64], scale: [0.5, 0.5], levels: 3, value: box(8, 16, 16, 40) }],
    ["with no scale", { shape: [32, 64], value: box(8, 16, 16, 40) }],
    ["that is coarser", { shape: [8, 16], scale: [2, 2], value: box(2, 4, 4, 10) }],
    ["of a part", { shape: [8, 20], multiscale: placed([1, 1], [2.25, 4.25]), value: box(2, 6, 4, 16) }],
    [
      "of a much wider field",
      {
        shape: [48, 9000],
        chunks: [7, 500],
        multiscale: placed([0.5, 0.5], [-5, -2490.5]),
        value: box(18, 26, 4997, 5021),
      },
    ],
    [
      "with other axes",
      { axes: "cxy", shape: [1, 64, 32], scale: [1, 0.5, 0.5], value: (_, x, y) => box(8, 16, 16, 40)(y, x) },
    ],
  ])("of a label %s lie on its object", async (_, spec) => {
    const folder = image();
    writeImage(join(folder, "labels/cells"), spec);
    const { extras, preview, boxOf, read } = await render(folder);
    const [{ name, file }] = extras.labels;
    expect(name).toBe("cells");
    expect(await boxOf(preview)).toEqual(OBJECT);
    expect(await boxOf(file, 3)).toEqual(OBJECT);
    const { at } = await read(file);
    expect([at(128, 96), at(128, 96, 3), at(130, 96, 3)]).toEqual([255, 255, 0]);
  });

  test("part touching objects, and follow the preview's plane and time point", async () => {
    const spec = { axes: "tzyx", shape: [3, 4, 16, 16] };
    const folder = store({ ...spec, attributes: omero([{}], { defaultT: 2, defaultZ: 1 }) });
    const value = (t, z, y, x) => (within(y, 4 * t, 4 * t + 4) && within(x, 4 * z, 4 * z + 4) ? 1 + z : 0);
    writeImage(join(folder, "labels/cells"), { ...spec, value });
    const slice = await render(folder, { projection: "slice" });
    expect(await slice.boxOf(slice.extras.labels[0].file, 3)).toEqual([0.25, 0.5, 0.5, 0.75]);
    const whole = await render(folder, { projection: "max" });
    const { at } = await whole.read(whole.extras.labels[0].file);
    expect([...Array(512).keys()].filter((x) => at(x, 320, 3))).toEqual([127, 128, 255, 256, 383, 384]);
  });

  test("follow SpatialData's transforms, and warn of one that is not understood", async () => {
    const root = join(scratch(), "a.zarr");
    const axes = [{ name: "y" }, { name: "x" }];
    const element = (path, spec, transform) =>
      writeImage(join(root, path), {
        ...spec,
        attributes: { spatialdata_attrs: {} },
        multiscale: {
          coordinateTransformations: [
            { ...transform, input: { name: "yx", axes }, output: { name: "global", axes } },
          ],
        },
      });
    for (const group of ["", "images", "labels"]) writeGroup(join(root, group), { spatialdata_attrs: {} });
    element("images/a", { shape: [32, 64], value: box(8, 16, 16, 40) }, { type: "scale", scale: [2, 2] });
    const steps = [
      { type: "scale", scale: [4, 4] },
      { type: "translation", translation: [8, 16] },
    ];
    element(
      "labels/crop",
      { shape: [8, 20], value: box(2, 6, 4, 16) },
      { type: "sequence", transformations: steps },
    );
    const affine = [
      [0, 2, 0],
      [-2, 0, 128],
    ];
    element("labels/turned", { shape: [64, 32], value: box(24, 48, 8, 16) }, { type: "affine", affine });
    const swap = [
      { type: "mapAxis", mapAxis: { x: "y", y: "x" } },
      { type: "scale", scale: [2, 4] },
    ];
    element(
      "labels/mapped",
      { shape: [32, 32], value: box(8, 20, 8, 16) },
      { type: "sequence", transformations: swap },
    );
    element("labels/warped", { shape: [32, 64] }, { type: "displacements" });
    const { extras, warnings, boxOf } = await render(root);
    expect(extras.labels.map(({ name }) => name)).toEqual(["crop", "mapped", "turned"]);
    for (const { file } of extras.labels) expect(await boxOf(file, 3)).toEqual(OBJECT);
    expect(warnings).toEqual([expect.stringMatching(/no outlines of the label image warped/)]);
  });
});

describe("a site", () => {
  function sited() {
    const root = scratch();
    const folder = writeImage(join(root, "data/a.zarr"), {
      shape: [2, 4, 16, 24],
      attributes: omero([{ label: "hush1" }, {}]),
    });
    const label = (value) => writeImage(join(folder, "labels/hush2"), { shape: [16, 24], value });
    label((_, x) => x >> 3);
    const site = join(root, "site");
    const run = (config = {}, more = {}) => {
      put(join(root, "config.json"), config);
      return build({
        sources: [join(root, "data")],
        output: site,
        workers: 1,
        config: join(root, "config.json"),
        ...more,
      });
    };
    const extras = () => Object.keys(filesOf(site)).filter((path) => path.startsWith("extras/"));
    return { site, run, extras, label, chunk: join(folder, "labels/hush2/0/0/0") };
  }

  test("renews its extras when a label changes or a file is lost, and drops those turned off", async () => {
    const { site, run, extras, label } = sited();
    await run();
    const first = extras();
    expect(first).toHaveLength(5);
    expect((await run()).rendered).toBe(0);
    rmSync(join(site, first[0]));
    await run({}, { workers: 2 });
    expect(extras()).toEqual(first);
    label((y) => y >> 2);
    expect((await run()).rendered).toBe(1);
    expect(first.filter((path) => !existsSync(join(site, path)))).toHaveLength(1);
    await run({ render: { labelOutlines: false, sideViews: false, slider: false, channelSwitches: false } });
    expect(extras()).toEqual([]);
  });

  test("has a setting for each extra", async () => {
    const folder = store({ shape: [2, 4, 16, 24] });
    writeImage(join(folder, "labels/cells"), { shape: [16, 24] });
    const made = {
      channelSwitches: "channels",
      labelOutlines: "labels",
      slider: "strip",
      sideViews: "sides",
    };
    for (const [key, extra] of Object.entries(made)) {
      const { extras } = await render(folder, { [key]: false });
      expect(Object.keys(extras)).toEqual(Object.values(made).filter((name) => name !== extra));
    }
  });

  test("warns of a label that cannot be read, tries it again, and keeps omitted names out", async () => {
    const { site, run, extras, label, chunk } = sited();
    const config = { data: { omitColumns: ["labels", "channel_names"] } };
    const leaks = () =>
      Object.entries(unpackedFiles(site)).filter(([path, text]) => /hush\d/.test(path + text));
    truncateSync(chunk, 10);
    const { failures, warnings } = await run();
    expect(failures).toEqual([]);
    expect(warnings.map(({ message }) => message)).toContainEqual(
      expect.stringMatching(/no outlines of the label image hush2.*truncated/),
    );
    expect(extras()).toHaveLength(4);
    label((_, x) => x >> 3);
    expect([(await run()).rendered, extras().length]).toEqual([1, 5]);
    await run(config);
    expect([extras().length, leaks()]).toEqual([4, []]);
    await run();
    expect([extras().length, leaks().length > 0]).toEqual([5, true]);
  });
});
