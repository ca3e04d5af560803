import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { build } from "../../../src/index.ts";
import { type ListFiles, listedStamps } from "../../../src/storage/bucket/listed-stamps.ts";
import { bucketOf, isolateCloudSettings } from "../../support/remote.ts";
import type { S3Rules } from "../../support/s3.ts";
import { scratch, writeImage } from "../../support/stores.ts";

isolateCloudSettings();

const CHUNKS = 12 * 4 * 4;
const chunk = (place: string): string => `a b+ü.zarr/0/${place}`;

async function builtFromBucket(rules?: S3Rules) {
  const [stores, output] = [scratch(), scratch()];
  writeImage(join(stores, "a b+ü.zarr"), { shape: [12, 16, 16], chunks: [1, 4, 4] });
  const s3 = await bucketOf(stores, rules);
  s3.remove("lab", chunk("5/1/1"));
  const rebuild = async () => {
    s3.log.length = 0;
    const { rendered, failures } = await build({ sources: ["s3://lab"], endpointUrl: s3.url, output });
    expect(failures).toEqual([]);
    return { rendered, heads: s3.log.filter(({ method }) => method === "HEAD").length };
  };
  expect((await rebuild()).rendered).toBe(1);
  return { s3, rebuild };
}

describe("a rebuild from a bucket", () => {
  test("takes a tenth of the requests that a HEAD for each chunk does, with a cache made of HEADs", async () => {
    const { s3, rebuild } = await builtFromBucket({ listedEtag: () => "" });
    const { rendered, heads } = await rebuild();
    expect(rendered).toBe(0);
    expect(heads).toBeGreaterThanOrEqual(CHUNKS);
    const before = s3.log.length;
    s3.rules.listedEtag = undefined;
    expect((await rebuild()).rendered).toBe(0);
    expect(s3.log.length).toBeLessThanOrEqual(before / 10);
  });

  test("notices a changed, an added and a removed chunk, on any page of a listing", async () => {
    const { s3, rebuild } = await builtFromBucket({ pageSize: 50 });
    const changes = [
      () => s3.put("lab", chunk("9/3/3"), Buffer.alloc(32, 7)),
      () => s3.put("lab", chunk("5/1/1"), Buffer.alloc(32, 7)),
      () => s3.remove("lab", chunk("0/0/0")),
    ];
    for (const change of changes) {
      change();
      expect((await rebuild()).rendered).toBe(1);
      const again = await rebuild();
      expect(again.rendered).toBe(0);
      expect(again.heads).toBeLessThan(CHUNKS / 10);
    }
  });

  test("takes listed ETags that lack their quotes", async () => {
    const { rebuild } = await builtFromBucket({ listedEtag: (md5) => md5 });
    const { rendered, heads } = await rebuild();
    expect([rendered, heads < CHUNKS / 10]).toEqual([0, true]);
  });

  test("asks for each chunk where the listed ETags are not those of the headers", async () => {
    const { s3, rebuild } = await builtFromBucket({ listedEtag: () => "other" });
    expect((await rebuild()).rendered).toBe(0);
    s3.put("lab", chunk("9/3/3"), Buffer.alloc(32, 7));
    expect((await rebuild()).rendered).toBe(1);
  });
});

describe("stamps from listings", () => {
  const keysOf = (numbers: number[]): string[] => numbers.map((at) => `level/${at % 7}/${at}`);

  test("are never wrong, whatever the size of a page, and whether or not the server starts where it is told", () => {
    const keys = fc.uniqueArray(fc.nat(400), { maxLength: 300, size: "max" }).map(keysOf);
    return fc.assert(
      fc.asyncProperty(
        keys,
        keys,
        fc.integer({ min: 1, max: 300 }),
        fc.boolean(),
        async (stored, asked, size, skips) => {
          const list: ListFiles = async (prefix, after, count) => {
            const rest = stored.filter((key) => key.startsWith(prefix) && (!skips || key > after)).sort();
            const page = rest.slice(0, Math.min(size, count));
            return {
              etags: new Map(page.map((key) => [key, `"${key}"`])),
              isLast: page.length === rest.length,
            };
          };
          for (const [key, stamp] of await listedStamps(asked, list))
            expect(stamp).toBe(stored.includes(key) ? `"${key}"` : "");
        },
      ),
    );
  });

  test.each([
    ["out of order", ["level/6/6", "level/0/0"], false],
    ["of another folder", ["other/0"], true],
  ])("are not taken from a page that is %s", async (_, listed, isLast) => {
    const page = { etags: new Map(listed.map((key) => [key, '"1"'])), isLast };
    expect((await listedStamps(keysOf([...Array(40).keys()]), async () => page)).size).toBe(0);
  });
});
