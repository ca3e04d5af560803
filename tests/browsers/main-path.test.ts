/** A visitor's main path, in the browsers that the other tests leave out. Start it through isolated.sh. */
import { copyFileSync, globSync, readFileSync, writeFileSync } from "node:fs";
import { networkInterfaces } from "node:os";
import { join } from "node:path";
import { zstdCompressSync } from "node:zlib";
import sharp from "sharp";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { buildSite } from "../support/built-site.ts";
import { omero } from "../support/scenes.ts";
import { projectRoot } from "../support/shared.ts";
import { hostStatically, type StaticHost } from "../support/static-host.ts";
import { put, scratch, writeImage } from "../support/stores.ts";
import type { Control, Driver } from "./driver.ts";
import { startFirefox } from "./firefox.ts";
import { startWebKit } from "./webkit.ts";

const SHEET = `path,tissue,gene
first.zarr,retina,PLK1
second.zarr,liver,PLK1
third.zarr,retina,AURKB`;

/** Red on the left, and green on the right. Its codec needs WebAssembly. */
function writeHalves(folder: string): void {
  const window = { start: 0, end: 1000 };
  writeImage(folder, {
    axes: "cyx",
    shape: [2, 128, 128],
    value: (c, y, x) => (c === Number(x >= 64) ? 900 + (y % 100) : y % 3),
    metadata: { compressor: { id: "zstd", level: 1 } },
    attributes: omero([
      { label: "Actin", color: "FF0000", window },
      { label: "GFP", color: "00FF00", window },
    ]),
  });
  const chunk = join(folder, "0/0/0/0");
  writeFileSync(chunk, zstdCompressSync(readFileSync(chunk)));
}

function watchPages(site: string): void {
  copyFileSync(new URL("watch.js", import.meta.url), join(site, "watch.js"));
  for (const page of globSync(join(site, "**/*.html")))
    put(page, readFileSync(page, "utf8").replace("<script", '<script src="watch.js"></script>$&'));
}

let host: StaticHost;
beforeAll(async () => {
  const outside = Object.values(networkInterfaces()).some((some) => some?.some(({ internal }) => !internal));
  if (outside) throw new Error("The browsers would reach the network. Run `npm run test:browsers`.");
  const root = process.env.ZARRIUM_TEST_SITES as string;
  const [source, sheet] = [join(root, "stores"), join(root, "sheet.csv")];
  for (const name of ["first", "second", "third"]) writeHalves(join(source, `${name}.zarr`));
  put(sheet, SHEET);
  const config = { filters: [{ column: "tissue" }] };
  const { folder } = await buildSite({ source, config, flags: ["--metadata", sheet] });
  watchPages(folder);
  host = await hostStatically(folder, source);
});
afterAll(() => host?.close());

/** The colours to the left and right of an element's middle. WebKit's picture of one element can be blank. */
async function halvesOf(browser: Driver, control: Control): Promise<string[]> {
  const { x, y, width, height } = await control.box();
  const picture = sharp(await browser.screenshot()).removeAlpha();
  const { data, info } = await picture.raw().toBuffer({ resolveWithObject: true });
  return [0.45, 0.55].map((across) => {
    const at = 3 * (Math.floor(y + height / 2) * info.width + Math.floor(x + across * width));
    return ["red", "green", "blue"].filter((_, part) => data[at + part] > 128).join() || "dark";
  });
}

/** Waits for an element. Controls are disabled until their script has loaded. */
function finderIn(browser: Driver) {
  return (role: string, name?: string): Promise<Control> =>
    vi.waitFor(
      async () => {
        const [first] = await browser.find(role, name);
        if (!(await first?.isEnabled())) throw new Error(`The page has no usable ${role} ${name ?? ""}`);
        return first;
      },
      { timeout: 20_000, interval: 200 },
    );
}

test.each([
  ["Firefox", startFirefox],
  ["WebKit", startWebKit],
])("in %s, a visitor finds an image, switches a channel and explores it", async (name, start) => {
  const browser = await start(scratch());
  const keepPicture = async (step: string) =>
    put(join(projectRoot, "test-results/browsers", `${name}-${step}.png`), await browser.screenshot());
  onTestFinished(() => keepPicture("last").finally(browser.close));
  const the = finderIn(browser);
  const counts = async () => [
    Number.parseInt(await (await the("status")).text(), 10),
    (await browser.find("article")).length,
  ];

  // An error of the test's own on each page shows that errors are seen.
  const mark = (page: string) => browser.evaluate(`console.error("${page}")`);

  await browser.open(host.url);
  await mark("gallery");
  await expect.poll(counts).toEqual([3, 3]);
  await (await the("searchbox")).type("PLK1");
  await expect.poll(counts).toEqual([2, 2]);
  await expect.poll(async () => halvesOf(browser, await the("article"))).toEqual(["red", "green"]);
  await keepPicture("search");
  await (await the("checkbox", "retina 1")).click();
  await expect.poll(counts).toEqual([1, 1]);

  await (await the("article")).click();
  const actin = await the("switch", "Actin");
  expect(await browser.evaluate("document.body.innerText")).toContain("first.zarr");
  const picture = async () => halvesOf(browser, await the("figure"));
  await expect.poll(picture).toEqual(["red", "green"]);
  await keepPicture("image");
  await actin.click();
  await expect.poll(picture).toEqual(["dark", "green"]);
  await actin.click();
  await expect.poll(picture).toEqual(["red", "green"]);

  await (await the("button", "Explore")).click();
  if (await browser.evaluate(`!!document.createElement("canvas").getContext("webgl")`)) {
    const viewer = await the("region", "Viewer");
    await expect.poll(() => viewer.attribute("aria-busy")).toBe("false");
    await expect.poll(() => halvesOf(browser, viewer)).toEqual(["red", "green"]);
    await keepPicture("live");
    await (await the("switch", "GFP")).click();
    await expect.poll(() => halvesOf(browser, viewer)).toEqual(["red", "dark"]);
  } else {
    console.warn(`${name} has no WebGL here, so only the live view's fallback is tested.`);
    expect(await (await the("alert")).text()).toContain("no WebGL");
    await expect.poll(picture).toEqual(["red", "green"]);
  }

  await mark("image");
  expect(await browser.evaluate('sessionStorage.getItem("faults")')).toBe("gallery\nimage\n");
});
