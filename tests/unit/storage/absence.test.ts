import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import type { ServerResponse } from "node:http";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { searchSources } from "../../../src/pipeline/discover/search.ts";
import { Exclusions } from "../../../src/pipeline/input/exclusions.ts";
import { nameSource } from "../../../src/pipeline/input/source.ts";
import { StoreOpener } from "../../../src/storage/location.ts";
import { serveFolder } from "../../support/loopback.ts";
import { needs } from "../../support/needs.ts";
import {
  bucketOf,
  closedAfterTest,
  contentsOf,
  isolateCloudSettings,
  pixelsOf,
  search,
  writeShards,
} from "../../support/remote.ts";
import { put, scratch, writeGroup, writeImage } from "../../support/stores.ts";

isolateCloudSettings();

const FAULTS: Record<string, (response: ServerResponse) => void> = {
  "a sign-in page": (response) => response.writeHead(302, { location: "/login" }).end(),
  "a refusal": (response) => response.writeHead(403).end(),
};

describe.each(Object.keys(FAULTS))("%s", (name) => {
  /** After `outage.from` is first asked for, that many `requests` meet the fault. */
  async function serve(root: string) {
    const outage = {
      from: /^$/ as Pick<RegExp, "test">,
      requests: Number.POSITIVE_INFINITY,
      met: 0,
      only: /^$/,
    };
    const { url } = await closedAfterTest(
      serveFolder(root, {
        intercept({ url = "" }, response) {
          if (url === "/login") {
            response
              .writeHead(200, { "content-type": "text/html" })
              .end("<!DOCTYPE html><title>Sign in</title>");
            return true;
          }
          if (!outage.only.test(url)) {
            if (outage.met >= outage.requests || !(outage.met > 0 || outage.from.test(url))) return false;
            outage.met++;
          }
          FAULTS[name](response);
          return true;
        },
      }),
    );
    return { url, outage };
  }

  test.each([
    ["chunks", "a.zarr", /0\/1\/0\/0$/],
    ["shards", "shards.zarr", /c\/1\/0$/],
    ["a zip", "a.zip", /a\.zip$/],
  ])("while %s are read fails the image", async (_, store, from) => {
    needs("zip");
    const root = scratch();
    writeImage(join(root, "data/a.zarr"), { axes: "cyx", chunks: [1, 16, 12] });
    writeShards(join(root, "data/shards.zarr"));
    execFileSync("zip", ["-qr", "a.zip", "a.zarr"], { cwd: join(root, "data") });
    const { url, outage } = await serve(root);
    const [image] = (await search(`${url}/data/${store}`)).images;
    outage.from = from;
    await expect(pixelsOf(image)).rejects.toThrow(/sends a web page|refused access|answered 403/);
  });

  test.each([
    ["one chunk", /0\/1\/0\/0$/, false],
    ["every chunk and made-up name, from a server that has answered 404", /\d$/, true],
  ])("in place of %s is no absence", async (_, keys, remembers) => {
    const root = scratch();
    writeImage(join(root, "data/a.zarr"), { axes: "cyx", chunks: [1, 16, 12] });
    const { url, outage } = await serve(root);
    const [image] = (await search(`${url}/data/a.zarr`)).images;
    if (!remembers) delete image.location.saysAbsent;
    outage.only = keys;
    await expect(pixelsOf(image)).rejects.toThrow(/web page in place of a\.zarr\/0|answered 403/);
  });

  test("after a shard's index was read is not called corruption", async () => {
    const root = scratch();
    writeShards(join(root, "data/a.zarr"));
    const { url, outage } = await serve(root);
    const [image] = (await search(`${url}/data/a.zarr`, { requests: 1 })).images;
    delete image.location.saysAbsent;
    let reads = 0;
    outage.from = { test: () => ++reads > 2 };
    await expect(pixelsOf(image)).rejects.toThrow("stopped answering");
  });

  test("that ends before the last chunk never leaves a blank one, however short it is", async () => {
    const root = scratch();
    const [{ pixels }] = await contentsOf(
      writeImage(join(root, "data/a.zarr"), { axes: "cyx", chunks: [1, 16, 12] }),
    );
    const { url, outage } = await serve(root);
    const outcomes = new Set<string>();
    const [image] = (await search(`${url}/data/a.zarr`, { requests: 1 })).images;
    // A server that has answered 404 would fail every time, with no guess to confirm.
    delete image.location.saysAbsent;
    for (let requests = 1; requests <= 12; requests++) {
      Object.assign(outage, { from: /0\/0\/0\/1$/, requests, met: 0 });
      const judge = (read: number[][]) =>
        String(read) === String(pixels) ? "right" : `wrong after ${requests}`;
      outcomes.add(await pixelsOf(image).then(judge, () => "fails"));
    }
    expect([...outcomes].sort()).toEqual(["fails", "right"]);
  });

  test.each([2, 3, Number.POSITIVE_INFINITY])(
    "for %d requests during discovery drops no label in silence",
    async (requests) => {
      const root = scratch();
      const store = writeImage(join(root, "data/a.zarr"));
      writeGroup(join(store, "labels"), { labels: ["cells"] });
      writeImage(join(store, "labels/cells"), { attributes: { "image-label": {} } });
      const { url, outage } = await serve(root);
      Object.assign(outage, { from: /labels\/\.zattrs$/, requests });
      const { failures, images } = await search(`${url}/data/a.zarr`, { requests: 1 });
      expect(outage.met).toBeGreaterThan(0);
      const said = [...failures.map(({ message }) => message), ...images.flatMap(({ warnings }) => warnings)];
      expect(said.join()).toMatch(/sends a web page|refused access|answered 403/);
    },
  );
});

test.each([2, 3] as const)(
  "a Zarr v%d store whose metadata is listed, but was refused, fails",
  async (format) => {
    const folder = scratch();
    writeImage(join(folder, "a.zarr"), { format });
    const s3 = await bucketOf(folder, {
      fault: ({ key }) => (/^a\.zarr\/[^/]+$/.test(key) ? 403 : undefined),
    });
    const { failures } = await search("s3://lab", { endpointUrl: s3.url });
    expect(failures).toMatchObject([{ path: "a.zarr", message: "The server refused access." }]);
  },
);

test("a guessed absence is confirmed past any cache", async () => {
  const root = scratch();
  writeImage(join(root, "data/a.zarr"));
  let isLoggedOut = false;
  const { url } = await closedAfterTest(
    serveFolder(root, {
      intercept({ url = "", headers }, response) {
        const isCached = url.endsWith(".zarray") && headers["cache-control"] !== "no-cache";
        if (!isLoggedOut || isCached) return false;
        response.writeHead(403).end();
        return true;
      },
    }),
  );
  const [image] = (await search(`${url}/data/a.zarr`)).images;
  delete image.location.saysAbsent;
  isLoggedOut = true;
  await expect(pixelsOf(image)).rejects.toThrow("stopped answering");
});

test("where missing keys get 403 though listing works, the listing says which chunks are absent", async () => {
  const folder = scratch();
  const store = writeImage(join(folder, "a.zarr"), { axes: "cyx", chunks: [1, 16, 12] });
  rmSync(join(store, "0/1/0/0"));
  let refused = /^$/;
  const s3 = await bucketOf(folder, {
    fault: ({ key }) => (refused.test(key) || !existsSync(join(folder, key)) ? 403 : undefined),
  });
  const [image] = (await search("s3://lab/a.zarr", { endpointUrl: s3.url })).images;
  expect(await pixelsOf(image)).toEqual((await contentsOf(store))[0].pixels);
  refused = /\d$/;
  await expect(pixelsOf(image)).rejects.toThrow("answered 403");
});

describe("on disk", () => {
  test("a share that vanishes before the pixels are read fails the image", async () => {
    const share = scratch();
    writeImage(join(share, "a.zarr"));
    const [image] = (await search(share)).images;
    rmSync(join(share, "a.zarr"), { recursive: true });
    await expect(pixelsOf(image)).rejects.toThrow("stopped answering");
  });

  test("a share that vanishes while it is searched is a failure", async () => {
    const share = join(scratch(), "share");
    writeImage(join(share, "deep/a.zarr"));
    const opener = new (class extends StoreOpener {
      override open(...[location]: Parameters<StoreOpener["open"]>) {
        if (location.key === "deep") {
          renameSync(share, `${share}-unmounted`);
          mkdirSync(share);
        }
        return super.open(location);
      }
    })();
    const sources = [nameSource(share, {})];
    const { failures } = await searchSources(sources, {}, opener, new Exclusions([], sources));
    expect(failures).toMatchObject([{ path: "share", message: expect.stringContaining("vanished") }]);
  });

  test.each(["0/1", "0/1/0/0"])(
    "%s is empty where it is missing, and fails as a broken link",
    async (key) => {
      needs("symbolic links");
      const store = writeImage(scratch(), { axes: "cyx", chunks: [1, 16, 24] });
      rmSync(join(store, key), { recursive: true });
      expect(new Set((await contentsOf(store))[0].pixels[1])).toEqual(new Set([0]));
      symlinkSync(join(scratch(), "unmounted"), join(store, key));
      await expect(contentsOf(store)).rejects.toThrow(`${key} is a symbolic link that leads nowhere`);
    },
  );

  test.each([
    ["0/1", "0/1", "0/1 is a file, where a folder of chunks should be"],
    ["0/1/0/0", "0/1/0/0/0", "0/1/0/0 is a folder, where a chunk should be"],
  ])("%s fails by name where it is of the wrong kind", async (key, file, message) => {
    const store = writeImage(scratch(), { axes: "cyx", chunks: [1, 16, 24] });
    rmSync(join(store, key), { recursive: true });
    put(join(store, file), "text");
    await expect(contentsOf(store)).rejects.toThrow(message);
  });

  test("a link that leads to itself is named as a circle", async () => {
    needs("symbolic links");
    const store = writeImage(scratch(), { axes: "cyx", chunks: [1, 16, 24] });
    rmSync(join(store, "0/1"), { recursive: true });
    symlinkSync("1", join(store, "0/1"));
    await expect(contentsOf(store)).rejects.toThrow("lead in a circle");
  });

  test("a link that breaks after an absence behind it is noticed", async () => {
    needs("symbolic links");
    const [source, disk] = [scratch(), join(scratch(), "disk")];
    mkdirSync(join(disk, "0"), { recursive: true });
    symlinkSync(disk, join(source, "link"));
    const store = await new StoreOpener().open({ source, key: "", access: {} });
    expect(await store.read("link/0/0")).toBeUndefined();
    rmSync(disk, { recursive: true });
    await expect(store.read("link/0/1")).rejects.toThrow("leads nowhere");
  });
});

test.each([65_536, 65_540])(
  "a Mac's zip of %d entries, whose count wraps round, is read to its end",
  async (count) => {
    needs("zip");
    const folder = scratch();
    put(join(folder, "00000"), "pixels");
    execFileSync("zip", ["-qX0", "one.zip", "00000"], { cwd: folder });
    // Every entry of the directory names the same bytes.
    const one = readFileSync(join(folder, "one.zip"));
    const [start, end] = [one.indexOf("PK\x01\x02"), one.indexOf("PK\x05\x06")];
    const directory = Buffer.alloc(count * (end - start), one.subarray(start, end));
    for (let n = 0; n < count; n++) directory.write(String(n).padStart(5, "0"), n * (end - start) + 46);
    const record = one.subarray(end);
    for (const at of [8, 10]) record.writeUInt16LE(count % 65_536, at);
    record.writeUInt32LE(directory.length, 12);
    put(join(folder, "mac.zip"), Buffer.concat([one.subarray(0, start), directory, record]));
    const zip = await new StoreOpener().open({ source: folder, key: "mac.zip", zipRoot: "", access: {} });
    expect((await zip.list(""))?.files.length).toBe(count);
    expect(String(Buffer.from((await zip.read(String(count - 1)))?.bytes ?? []))).toBe("pixels");
  },
);
