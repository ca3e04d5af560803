import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { type DiscoverOptions, discover, type Image, project } from "../../src/index.ts";
import { corpusRoot, hasShared } from "./shared.ts";

interface Expected {
  store: string;
  group: string;
  axes: string;
  shape: number[];
  dtype: string;
  levels: number;
  ngff: string | null;
  zarr_format: number;
  channel_names: string[] | null;
  labels: string[];
  channel_max?: number[] | null;
  mip_sum?: number[] | null;
  field_images?: Omit<Expected, "store">[];
}

const entries: Expected[] = hasShared
  ? JSON.parse(readFileSync(join(corpusRoot, "expected.json"), "utf8"))
  : [];
const expectedImages = entries.flatMap(
  (entry) => entry.field_images?.map((field) => ({ ...field, store: entry.store })) ?? [entry],
);

/** Checks `discover` and `project` against the corpus's known values, wherever it is kept. */
export function testCorpusAt(place: () => [source: string, options: DiscoverOptions]): void {
  const found = new Map<string, Image>();
  beforeAll(async () => {
    for await (const image of discover(...place())) found.set(image.path + image.groupPath, image);
  });

  test("holds the listed images and no other", () => {
    expect(entries).toHaveLength(61);
    expect([...found.keys()].sort()).toEqual(
      expectedImages.map(({ store, group }) => `${store}/${group}`).sort(),
    );
  });

  test.each(expectedImages)("$store $group", async (expected) => {
    const image = found.get(`${expected.store}/${expected.group}`) as Image;
    expect(image.axes.map(({ name }) => name).join("")).toBe(expected.axes);
    expect(image).toMatchObject({
      shape: expected.shape,
      dtype: expected.dtype,
      zarrFormat: expected.zarr_format,
    });
    expect(image.ngffVersion ?? null).toBe(expected.ngff);
    expect(image.levels).toHaveLength(expected.levels);
    if (expected.channel_names)
      expect(image.channels.map(({ name }) => name)).toEqual(expected.channel_names);
    // The list leaves out the labels that SpatialData keeps beside an image.
    const siblings = image.container === "spatialdata" ? ["blobs_labels", "blobs_multiscale_labels"] : [];
    expect(image.labels).toEqual([...expected.labels, ...siblings]);
    if (!expected.mip_sum) return;

    const planes = await project(image, { method: "max", level: 0, t: 0 });
    const values = planes.map(({ data }) => Float64Array.from(data));
    expect(values.map((plane) => plane.reduce((a, b) => Math.max(a, b)))).toEqual(expected.channel_max);
    for (const [channel, sum] of expected.mip_sum.entries()) {
      const error = Math.abs(values[channel].reduce((a, b) => a + b) - sum);
      expect(error).toBeLessThanOrEqual(image.dtype.startsWith("float") ? 1e-9 * Math.abs(sum) : 0);
    }
  });
}
