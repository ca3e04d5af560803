import { mkdir, mkdtemp, rm, symlink, writeFile } from "node:fs/promises";
import { type IncomingHttpHeaders, request } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { type RunningServer, type ServeOptions, serve } from "../../../src/server/serve.ts";
import { has, needs } from "../../support/needs.ts";

const NEUROGLANCER = "https://neuroglancer-demo.appspot.com";
const ODD_NAME = "50% #1 a+b?é&[x] %2F.zarr";
const FILES: Record<string, string> = {
  "site/index.html": "home",
  "site/404.html": "lost",
  "site/images/a.html": "detail",
  "site/data/table.csv": "path",
  "site/.zarrium/cache.json": "private",
  "site/.zarrium/result.zip": "private",
  "site/config.json": JSON.stringify({
    viewers: [
      { name: "Viewer", urlTemplate: 'https://viewer.example:8443/#!{"source":"{URL}"}' },
      { name: "Viewer", urlTemplate: "https://off.example/?u={URL}", enabled: false },
      { name: "Viewer", urlTemplate: "fiji://open/url?p={ENCODED_URL}" },
      { name: "no template" },
      "Neuroglancer",
      { name: "Avivator", baseUrl: "https://own.example/viv/" },
    ],
  }),
  "stores/v2.zarr/.zattrs": "{}",
  "stores/v2.zarr/0/0/0": "0123456789",
  "stores/v2.zarr/.git/config": "private",
  "stores/batch/v3/zarr.json": "{}",
  "stores/batch/v3/0/c/0": "v3",
  [`stores/${ODD_NAME}/.zgroup`]: "odd",
  "stores/packed.ozx": "zip",
  "stores/.backup/all.zip": "private",
  "stores/notes.txt": "private",
  "elsewhere/one.zarr/.zgroup": "one",
  "elsewhere/two.zip": "two",
  "private.txt": "private",
};

let root: string;
let server: RunningServer;

function start(options: Partial<ServeOptions> = {}): Promise<RunningServer> {
  return serve({ site: join(root, "site"), host: "127.0.0.1", port: 0, ...options });
}

interface Reply {
  status: number | undefined;
  headers: IncomingHttpHeaders;
  body: string;
}

/** Unlike `fetch`, this sends the path and `Host` as they are written. */
function ask(
  path: string,
  headers: Record<string, string> = {},
  method = "GET",
  to = server,
): Promise<Reply> {
  return new Promise((resolve, reject) => {
    request(to.url, { path, headers, method }, async (response) =>
      resolve({ status: response.statusCode, headers: response.headers, body: await text(response) }),
    )
      .on("error", reject)
      .end();
  });
}

beforeAll(async () => {
  root = await mkdtemp(join(tmpdir(), "zarrium-serve-"));
  for (const [path, content] of Object.entries(FILES)) {
    await mkdir(dirname(join(root, path)), { recursive: true });
    await writeFile(join(root, path), content);
  }
  if (has("symbolic links")) {
    await symlink(join(root, "elsewhere/one.zarr"), join(root, "stores/linked.zarr"));
    await symlink(join(root, "private.txt"), join(root, "stores/v2.zarr/link"));
    await symlink(join(root, "private.txt"), join(root, "stores/link.zip"));
    await symlink(join(root, "private.txt"), join(root, "site/link.txt"));
    await symlink(join(root, "site/.zarrium"), join(root, "site/cache"));
  }
  server = await start({
    data: [
      { prefix: "", path: join(root, "stores") },
      { prefix: "lab/one.zarr", path: join(root, "elsewhere/one.zarr") },
      { prefix: "two.zip", path: join(root, "elsewhere/two.zip") },
      { prefix: "all", path: root },
    ],
  });
});

afterAll(async () => {
  await server.close();
  await rm(root, { recursive: true });
});

describe("files", () => {
  test.each([
    ["/", "home"],
    ["/?search=a/b", "home"],
    ["/images/a.html", "detail"],
    ["/data/table.csv", "path"],
    ["/data/v2.zarr/.zattrs", "{}"],
    ["/data/v2.zarr//0/0/0", "0123456789"],
    ["/data/batch/v3/0/c/0", "v3"],
    [`/data/${encodeURIComponent(ODD_NAME)}/.zgroup`, "odd"],
    ["/data/packed.ozx", "zip"],
    ["/data/linked.zarr/.zgroup", "one"],
    ["/data/lab/one.zarr/.zgroup", "one"],
    ["/data/two.zip", "two"],
  ])("serves %s", async (path, body) => {
    if (path.includes("linked")) needs("symbolic links");
    expect(await ask(path)).toMatchObject({ status: 200, body });
  });

  test.each([
    ["/.zarrium/cache.json", 404],
    ["/%2Ezarrium/cache.json", 404],
    ["/cache/cache.json", 404],
    ["/link.txt", 404],
    ["/data/all/site/.zarrium/result.zip", 404],
    ["/data/notes.txt", 404],
    ["/data/link.zip", 404],
    ["/data/v2.zarr/link", 404],
    ["/data/v2.zarr/.git/config", 404],
    ["/data/v2.zarr/", 404],
    ["/../private.txt", 400],
    ["/data/v2.zarr/%2e%2e/notes.txt", 400],
    ["/data/v2.zarr/..%2Fnotes.txt", 400],
    ["/%00", 400],
    ["/%zz", 400],
  ])("refuses %s", async (path, status) => {
    const reply = await ask(path);
    expect(reply.status).toBe(status);
    expect(reply.body).not.toContain("private");
  });

  test("a missing page gets 404.html, and a missing chunk only the status", async () => {
    expect(await ask("/images/b.html")).toMatchObject({ status: 404, body: "lost" });
    for (const path of ["/data/v2.zarr/0/0/1", "/data/v2.zarr/0/0/0/below-a-file"]) {
      expect(await ask(path)).toMatchObject({ status: 404, body: "Not Found\n" });
    }
  });

  test.each([
    ["bytes=2-4", 206, "bytes 2-4/10", "234"],
    ["bytes=7-", 206, "bytes 7-9/10", "789"],
    ["bytes=-2", 206, "bytes 8-9/10", "89"],
    ["bytes=-65557", 206, "bytes 0-9/10", "0123456789"],
    ["bytes=10-", 416, "bytes */10", "Range Not Satisfiable\n"],
  ])("answers Range: %s", async (range, status, contentRange, body) => {
    expect(await ask("/data/v2.zarr/0/0/0", { range, origin: NEUROGLANCER })).toMatchObject({
      status,
      body,
      headers: {
        "content-range": contentRange,
        "access-control-expose-headers": expect.stringContaining("Content-Range"),
      },
    });
  });

  test("answers HEAD, and no method that writes", async () => {
    const head = await ask("/data/v2.zarr/0/0/0", {}, "HEAD");
    expect(head).toMatchObject({ status: 200, body: "", headers: { "content-length": "10" } });
    expect((await ask("/index.html", {}, "PUT")).status).toBe(405);
  });
});

describe("access", () => {
  const granted = async (origin: string, to = server): Promise<string | undefined> =>
    (await ask("/data/absent", { origin }, "GET", to)).headers["access-control-allow-origin"];

  test.each([
    ["localhost:9000", 200],
    ["[::1]:8080", 200],
    ["127.0.0.1", 200],
    ["other.example", 403],
    ["localhost.other.example:8080", 403],
  ])("Host: %s gets %i", async (host, status) => {
    expect((await ask("/", { host })).status).toBe(status);
  });

  test("by default only the site's viewers get CORS", async () => {
    for (const origin of [NEUROGLANCER, "https://viewer.example:8443", "https://own.example"])
      expect(await granted(origin)).toBe(origin);
    for (const origin of [
      "https://off.example",
      "https://avivator.gehlenborglab.org",
      "https://vitessce.io",
      "null",
    ]) {
      expect(await granted(origin)).toBeUndefined();
    }
  });

  test("BioFile Finder gets CORS for its table alone", async () => {
    const origin = "https://bff.allencell.org";
    const grantOf = async (path: string, from = origin) =>
      (await ask(path, { origin: from })).headers["access-control-allow-origin"];
    expect(await grantOf("/bff.csv")).toBe(origin);
    expect(await grantOf("/bff.csv", "https://off.example")).toBeUndefined();
    for (const path of ["/images.csv", "/data/v2.zarr/.zattrs", "/data/bff.csv", "/bff.csv/../config.json"])
      expect(await grantOf(path)).toBeUndefined();
  });

  test("a zip is not served from a hidden folder, nor by a link that passes for a chunk", async () => {
    needs("symbolic links");
    await symlink(join(root, "elsewhere/two.zip"), join(root, "stores/v2.zarr/1"));
    for (const path of ["/data/.backup/all.zip", "/data/v2.zarr/1"])
      expect((await ask(path)).status).toBe(404);
  });

  test("named origins replace the default", async () => {
    const named = await start({ allowOrigins: ["https://other.example/viewer/"] });
    const open = await start({ allowOrigins: ["*"] });
    onTestFinished(async () => void (await Promise.all([named.close(), open.close()])));
    expect(await granted("https://other.example", named)).toBe("https://other.example");
    expect(await granted(NEUROGLANCER, named)).toBeUndefined();
    expect(await granted("https://other.example", open)).toBe("*");
  });

  test("a viewer's preflight is granted Range and the private network", async () => {
    const asks = {
      "access-control-request-method": "GET",
      "access-control-request-headers": "range",
      "access-control-request-private-network": "true",
    };
    expect(await ask("/data/packed.ozx", { ...asks, origin: NEUROGLANCER }, "OPTIONS")).toMatchObject({
      status: 204,
      headers: { "access-control-allow-headers": "range", "access-control-allow-private-network": "true" },
    });
    const other = await ask("/data/packed.ozx", { ...asks, origin: "https://other.example" }, "OPTIONS");
    expect(Object.keys(other.headers).filter((name) => name.startsWith("access-control"))).toEqual([]);
  });
});

test("a server that cannot start says why, with a hint", async () => {
  const cases: [Partial<ServeOptions>, RegExp][] = [
    [{ port: Number(new URL(server.url).port) }, /in use/],
    [{ port: 70_000 }, /Cannot serve on/],
    [{ site: join(root, "absent") }, /no site folder/],
    [{ data: [{ prefix: "", path: join(root, "absent") }] }, /Cannot serve the data/],
    [{ allowOrigins: ["viewer.example"] }, /not an origin/],
  ];
  for (const [options, message] of cases) {
    await expect(start(options)).rejects.toMatchObject({
      name: "ZarriumError",
      message: expect.stringMatching(message),
      hint: expect.any(String),
    });
  }
});
