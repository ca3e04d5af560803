import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import { join } from "node:path";
import { deflateRawSync } from "node:zlib";
import { afterEach, describe, expect, test, vi } from "vitest";
import { ImageReader } from "../../../src/explore/reader/image-reader.ts";
import type { Region } from "../../../src/explore/reader/requests.ts";
import { inflateAsStream } from "../../../src/storage/zip/inflate-entry.ts";
import { serveFolder, type WebHabits } from "../../support/loopback.ts";
import { needs } from "../../support/needs.ts";
import { onlyImage } from "../../support/reading.ts";
import { closedAfterTest, writeShards } from "../../support/remote.ts";
import {
  type ImageSpec,
  put,
  ramp,
  scratch,
  writeGroup,
  writeImage,
  writePlate,
} from "../../support/stores.ts";

const START = { z: 0, t: 0 };
const TILED = { axes: "cyx", shape: [2, 16, 24], chunks: [1, 8, 8] };
const CHUNK = /\/0(\/\d){3}$/;

afterEach(() => vi.unstubAllGlobals());

const part = (x: number, y: number, width: number, height: number, step = 1): Region => ({
  level: 0,
  x,
  y,
  width,
  height,
  step,
});

async function valuesOf(reader: ImageReader, region: Region, signal?: AbortSignal): Promise<number[]> {
  return [...(await reader.read(region, [0], START, signal))[0].data];
}

/** `habits` may be changed while the server runs. */
async function served(folder: string, habits: WebHabits = {}, cacheBytes = 1 << 20) {
  const { url, asked } = await closedAfterTest(serveFolder(folder, habits));
  const image = await onlyImage(folder);
  const open = (): Promise<ImageReader> => ImageReader.open({ url, groupPath: "/" }, image, cacheBytes);
  return { open, url, asked, chunksAsked: () => asked.filter((line) => CHUNK.test(line)).length };
}

const tiled = (spec: ImageSpec = {}): string => writeImage(scratch(), { ...TILED, ...spec });

/** Answers the matching paths in the server's place. */
function answering(paths: RegExp, answer: (response: ServerResponse) => unknown): WebHabits["intercept"] {
  return ({ url = "" }: IncomingMessage, response: ServerResponse) => {
    if (paths.test(url)) answer(response);
    return paths.test(url);
  };
}

describe("a region", () => {
  test.each([1, 3, 11])("is sampled at a step of %i, whatever the order of the axes", async (step) => {
    const spec = { axes: "txzyc", shape: [3, 24, 4, 16, 3], chunks: [2, 5, 3, 7, 2] };
    const reader = await (await served(tiled(spec))).open();
    const planes = await reader.read(part(2, 1, 22, 14, step), [2, 0, 1], { z: 3, t: 1 });
    const [width, height] = [Math.ceil(22 / step), Math.ceil(14 / step)];
    const plane = (c: number) =>
      Uint16Array.from({ length: width * height }, (_, at) =>
        ramp(1, 2 + (at % width) * step, 3, 1 + Math.floor(at / width) * step, c),
      );
    expect(planes).toEqual([2, 0, 1].map((c) => ({ data: plane(c), width, height })));
  });

  test("outside the level is refused", async () => {
    const reader = await (await served(tiled())).open();
    await expect(valuesOf(reader, part(20, 0, 8, 1))).rejects.toThrow(/does not hold/);
    await expect(reader.read(part(0, 0, 1, 1), [2], START)).rejects.toThrow(/does not hold/);
  });

  test.each<WebHabits>([{}, { ignoresRange: true }, { suffixes: "refused" }, { suffixes: "misread" }])(
    "of shards is read from a host with the habits %o",
    async (habits) => {
      const reader = await (await served(writeShards(scratch(), 100), habits)).open();
      expect(await valuesOf(reader, part(0, 0, 2, 4))).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    },
  );

  test("on another origin needs no preflight, no HEAD and no Content-Range", async () => {
    const { open } = await served(writeShards(scratch(), 100));
    const { fetch } = globalThis;
    vi.stubGlobal("location", new URL("http://gallery.invalid"));
    vi.stubGlobal("fetch", async (url: URL, init: RequestInit) => {
      const isSimple = [...new Headers(init.headers)].every((header) =>
        /^range,bytes=\d+-\d+$/.test(header.join()),
      );
      if (!isSimple || init.method !== "GET") throw new TypeError("Failed to fetch");
      const { body, status, headers } = await fetch(url, init);
      return new Response(body, {
        status,
        headers: [...headers].filter(([name]) => name !== "content-range"),
      });
    });
    expect(await valuesOf(await open(), part(0, 0, 2, 4))).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  });
});

describe("requests", () => {
  test("are shared, and the cache is bounded", async () => {
    // Room for two chunks.
    const { open, chunksAsked } = await served(tiled(), {}, 800);
    const reader = await open();
    await Promise.all([0, 1, 2].map((x) => valuesOf(reader, part(x, 0, 1, 1))));
    expect(chunksAsked()).toBe(1);
    for (const x of [8, 0]) await valuesOf(reader, part(x, 0, 1, 1));
    expect(chunksAsked()).toBe(2);
    for (const x of [16, 8]) await valuesOf(reader, part(x, 0, 1, 1));
    expect(chunksAsked()).toBe(4);
  });

  test("for chunks larger than the cache are not made again for each tile", async () => {
    const { open, chunksAsked } = await served(tiled({ chunks: [1, 16, 24] }), {}, 10);
    const reader = await open();
    for (const x of [0, 8, 16]) await reader.read(part(x, 0, 8, 8), [0, 1], START);
    expect(chunksAsked()).toBe(2);
  });

  test("are 12 at most, and end with the last read that wants them", async () => {
    const held = new Set<ServerResponse>();
    const hold = (response: ServerResponse) => held.add(response.on("close", () => held.delete(response)));
    const habits: WebHabits = { intercept: answering(CHUNK, hold) };
    const { open, chunksAsked } = await served(tiled({ chunks: [1, 2, 3] }), habits);
    const reader = await open();
    const reads = [part(0, 0, 24, 8), part(0, 0, 1, 1), part(0, 8, 24, 8)].map((region) => {
      const controller = new AbortController();
      const result = valuesOf(reader, region, controller.signal).catch((error: Error) => error.name);
      return () => {
        controller.abort();
        return result;
      };
    });
    await expect.poll(() => held.size).toBe(12);
    for (const abort of [reads[2], reads[0]]) expect(await abort()).toBe("AbortError");
    await expect.poll(() => held.size).toBe(1);
    expect(await reads[1]()).toBe("AbortError");
    await expect.poll(() => held.size).toBe(0);
    expect(chunksAsked()).toBe(12);
    habits.intercept = undefined;
    expect(await valuesOf(reader, part(0, 0, 2, 1))).toEqual([1, 2]);
  });

  test("carry the URL's query", async () => {
    const { url, asked } = await served(tiled());
    await valuesOf(
      await ImageReader.open({ url: `${url}/?sig=1`, groupPath: "/" }, undefined, 1e6),
      part(0, 0, 1, 1),
    );
    expect(asked.filter((line) => !line.endsWith("?sig=1"))).toEqual([]);
  });
});

describe("a chunk that does not come", () => {
  const status = (code: number) => (response: ServerResponse) => response.writeHead(code).end();
  const page = (response: ServerResponse) =>
    response.writeHead(200, { "content-type": "text/html" }).end("<!DOCTYPE html><title>Sign in</title>");
  const redirect = (response: ServerResponse) =>
    response.req.url === "/login" ? page(response) : response.writeHead(302, { location: "/login" }).end();

  test.each<[string, WebHabits]>([
    ["404", {}],
    ["its home page", { hasHomePage: true }],
    ["404, and 403 for dot files", { hidesDotFiles: true }],
    ["403", { intercept: answering(/\/0\/0\/0\/0/, status(403)) }],
  ])("is the fill value where the host gives %s for missing files", async (_, habits) => {
    const folder = tiled({ metadata: { fill_value: 7 } });
    rmSync(join(folder, "0/0/0/0"));
    expect(await valuesOf(await (await served(folder, habits)).open(), part(7, 0, 2, 1))).toEqual([7, 9]);
  });

  describe.each([
    ["chunks", () => tiled({ value: (_, y, x) => y * 2 + x + 1 }), CHUNK],
    ["shards", () => writeShards(scratch()), /\/c\/\d\/\d$/],
  ])("of %s", (_, write, chunks) => {
    test.each<[string, RegExp, (response: ServerResponse) => unknown, RegExp]>([
      ["a sign-in page", /./, page, /web page.*sign in/],
      ["a redirect to one", /./, redirect, /web page.*sign in/],
      ["401", /./, status(401), /login \(401\)/],
      ["403 for everything", /./, status(403), /refuses access/],
      ["403 for that file alone", chunks, status(403), /refuses access/],
      ["404 for everything", /./, status(404), /stopped answering/],
      ["503", chunks, status(503), /answered 503/],
      ["a dropped connection", chunks, (response) => response.destroy(), /Cannot read from 127/],
    ])("fails the read on %s, and only while that lasts", async (_, paths, answer, sentence) => {
      const habits: WebHabits = {};
      const { open } = await served(write(), habits);
      const reader = await open();
      habits.intercept = answering(paths, answer);
      await expect(valuesOf(reader, part(0, 0, 2, 1))).rejects.toThrow(sentence);
      if (paths !== chunks) await expect(open()).rejects.toThrow(/sign in|404/i);
      habits.intercept = undefined;
      expect(await valuesOf(reader, part(0, 0, 2, 1))).toEqual([1, 2]);
    });
  });

  test("is asked for again after a passing fault", async () => {
    let faults = 2;
    const intercept: WebHabits["intercept"] = ({ url = "" }, response) =>
      CHUNK.test(url) && faults-- > 0 && !!status(502)(response);
    expect(await valuesOf(await (await served(tiled(), { intercept })).open(), part(0, 0, 1, 1))).toEqual([
      1,
    ]);
  });

  test("whole is refused", async () => {
    const folder = tiled();
    put(join(folder, "0/0/0/0"), "short");
    await expect(valuesOf(await (await served(folder)).open(), part(0, 0, 1, 1))).rejects.toThrow(/corrupt/);
  });
});

describe("with no build", () => {
  async function opened(folder: string, name = "", habits: WebHabits = {}): Promise<ImageReader> {
    const { url } = await closedAfterTest(serveFolder(folder, habits));
    return ImageReader.open({ url: `${url}/${name}`, groupPath: "/" }, undefined, 1e6);
  }

  test("a plate, a well and a series open their first image", async () => {
    const plate = writePlate(scratch(), ["A/1", "B/2"], 2);
    rmSync(join(plate, "A"), { recursive: true });
    expect((await opened(plate)).image.groupPath).toBe("/B/2/0");
    expect((await opened(plate, "B/2")).image.groupPath).toBe("/0");
    const series = scratch();
    writeGroup(series, { "bioformats2raw.layout": 3 });
    writeImage(join(series, "0"));
    expect((await opened(series)).image).toMatchObject({ groupPath: "/0", container: "bioformats2raw" });
    await expect(opened(scratch())).rejects.toThrow(/no OME-Zarr image/);
  });

  test.each([
    ["-0", false],
    ["-9", false],
    ["-9", true],
  ])("a zip opens its root (%s, no Range: %s)", async (flag, ignoresRange) => {
    needs("zip");
    const [content, root] = [scratch(), scratch()];
    writeShards(join(content, "a b.zarr"), 100);
    execFileSync("zip", ["-qr", flag, join(root, "a.zip"), "."], { cwd: content });
    const reader = await opened(root, "a.zip?sig=1", { ignoresRange });
    expect(reader.image.zipRoot).toBe("a b.zarr");
    expect(await valuesOf(reader, part(0, 0, 2, 4))).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  });
});

test("a browser's way to inflate a zip's entry is bounded", async () => {
  const bytes = Uint8Array.from({ length: 100_000 }, (_, at) => at % 7);
  expect(await inflateAsStream(deflateRawSync(bytes), bytes.length)).toEqual(bytes);
  await expect(inflateAsStream(deflateRawSync(bytes), 10)).rejects.toThrow(/holds more/);
});

describe("labels", () => {
  function labelled(label: ImageSpec): string {
    const folder = tiled();
    writeGroup(join(folder, "labels"), { labels: ["cells"] });
    writeImage(join(folder, "labels/cells"), { value: (y, x) => 100 * y + x + 1, ...label });
    return folder;
  }
  const idsOf = async (folder: string, across: number, x = 0): Promise<number[]> => {
    const lattice = { x, y: 4, width: 4, height: 1, across, down: across };
    return [...(await (await (await served(folder)).open()).labelIds("cells", lattice, START))];
  };

  test("are placed by their scale, and are 0 outside", async () => {
    expect(await idsOf(labelled({ shape: [4, 4], chunks: [3, 3], scale: [2, 2] }), 1, 5)).toEqual([
      203, 204, 204, 0,
    ]);
  });

  test("come from the level that suits the cells, or the largest where that one is unwritten", async () => {
    const folder = labelled({ shape: [16, 24], levels: 2 });
    expect(await idsOf(folder, 2)).toEqual([401, 403, 405, 407]);
    rmSync(join(folder, "labels/cells/1/0"), { recursive: true });
    expect(await idsOf(folder, 2)).toEqual([502, 504, 506, 508]);
  });

  test("are refused past 200 MB", async () => {
    const folder = labelled({ shape: [6000, 24_000], chunks: [6000, 6000], value: null });
    await expect(idsOf(folder, 6000)).rejects.toThrow(/200 MB/);
  });
});
