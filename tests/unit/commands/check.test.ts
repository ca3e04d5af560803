import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import send from "send";
import { expect, onTestFinished, test } from "vitest";
import { check } from "../../../src/commands/check/check.ts";
import { Findings } from "../../../src/commands/check/findings.ts";
import { checkLiveView } from "../../../src/commands/check/live-view.ts";
import { init } from "../../../src/commands/init.ts";
import { build } from "../../../src/index.ts";
import { writeSitemap } from "../../../src/pipeline/publish/sitemap.ts";
import { serve } from "../../../src/server/serve.ts";
import { siteRows, zarrium } from "../../support/cli.ts";
import { listen, serveFolder } from "../../support/loopback.ts";
import { needs } from "../../support/needs.ts";
import { hasNginx, startAsInManual } from "../../support/nginx.ts";
import { put, scratch, writeImage } from "../../support/stores.ts";

/** A Zarr v2 store, a v3 one and a zip. */
function lab() {
  needs("zip");
  const root = scratch();
  const [site, images] = ["site", "images"].map((name) => join(root, "srv", name));
  writeImage(join(images, "a b.zarr"));
  writeImage(join(images, "v3.zarr"), { format: 3 });
  execFileSync("zip", ["-qr", "../z.zip", "."], { cwd: join(images, "v3.zarr") });
  const run = (options = {}) => build({ sources: [images], output: site, workers: 1, ...options });
  return { root, site, images, run };
}

async function closing<Server extends { close(): unknown }>(starting: Promise<Server>) {
  const server = await starting;
  onTestFinished(async () => void (await server.close()));
  return server;
}

function hostSite(folder: string, headers: Record<string, string> = {}) {
  return closing(
    listen((request, response) => {
      for (const header of Object.entries(headers)) response.setHeader(...header);
      send(request, request.url ?? "", { root: folder }).pipe(response);
    }),
  );
}

async function messages(url: string, isOfLiveView = false) {
  return (await check(url, { sample: 12 })).all
    .filter(({ topic }) => (topic === "Live view") === isOfLiveView)
    .map(({ message }) => message.replaceAll(/http:\/\/127[\d.:]+/g, ""));
}

test("a site on `zarrium serve` passes, and one without its stores says where they should be", async () => {
  const { site, images, run } = lab();
  await run();
  const server = await closing(
    serve({ site, data: [{ prefix: "", path: images }], port: 0, host: "127.0.0.1" }),
  );
  const good = await zarrium(["check", server.url]);
  expect(good.stdout).toMatch(/^ok +Pages: 4 pages and \d\d assets$/m);
  expect(good.stdout).toMatch(/^ok +Stores: 3 images/m);
  expect(good.stdout).toMatch(/^ok +Live view: 3 images/m);
  expect(good.code).toBe(0);

  const { url } = await hostSite(site);
  const bad = await zarrium(["check", url]);
  expect(bad.stdout).toContain("The site holds no copy of the stores");
  expect(bad.code).toBe(1);
  expect(await zarrium(["check", `${url}/elsewhere`])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("404"),
  });
}, 30_000);

test("each fault of a data host is named", async () => {
  const { site, images, run } = lab();
  const data = await closing(
    serveFolder(images, { ignoresRange: true, hasHomePage: true, hidesDotFiles: true }),
  );
  await run({ baseUrl: data.url });
  const { url } = await hostSite(site);
  expect(await messages(url)).toEqual([
    "/a%20b.zarr/.zattrs is missing, though the store's chunks are there: the host drops or hides dotfiles.",
    expect.stringMatching(/^\/v3.zarr\/zarr.json is blocked by CORS for https:\/\/neuroglancer/),
    "/v3.zarr/absent/0 does not exist, but gets the answer 200.",
    "/z.zip is not served by Range.",
  ]);
});

test("CORS that covers plain reads alone is not enough, and http stores are not even asked for", async () => {
  const { site, images, run } = lab();
  rmSync(join(images, "a b.zarr"), { recursive: true });
  const data = await hostSite(images, { "access-control-allow-origin": "*" });
  await run({ baseUrl: data.url });
  const { url } = await hostSite(site);
  expect(await messages(url)).toEqual([
    "/v3.zarr/absent/0 does not exist, and the answer that says so has no CORS header.",
    "/z.zip keeps its Content-Range from viewers.",
    "/z.zip refuses the CORS preflight for Range.",
  ]);
  await run({ baseUrl: "http://data.invalid" });
  expect(await messages(url)).toEqual([expect.stringContaining("is mixed content")]);
});

test("the live view needs no CORS on the site's origin, and gets by without Range or the check's login", async () => {
  const { root, images, run } = lab();
  rmSync(join(images, "a b.zarr"), { recursive: true });
  await run({ baseUrl: "../images" });
  const folder = join(root, "srv");
  const { url } = await hostSite(folder);
  expect((await messages(`${url}/site`)).join()).toContain("blocked by CORS");
  expect(await messages(`${url}/site`, true)).toEqual([]);

  const rangeless = await closing(serveFolder(folder, { ignoresRange: true }));
  const locked = await closing(
    listen((request, response) => {
      if (request.url?.startsWith("/images/")) response.writeHead(401).end();
      else send(request, request.url ?? "", { root: folder }).pipe(response);
    }),
  );
  for (const [host, words] of [
    [rangeless, "not served by Range"],
    [locked, "asks for a login"],
  ] as const) {
    const { all } = await check(`${host.url}/site`, { sample: 12 });
    expect(all.filter(({ topic }) => topic === "Live view")).toMatchObject([
      { isProblem: false, message: expect.stringContaining(words) },
    ]);
  }
}, 30_000);

test("on another origin, the live view needs CORS for the site, whatever the viewers get", async () => {
  const { site, images, run } = lab();
  rmSync(join(images, "a b.zarr"), { recursive: true });
  const { url } = await hostSite(site);
  const allowing = async (origin: string) => {
    await run({ baseUrl: (await hostSite(images, { "access-control-allow-origin": origin })).url });
    return messages(url, true);
  };
  expect(await allowing("https://hms-dbmi.github.io")).toEqual([
    expect.stringContaining("blocked by CORS for the site"),
  ]);
  expect(await allowing(new URL(url).origin)).toEqual([
    "/v3.zarr/absent/0 does not exist, but gets no 404 that the page can read.",
    "/z.zip keeps its Content-Range from viewers.",
    "/z.zip refuses the CORS preflight for Range.",
  ]);
}, 30_000);

test("an https page cannot show an http store", async () => {
  const visit = { root: "https://site.invalid/", findings: new Findings() };
  await checkLiveView(visit, { url: "http://data.invalid/a.zarr", groupPath: "/" });
  expect(visit.findings.all).toMatchObject([
    { isProblem: true, message: expect.stringContaining("mixed content") },
  ]);
});

test("files that an upload left out or mistyped are named, and so are records that it should have", async () => {
  const { site, run } = lab();
  await run({ baseUrl: "http://data.invalid" });
  const [first] = siteRows(site);
  for (const path of [first.thumbnail_url, first.page_url, "search"])
    rmSync(join(site, path), { recursive: true });
  const { url } = await closing(serveFolder(site));
  const found = (await messages(url)).join("\n");
  for (const path of [first.thumbnail_url, first.page_url, ".bin"])
    expect(found).toContain(`${path} gets the answer 404`);
  expect(found).toContain('/index.html is served as ""');
  expect(found).toContain("/.zarrium/files.jsonl is public");
});

test("a gallery with no build is checked from its table", async () => {
  const { site, images } = lab();
  await init(site);
  const data = await closing(serveFolder(images));
  put(join(images, "t.csv"), "store;note\nv3.zarr;x\n");
  put(join(site, "config.json"), { dataUrl: `${data.url}/t.csv`, data: { pathColumn: "Store" } });
  const found = await messages((await hostSite(site)).url);
  expect(found).toEqual([
    "/t.csv is blocked by CORS.",
    expect.stringContaining("/v3.zarr/zarr.json is blocked"),
  ]);
});

test.skipIf(!hasNginx)("the manual's nginx settings pass", async () => {
  const { root, run } = lab();
  const nginx = await startAsInManual(root, "Access-Control");
  onTestFinished(nginx.stop);
  await run({ baseUrl: `${nginx.url}/images` });
  const findings = await check(`${nginx.url}/gallery`, { sample: 12 });
  expect(findings.all).toEqual([]);
  expect(findings.tried.get("Stores")).toContain("3 images");
});

test("a sitemap lists every page, in files of at most 50,000", async () => {
  const { site, run } = lab();
  await run({ siteUrl: "https://lab.invalid/a&b" });
  const places = (xml: string) =>
    [...xml.matchAll(/<loc>https:\/\/lab.invalid\/a&amp;b\/(.*?)</g)].map(([, path]) => path);
  expect(places(readFileSync(join(site, "sitemap.xml"), "utf8"))).toEqual([
    "index.html",
    ...siteRows(site).map((row) => row.page_url),
  ]);

  const written = new Map();
  const pages = Array.from({ length: 50_001 }, (_, id) => `index.html?image=${id}`);
  await writeSitemap(pages, "https://lab.invalid/a&b/", {
    write: async (path, xml) => void written.set(path, xml),
    writeFrom: async () => {},
  });
  expect(places(written.get("sitemap.xml")).map((part) => places(written.get(part)).length)).toEqual([
    50_000, 1,
  ]);
});
