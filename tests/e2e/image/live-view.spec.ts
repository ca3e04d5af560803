import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import AxeBuilder from "@axe-core/playwright";
import { zipSync } from "fflate";
import send from "send";
import sharp from "sharp";
import { expect, type Site } from "../../support/browser.ts";
import { filesOf } from "../../support/cli.ts";
import { listen } from "../../support/loopback.ts";
import { omero } from "../../support/scenes.ts";
import { put, writeGroup, writeImage } from "../../support/stores.ts";
import { test as base } from "../specimens.ts";
import { colourAt, explore, near, readout, settled, viewerIn } from "./live.ts";

const VIEWER_BYTES = 160_000;
const window = { start: 0, end: 1000 };

/** Red fills the left half, brighter with each plane. Green fills the lower half, brighter with each time point. */
const volume = (gain = 1) => ({
  shape: [2, 2, 4, 128, 128],
  chunks: [1, 1, 1, 64, 64],
  scale: [1, 1, 2, 0.5, 0.5],
  value: (t, c, z, y, x) => gain * (c === 0 ? (x < 64 ? 250 * (z + 1) : 1) : y < 64 ? 1 : 500 * (t + 1)),
  attributes: omero(
    [
      { label: "Actin", color: "FF0000", window: { start: 0, end: 1000 * gain } },
      { label: "GFP", color: "00FF00", window: { start: 0, end: 1000 * gain } },
    ],
    { defaultZ: 1 },
  ),
});

function writeStores(root: string): void {
  writeImage(join(root, "volume.zarr"), volume());
  writeGroup(join(root, "volume.zarr/labels"), { labels: ["cells"] });
  // At half the image's resolution.
  writeImage(join(root, "volume.zarr/labels/cells"), {
    shape: [64, 64],
    scale: [1, 1],
    value: (y, x) => (y >= 8 && y < 24 && x >= 40 && x < 56 ? 7 : 0),
    attributes: { "image-label": {} },
  });
  writeImage(join(root, "brighter.zarr"), volume(2));
  const panel = Array.from({ length: 40 }, (_, at) => ({
    label: `Marker ${at}`,
    color: "0000FF",
    window,
    active: at === 0,
  }));
  writeImage(join(root, "panel.zarr"), {
    axes: "cyx",
    shape: [40, 16, 16],
    value: (c, _, x) => (x < 8 ? 25 * c + 500 * Number(c === 0) : 0),
    attributes: omero(panel),
  });
  writeImage(join(root, "wide.zarr"), { shape: [16, 16], dtype: "uint32", value: (_, x) => 4e9 + 10 * x });
  // Declared at 800 MB with no smaller level. Only its first chunk is written.
  writeImage(join(root, "flat.zarr"), { shape: [20_000, 20_000], chunks: [500, 500], value: null });
  put(
    join(root, "flat.zarr/0/0/0"),
    new Uint8Array(new Uint16Array(500 * 500).map((_, at) => at % 500).buffer),
  );
}

const stores = (): string => {
  const source = join(process.env.ZARRIUM_TEST_SITES ?? "", "live-view");
  if (!existsSync(source)) writeStores(source);
  return source;
};
const test = base.extend<{ site: Site }>({
  site: async ({ host }, use) =>
    use(await host({ source: stores(), config: { render: { projection: "max" } } })),
});
test.use({ contextOptions: { reducedMotion: "reduce" } });
const pageOf = (site: Site, path: string, fragment = "") => site.url + site.row(path).page_url + fragment;

test("it loads only when asked for, within its budget, and starts as the preview stood", async ({
  page,
  site,
  start,
}) => {
  const data = Object.fromEntries(
    Object.entries(filesOf(stores())).map(([path, text]) => [`data/${path}`, Buffer.from(text, "latin1")]),
  );
  const { url, asked } = await start(data, { cors: false }, site.folder);
  await page.goto(url + site.row("volume.zarr").page_url);
  await expect(page.getByRole("navigation", { name: "Results" })).toBeVisible();
  expect(asked.filter((path) => /^data\/|Live|start\./.test(path))).toEqual([]);
  const before = new Set(asked);
  await page.getByRole("switch", { name: "GFP" }).click();
  const frame = await page.getByRole("group", { name: /^Picture/ }).boundingBox();

  const viewer = await explore(page);
  expect(await viewer.boundingBox()).toEqual(frame);
  await expect(page.getByRole("figure")).toContainText("Plane 1 (of 0 to 3), t = 0");
  await expect(page.getByRole("switch", { name: "GFP" })).toHaveAttribute("aria-checked", "false");
  expect([await colourAt(viewer, 0.48, 0.7), await colourAt(viewer, 0.52, 0.7)]).toEqual([
    near(128, 0, 0),
    near(0, 0, 0),
  ]);

  // Zstandard's decoder is the largest part that a store can add.
  const zstd = readdirSync(join(site.folder, "assets")).flatMap((name) =>
    name.startsWith("zstd") ? `assets/${name}` : [],
  );
  const code = [...new Set(asked)].filter((path) => !before.has(path) && /\.(js|css)$/.test(path));
  const sizeOf = (paths: string[]) =>
    paths.reduce((sum, path) => sum + gzipSync(readFileSync(join(site.folder, path))).length, 0);
  console.log(`Viewer: ${sizeOf(code)} bytes gzipped, and ${sizeOf(zstd)} more for Zstandard.`);
  expect(sizeOf([...code, ...zstd])).toBeLessThan(VIEWER_BYTES);
});

test("zooming past the preview opens it at that place, and the wheel and keys go on", async ({
  page,
  site,
}) => {
  await page.goto(pageOf(site, "volume.zarr"));
  await expect(page.getByRole("navigation", { name: "Results" })).toBeVisible();
  const picture = page.getByRole("group", { name: /^Picture/ });
  const { width } = await page.getByRole("figure").getByRole("img").boundingBox();
  await picture.press("+");
  await settled(viewerIn(page));
  const linked = (key: string) => Number(new URLSearchParams(new URL(page.url()).hash.slice(1)).get(key));
  await expect.poll(() => linked("zoom")).toBeCloseTo((2 * width) / 128, 1);
  await page.keyboard.press("ArrowRight");
  await expect.poll(() => linked("x")).toBeCloseTo(63.5 + 60 / linked("zoom"), 1);
  await viewerIn(page).hover();
  await page.mouse.wheel(0, -300);
  await expect.poll(() => linked("zoom")).toBeGreaterThan((3 * width) / 128);
});

test("a link holds the view, and Neuroglancer's carries it on", async ({ page, site }) => {
  await page.goto(`${site.url}index.html?image=${site.row("volume.zarr").id}#x=10&y=100&zoom=8&z=3&t=1`);
  const viewer = await settled(viewerIn(page));
  expect(await readout(page)).toEqual(["x 10, y 100 (5 μm, 50 μm)", "Actin 1000", "GFP 1000"]);
  expect(await colourAt(viewer)).toEqual(near(255, 255, 0));

  await page.getByRole("slider", { name: "Plane" }).fill("0");
  await page.getByLabel("Colour of GFP").fill("#0000ff");
  await page.getByLabel("GFP maximum value").fill("2000");
  await expect.poll(() => colourAt(viewer)).toEqual(near(64, 0, 128));
  await expect(page).toHaveURL(/z=0.*c=1:0000FF:0:2000/);
  const link = await page.getByRole("link", { name: "Neuroglancer" }).getAttribute("href");
  expect(
    JSON.parse(decodeURIComponent(link.split("#!")[1]))
      .position.slice(0, 2)
      .map(Math.floor),
  ).toEqual([10, 100]);
  await page.reload();
  expect(await colourAt(await settled(viewer))).toEqual(near(64, 0, 128));

  // Only the whole image has more than one value to fit.
  await page.getByRole("button", { name: "Fit the picture" }).click();
  await page.getByRole("button", { name: "Auto window for Actin" }).click();
  await expect(page).toHaveURL(/c=0:FF0000:1:250&/);
  await page.getByRole("button", { name: "Play time" }).click();
  await expect(page).toHaveURL(/t=0/);
  await expect(page.getByRole("slider", { name: "Time point" })).toHaveValue("0");
  await page.getByRole("button", { name: "Close" }).click();
  await expect(page.getByRole("figure")).toContainText("Maximum of 4 planes");
  expect(page.url()).not.toContain("#");
});

test("labels lie where their scale puts them, and the saved picture has a scale bar", async ({
  page,
  site,
}) => {
  await page.goto(pageOf(site, "volume.zarr", "#x=96&y=32&zoom=8"));
  const viewer = await settled(viewerIn(page));
  await page.getByRole("switch", { name: "cells" }).click();
  await expect.poll(async () => (await readout(page)).at(-1)).toBe("cells 7");
  expect(await colourAt(await settled(viewer))).toEqual(near(0, 0, 0));
  await page.getByRole("button", { name: "Fill" }).click();
  await expect.poll(async () => Math.min(...(await colourAt(viewer)))).toBeGreaterThan(20);
  const { width } = await viewer.boundingBox();
  expect(await colourAt(viewer, 0.5 + (8 * 18) / width)).toEqual(near(0, 0, 0));
  const microns = Number.parseFloat((await page.locator(".scale-bar").innerText()).split(":")[1]);
  expect((await page.locator(".scale-bar .bar").boundingBox()).width).toBeCloseTo(16 * microns, 0);
  const axe = new AxeBuilder({ page }).withTags(["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]);
  expect((await axe.setLegacyMode().analyze()).violations).toEqual([]);

  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Save picture" }).click(),
  ]);
  const { data, info } = await sharp(await download.path())
    .removeAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  const row = data.subarray(3 * info.width * (info.height - 18), 3 * info.width * (info.height - 17));
  const white = row.filter((_, at) => at % 3 === 2 && row[at] === 255).length;
  // A micrometre is 16 pixels.
  expect([download.suggestedFilename(), [2, 5, 10]]).toEqual([
    "volume.png",
    expect.arrayContaining([white / 16]),
  ]);
});

test("forty channels can be searched, and one that was never drawn gets a window", async ({ page, site }) => {
  await page.goto(pageOf(site, "panel.zarr", "#c=&x=2&y=8"));
  const viewer = await settled(viewerIn(page));
  await page.getByLabel("Find a channel").fill("r 39");
  await page.getByRole("switch").click();
  await expect.poll(() => colourAt(viewer)).toEqual(near(0, 0, 249));
});

test("values with more digits than a graphics card holds keep their contrast and their link", async ({
  page,
  site,
}) => {
  await page.goto(pageOf(site, "wide.zarr", "#x=5&y=5&c=0:FFFFFF:4000000000:4000000100"));
  expect(await colourAt(await settled(viewerIn(page)))).toEqual(near(128, 128, 128));
  await expect(page).toHaveURL(/zoom=.*:4000000000:4000000100$/);
});

test("a tile that fails is striped and told of, and can be tried again", async ({
  page,
  site,
  failingRequests: _,
}) => {
  await page.goto(pageOf(site, "volume.zarr", "#z=1"));
  const viewer = await settled(viewerIn(page));
  await page.context().route("**/0/0/0/3/**", (route) => route.fulfill({ status: 401 }));
  await page.getByRole("slider", { name: "Plane" }).fill("3");
  await expect(page.getByRole("alert")).toContainText("could not be read");
  const [red, green, blue] = await colourAt(await settled(viewer), 0.7, 0.3);
  expect([red > 80, green, blue]).toEqual([true, red, red]);
  await page.context().unroute("**/0/0/0/3/**");
  await page.getByRole("button", { name: "Load again" }).click();
  await expect.poll(() => colourAt(viewer, 0.4, 0.3)).toEqual(near(255, 0, 0));
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("requests for what has left the screen are cancelled", async ({ page, site, failingRequests: _ }) => {
  await page.goto(pageOf(site, "volume.zarr", "#z=1"));
  const viewer = await settled(viewerIn(page));
  const held = page.context().waitForEvent("request", (request) => request.url().includes("/0/0/0/2/"));
  await page.context().route("**/0/0/0/2/**", () => {});
  await page.getByRole("slider", { name: "Plane" }).fill("2");
  await held;
  // The last plane stays until the next is there.
  await expect(viewer).toHaveAttribute("aria-busy", "true");
  expect(await colourAt(viewer, 0.4, 0.3)).toEqual(near(128, 0, 0));
  const cancelled = page.context().waitForEvent("requestfailed");
  await page.getByRole("slider", { name: "Plane" }).fill("3");
  expect((await cancelled).url()).toContain("/0/0/0/2/");
  await page.context().unroute("**/0/0/0/2/**");
  await page.getByRole("slider", { name: "Plane" }).fill("2");
  await expect.poll(() => colourAt(viewer, 0.4, 0.3)).toEqual(near(191, 0, 0));
});

test("an image with no pyramid asks before it loads much", async ({ page, site, failingRequests: _ }) => {
  await page.goto(pageOf(site, "flat.zarr", "#zoom=0.02"));
  await expect(page.getByText("This view needs 800 MB")).toBeVisible();
  await page.goto(pageOf(site, "flat.zarr", "#x=499&y=9&zoom=4"));
  await settled(viewerIn(page));
  expect((await readout(page))[1]).toBe("Ch0 499");
  await expect(page.getByRole("button", { name: "Load anyway" })).toHaveCount(0);
});

for (const [cause, said] of [
  ["store", /cannot show this image/],
  ["WebGL", /no WebGL/],
] as const) {
  test(`with no ${cause}, the static picture and its extras stay`, async ({
    page,
    site,
    failingRequests: _,
  }) => {
    if (cause === "store")
      await page.context().route("**/data/**", (route) => route.fulfill({ status: 404 }));
    else await page.addInitScript("HTMLCanvasElement.prototype.getContext = () => null");
    await page.goto(pageOf(site, "volume.zarr", "#x=1"));
    await expect(page.getByRole("alert")).toHaveText(said);
    await page.getByRole("button", { name: "Side views" }).click();
    await expect(page.getByRole("img", { name: /^Side view, x/ })).toBeVisible();
  });
}

test("it works behind the site's password", async ({ page, site, watch, browser }) => {
  const secret = `Basic ${btoa("kim:lens")}`;
  const server = await listen((request, response) => {
    if (request.headers.authorization !== secret)
      return void response.writeHead(401, { "WWW-Authenticate": "Basic" }).end();
    const isData = request.url.startsWith("/data/");
    const options = { root: isData ? stores() : site.folder, dotfiles: "allow" };
    send(request, request.url.slice(isData ? 5 : 0), options).pipe(response);
  });
  page.context().once("close", server.close);
  watch.origins.add(server.url);
  const visitor = await browser.newPage({ httpCredentials: { username: "kim", password: "lens" } });
  await visitor.goto(`${server.url}/${site.row("volume.zarr").page_url}#x=10&y=10&z=2`);
  await settled(viewerIn(visitor));
  expect((await readout(visitor)).slice(1)).toEqual(["Actin 750", "GFP 1"]);
  await visitor.close();
});

test("a gallery with no build reads the metadata itself, also from a zip", async ({
  page,
  gallery,
  failingRequests: _,
}) => {
  const files = Object.entries(filesOf(join(stores(), "volume.zarr"))).map(([path, text]) => [
    path,
    Buffer.from(text, "latin1"),
  ]);
  const site = await gallery({
    "t.csv": "path\nv.zarr.zip\n",
    "v.zarr.zip": Buffer.from(zipSync(Object.fromEntries(files))),
  });
  await page.goto(`${site.url}?data=t.csv&detail=0`);
  const viewer = await explore(page);
  expect(await colourAt(viewer, 0.4, 0.7)).toEqual(near(128, 128, 0));
  await expect(page.getByRole("switch")).toHaveText(["Actin", "GFP", "cells"]);
});

test("ticked cards are compared with one window and one zoom", async ({ page, site }) => {
  await page.goto(site.url);
  for (const name of ["brighter", "volume"])
    await page.getByRole("article").filter({ hasText: name }).getByRole("checkbox").check();
  await page.getByRole("link", { name: "Compare" }).click();
  const [bright, dim] = [viewerIn(page).first(), viewerIn(page).last()];
  await expect(viewerIn(page)).toHaveCount(2);
  await expect
    .poll(async () => [await colourAt(bright, 0.4, 0.3), await colourAt(dim, 0.4, 0.3)])
    .toEqual([near(128, 0, 0), near(64, 0, 0)]);
  await page.getByLabel("Actin maximum value").fill("1000");
  await expect.poll(() => colourAt(dim, 0.4, 0.3)).toEqual(near(128, 0, 0));

  const zooms = async () =>
    (await page.getByRole("figure").allInnerTexts()).map((text) => Number(/at ([\d.]+)%/.exec(text)[1]));
  const [first] = await zooms();
  await dim.press("+");
  await expect.poll(zooms).toEqual([expect.closeTo(2 * first, -1), expect.closeTo(2 * first, -1)]);
  await page.getByRole("link", { name: "Gallery" }).first().click();
  await expect(page.getByText("2 of 4 ticked")).toBeVisible();
});

test("once the visitor steps, the plane after is read ahead", async ({ page, site }) => {
  const planes: string[] = [];
  page
    .context()
    .on("request", (request) => planes.push(...(/\/0\/0\/\d\/(\d)\//.exec(request.url())?.[1] ?? "")));
  await page.goto(pageOf(site, "volume.zarr", "#z=0"));
  const viewer = await settled(viewerIn(page));
  expect(new Set(planes)).toEqual(new Set("0"));
  await page.getByRole("slider", { name: "Plane" }).fill("1");
  await expect.poll(() => new Set(planes)).toEqual(new Set("012"));
  expect(await colourAt(await settled(viewer), 0.4, 0.3)).toEqual(near(128, 0, 0));
  await page.getByRole("slider", { name: "Plane" }).fill("2");
  await expect.poll(() => colourAt(viewer, 0.4, 0.3)).toEqual(near(191, 0, 0));
});
