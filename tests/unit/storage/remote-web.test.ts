import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join, sep } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { StoreOpener } from "../../../src/storage/location.ts";
import { zarrium } from "../../support/cli.ts";
import { listen, serveFolder, type WebHabits } from "../../support/loopback.ts";
import { unpackedFiles } from "../../support/published.ts";
import { closedAfterTest, contentsOf, isolateCloudSettings, search } from "../../support/remote.ts";
import { put, scratch, writeGroup, writeImage, writePlate } from "../../support/stores.ts";

isolateCloudSettings();

function writeSpatialData(folder: string): void {
  writeGroup(folder, { spatialdata_attrs: { version: "0.1" } });
  writeGroup(join(folder, "images"));
  for (const name of ["dapi", "he"]) writeImage(join(folder, "images", name));
}

function consolidate(folder: string, name: string): void {
  const keys = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((path) => path.replaceAll(sep, "/"))
    .filter((key) => /\.z\w+$/.test(key));
  const entries = keys.map((key) => [key, JSON.parse(readFileSync(join(folder, key), "utf8"))]);
  put(join(folder, name), { zarr_consolidated_format: 1, metadata: Object.fromEntries(entries) });
}

/** One shard of two chunks, with its index at the end. */
function writeSharded(folder: string): void {
  const bytes = [{ name: "bytes", configuration: { endian: "little" } }];
  const configuration = { chunk_shape: [1, 4], codecs: bytes, index_codecs: bytes };
  const metadata = { codecs: [{ name: "sharding_indexed", configuration }] };
  writeImage(folder, { shape: [2, 4], dtype: "uint8", format: 3, metadata, value: null });
  const index = new Uint8Array(new BigUint64Array([4n, 4n, 0n, 4n]).buffer);
  put(join(folder, "0/c/0/0"), Uint8Array.of(5, 6, 7, 8, 1, 2, 3, 4, ...index));
}

describe.each<WebHabits>([{}, { ignoresRange: true, hasHomePage: true }])("a web server %o", (habits) => {
  test("gives what the folder does, for each kind of store", async () => {
    const root = scratch();
    const at = (key: string) => join(root, "data", key);
    writeImage(at("a #1+%.zarr"), { chunks: [1, 16, 12] });
    rmSync(at("a #1+%.zarr/0/0/0/0"));
    writeImage(at("labelled"));
    writeGroup(at("labelled/labels"), { labels: ["cells"] });
    writeImage(at("labelled/labels/cells"), { attributes: { "image-label": {} } });
    writePlate(at("plate"), ["A/1", "B/3"], 2, { format: 3 });
    writeGroup(at("series"), { "bioformats2raw.layout": 3 });
    for (const series of ["0", "1"]) writeImage(at(`series/${series}`));
    for (const name of [".zmetadata", "zmetadata"]) {
      writeSpatialData(at(`spatial${name}`));
      consolidate(at(`spatial${name}`), name);
    }
    writeSharded(at("sharded"));
    const { url } = await closedAfterTest(serveFolder(root, habits));
    for (const name of readdirSync(at("")))
      expect(await contentsOf(`${url}/data/${encodeURIComponent(name)}`)).toEqual(await contentsOf(at(name)));
    expect((await contentsOf(`${url}/data/sharded/`))[0].pixels).toEqual([[1, 2, 3, 4, 5, 6, 7, 8]]);
  });

  test("says so where only a listing would find the images", async () => {
    const root = scratch();
    writeSpatialData(join(root, "data/spatial"));
    const { url } = await closedAfterTest(serveFolder(root, habits));
    for (const path of ["data", "data/spatial"]) {
      const { failures } = await search(`${url}/${path}`);
      const cause = habits.hasHomePage && path === "data" ? "sends a web page" : "does not list its folders";
      expect(failures).toMatchObject([{ message: expect.stringContaining(cause) }]);
      expect(failures[0].hint).toContain("Give the URL of");
    }
  });
});

test("a store may be a server's root, and the server may refuse dot files", async () => {
  const root = writeImage(scratch(), { format: 3 });
  const { url } = await closedAfterTest(serveFolder(root, { hidesDotFiles: true }));
  expect((await contentsOf(url))[0].pixels).toEqual((await contentsOf(root))[0].pixels);
});

test("a token in the URL is sent with each request, and never published", async () => {
  const [root, site] = [scratch(), join(scratch(), "site")];
  writeImage(join(root, "data/a.zarr"));
  const { url, asked } = await closedAfterTest(serveFolder(root));
  const { code, stderr } = await zarrium([
    "build",
    `${url}/data/a.zarr?sig=s3cr3t`,
    "-o",
    site,
    "--workers",
    "1",
  ]);
  expect(code).toBe(0);
  expect(asked.filter((line) => !line.includes("?sig=s3cr3t"))).toEqual([]);
  expect(stderr + Object.values(unpackedFiles(site)).join()).not.toContain("s3cr3t");
});

test("a file that is stored gzipped gives its own bytes, whole or in part", async () => {
  const packed = gzipSync("0123456789");
  const { url } = await closedAfterTest(
    listen(({ headers }, response) => {
      response.setHeader("content-encoding", "gzip");
      if (!headers.range) return void response.end(packed);
      response.writeHead(206, { "content-range": `bytes 2-4/${packed.length}` }).end(packed.subarray(2, 5));
    }),
  );
  const store = await new StoreOpener().open({ source: `${url}/data`, key: "", access: {} });
  const part = await store.read("file", { offset: 2, length: 3 });
  expect(Buffer.from(part?.bytes ?? []).toString()).toBe("234");
});

test("a circle of redirects is named", async () => {
  const { url } = await closedAfterTest(
    listen((request, response) => response.writeHead(302, { location: request.url }).end()),
  );
  expect((await search(`${url}/a.zarr`)).failures[0].message).toContain("redirects in a circle");
});

test("whole files are asked for with no Range, and one past its limit is refused unread", async () => {
  const ranges: unknown[] = [];
  const server = await closedAfterTest(
    listen((request, response) => {
      ranges.push(request.headers.range);
      response.writeHead(200, { "content-length": 2 ** 30 }).write("{");
    }),
  );
  const { failures } = await search(`${server.url}/a.zarr`);
  expect(failures).toMatchObject([{ message: expect.stringContaining("is longer than 256 MiB") }]);
  expect(new Set(ranges)).toEqual(new Set([undefined]));
});
