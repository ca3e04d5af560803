import { existsSync } from "node:fs";
import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import type { Locator, Page } from "@playwright/test";
import sharp from "sharp";
import { expect, expectLoaded, matchCount, type Site } from "../../support/browser.ts";
import { put, writeGroup, writeImage, writePlate } from "../../support/stores.ts";
import { test as base } from "../specimens.ts";

const SITE_URL = "https://example.org/lab/";
const NOTE = "</script> see doi:10.1000/182.";
/** 128 pixels of 0.5 μm. */
const WIDTH_MICRONS = 64;

/** Red fills the volume's left half, and green its right half in the last plane alone. */
function writeStores(root: string): void {
  const window = { start: 0, end: 200, min: 0, max: 255 };
  const channels = [
    { label: "Actin", color: "FF0000", window },
    { label: "GFP", color: "00FF00", window },
  ];
  const value = (c, z, _y, x) => ((c === 0 ? x < 64 : x >= 64 && z === 3) ? 200 : 0);
  const volume = {
    shape: [2, 4, 64, 128],
    scale: [1, 4, 0.5, 0.5],
    value,
    attributes: { omero: { channels } },
  };
  writeImage(join(root, "volume.zarr"), { ...volume, dtype: "uint8" });
  writeGroup(join(root, "volume.zarr/labels"), { labels: ["cells"] });
  writeImage(join(root, "volume.zarr/labels/cells"), {
    shape: [4, 64, 128],
    scale: [4, 0.5, 0.5],
    value: (_z, y, x) => Number(y > 10 && y < 30 && x > 20 && x < 50),
    attributes: { "image-label": {} },
  });
  const axes = ["y", "x"].map((name) => ({ name, type: "space" }));
  writeImage(join(root, "plain.zarr"), { shape: [16, 16], multiscale: { axes } });
  writePlate(join(root, "plate.zarr"), ["A/1", "A/2", "A/3", "B/1", "B/3"], 2, { shape: [16, 16] });
  // The last well alone is bright, so that a picture cut from the wrong place shows.
  writeImage(join(root, "plate.zarr/B/3/0"), { shape: [16, 16], value: (y, x) => 3_000 + y + x });
  put(join(root, "images.csv"), `path,tissue,notes\nvolume.zarr,liver,${NOTE}\nplain.zarr,brain,\n`);
  put(join(root, "wells.csv"), "well,drug\nA1,DMSO\nA2,Taxol\nA3,Taxol\nB1,DMSO\n");
}

const test = base.extend<{ site: Site }>({
  async site({ host }, use) {
    const source = join(process.env.ZARRIUM_TEST_SITES ?? "", "image-page");
    if (!existsSync(source)) writeStores(source);
    const sheets = ["images.csv", "wells.csv"].flatMap((name) => ["--metadata", join(source, name)]);
    await use(
      await host({
        source,
        config: { render: { projection: "max" } },
        flags: [...sheets, "--site-url", SITE_URL],
      }),
    );
  },
});
test.use({ contextOptions: { reducedMotion: "reduce" } });

async function open(page: Page, site: Site, path: string): Promise<void> {
  await page.goto(site.url + site.row(path).page_url);
  await expect(page.getByRole("navigation", { name: "Results" })).toBeVisible();
}

/** Which of red, green and blue are lit half-way down, at each share of the width. */
async function lit(element: Locator, shares: number[]): Promise<string[]> {
  const picture = sharp(await element.screenshot()).removeAlpha();
  const { data, info } = await picture.raw().toBuffer({ resolveWithObject: true });
  return shares.map((share) => {
    const at = 3 * (Math.floor(info.height / 2) * info.width + Math.floor(share * info.width));
    return [..."rgb"].filter((_, part) => data[at + part] > 180).join("");
  });
}

/** The picture's width, as a ruler laid on the screen would give it. */
async function measuredMicrons(page: Page): Promise<number> {
  const picture = await page.getByRole("img", { name: /^Preview/ }).boundingBox();
  const bar = await page.locator(".scale-bar .bar").boundingBox();
  const microns = Number(/([\d.]+) μm/.exec(await page.locator(".scale-bar").innerText())?.[1]);
  return (microns * picture.width) / bar.width;
}

test("the scale bar is true at any zoom and size, and absent without units", async ({ page, site }) => {
  // With WebGL, zooming would open the live view.
  await page.addInitScript("HTMLCanvasElement.prototype.getContext = () => null");
  await open(page, site, "volume.zarr");
  const port = page.getByRole("group", { name: /^Picture/ });
  // In one step, since the side views bring a new element for the picture.
  const width = () =>
    page.evaluate(() => document.querySelector('img[alt^="Preview"]').getBoundingClientRect().width);
  for (const change of [
    () => page.getByRole("button", { name: "Zoom in" }).click(),
    () => port.press("+"),
    () => page.setViewportSize({ width: 360, height: 640 }),
    () => port.hover().then(() => page.mouse.wheel(0, -100)),
    () => port.press("0"),
    () => page.getByRole("button", { name: "Side views" }).click(),
  ]) {
    const before = await width();
    await change();
    await expect.poll(width).not.toBe(before);
    expect(await measuredMicrons(page)).toBeCloseTo(WIDTH_MICRONS, 0);
  }
  const xz = await page.getByRole("img", { name: /x across/ }).boundingBox();
  expect(xz.width / xz.height).toBeCloseTo(WIDTH_MICRONS / 16, 1);

  await port.hover();
  await page.mouse.wheel(0, 200);
  await expect.poll(() => page.evaluate(() => scrollY)).toBeGreaterThan(0);

  await open(page, site, "plain.zarr");
  await expect(page.locator(".scale-bar")).toHaveCount(0);
});

test("switches and the slider load their files when used, and change the picture", async ({ page, site }) => {
  const pictures = new Set<string>();
  page.on("request", (request) => /\.(jpg|png|webp)$/.test(request.url()) && pictures.add(request.url()));
  await open(page, site, "volume.zarr");
  const halves = () => lit(page.locator(".ground"), [0.25, 0.75]);
  await expect.poll(halves).toEqual(["r", "g"]);
  expect(pictures.size).toBe(1);

  const link = () => page.getByRole("link", { name: "Neuroglancer" }).getAttribute("href");
  const firstLink = await link();
  await page.getByRole("switch", { name: "Actin" }).click();
  await expect.poll(halves).toEqual(["", "g"]);
  expect(await link()).not.toBe(firstLink);

  await page.getByRole("slider", { name: "Plane" }).press("Home");
  await expect.poll(halves).toEqual(["r", ""]);
  await page.keyboard.press("ArrowRight");
  await expect(page.getByRole("figure")).toContainText("z = 1 (4 μm)");
  await page.keyboard.press("End");
  await expect.poll(halves).toEqual(["r", "g"]);

  await page.getByRole("button", { name: "Overview" }).click();
  await expect.poll(halves).toEqual(["", "g"]);
  // No channel has any blue.
  async function blue(): Promise<boolean> {
    const picture = sharp(await page.locator(".ground").screenshot());
    const corner = picture.extract({ left: 20, top: 20, width: 400, height: 200 }).extractChannel(2);
    return (await corner.raw().toBuffer()).some((value) => value > 150);
  }
  expect(await blue()).toBe(false);
  await page.getByRole("switch", { name: "cells" }).click();
  await expect.poll(blue).toBe(true);
  expect(pictures.size).toBe(4);
});

test("a value leads to its filter, and a DOI to its resolver", async ({ page, site }) => {
  await open(page, site, "volume.zarr");
  await expect(page.getByRole("link", { name: "doi:" })).toHaveAttribute(
    "href",
    "https://doi.org/10.1000/182",
  );
  await page.getByText("napari", { exact: true }).click();
  await expect(page.getByText(`napari --plugin napari-ome-zarr '${site.url}data/volume.zarr'`)).toBeVisible();
  await page.getByRole("link", { name: "liver" }).click();
  await expect.poll(() => matchCount(page)).toBe(1);
});

for (const hasPages of [true, false]) {
  test.describe(hasPages ? "on static pages" : "within the gallery", () => {
    test.use({ hasPages });
    test("previous and next keep to the search, and Gallery returns to it", async ({ page, specimens }) => {
      await page.goto(`${specimens.url}?tissue=liver&sort.desc=depth`);
      await page.getByRole("link", { name: "img59" }).click();
      const steps = page.getByRole("navigation", { name: "Results" });
      await expect(steps).toHaveText("1 of 20");
      await steps.getByRole("link", { name: "Next" }).click();
      await expect(steps).toHaveText("2 of 20");
      await page.keyboard.press("ArrowRight");
      await expect(steps).toHaveText("3 of 20");
      await page.reload();
      await expect(steps).toHaveText("3 of 20");
      await expect(page.getByRole("heading", { level: 1 })).toHaveText("img53");
      await page.keyboard.press("ArrowLeft");
      await expect(steps).toHaveText("2 of 20");
      await page.getByRole("link", { name: "Gallery", exact: true }).click();
      await expect.poll(() => matchCount(page)).toBe(20);
    });
  });
}

test("a plate's wells take colours and keys, and lead to their fields", async ({ page, site }) => {
  await open(page, site, "plate.zarr");
  const well = (name: string) => page.getByRole("button", { name: `${name}, 2 fields` });
  await expect(page.getByRole("columnheader")).toHaveText(["1", "2", "3"]);
  await expect(page.getByRole("rowheader")).toHaveText(["A", "B"]);
  await expect.poll(() => lit(well("B3"), [0.05, 0.95])).toEqual(["rgb", "rgb"]);
  expect(await lit(well("A3"), [0.05, 0.95])).toEqual(["", ""]);

  await page.getByLabel("Colour by").selectOption("Drug");
  const legend = page.getByRole("list", { name: "Legend" }).getByRole("listitem");
  await expect(legend).toHaveText(["1 DMSO 2 wells", "2 Taxol 2 wells", "Unmarked: no value 1 well"]);
  await expect(well("A2")).toHaveAccessibleDescription("Drug: Taxol");
  // An orange frame, and a blue one.
  await expect.poll(() => lit(well("A1"), [0.01, 0.5])).toEqual(["r", ""]);
  expect((await lit(well("A2"), [0.01]))[0]).toMatch(/^g?b$/);

  await page.getByLabel("Colour by").press("Tab");
  await page.keyboard.press("ArrowDown");
  await expect(page.getByText("Drug: DMSO")).toBeVisible();
  await page.keyboard.press("ArrowRight");
  await expect(well("B3")).toBeFocused();
  await page.keyboard.press("Enter");
  await page.getByRole("link", { name: "Field 1" }).click();
  await expect(page.getByRole("heading", { level: 1 })).toContainText("B3, field 1");
  await expect(page.getByRole("navigation", { name: "Results" })).toHaveText("10 of 10");
});

test("axe finds no fault in an image's page or a plate's", async ({ page, site }) => {
  for (const [path, colorScheme, use] of [
    ["volume.zarr", "light", () => page.getByText("napari", { exact: true }).click()],
    ["plate.zarr", "dark", () => page.getByLabel("Colour by").selectOption("Drug")],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await open(page, site, path);
    await use();
    const axe = new AxeBuilder({ page }).withTags(["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]);
    expect((await axe.setLegacyMode().analyze()).violations).toEqual([]);
  }
});

test.describe("without JavaScript", () => {
  test.use({ javaScriptEnabled: false });

  test("the picture, its scale, the metadata and the wells are there", async ({ page, site }) => {
    const { page_url } = site.row("volume.zarr");
    await page.goto(site.url + page_url);
    await expectLoaded(page.getByRole("figure").getByRole("img"));
    expect(await measuredMicrons(page)).toBeCloseTo(WIDTH_MICRONS, 0);
    await expect(page.getByRole("figure")).toContainText("Maximum of 4 planes");
    await expect(page.getByRole("definition").filter({ hasText: NOTE })).toBeVisible();
    await expect(page.getByRole("slider")).toHaveCount(0);

    const dataset = JSON.parse(await page.locator('script[type="application/ld+json"]').textContent());
    expect(dataset).toMatchObject({
      "@type": "Dataset",
      url: SITE_URL + page_url,
      description: expect.stringContaining(NOTE),
      distribution: { contentUrl: `${SITE_URL}data/volume.zarr` },
    });
    await expect(page.locator('link[rel="canonical"]')).toHaveAttribute("href", dataset.url);
    const picture = page.locator('meta[property="og:image"]');
    // This image is tiny, and its thumbnail is larger than its preview.
    await expect(picture).toHaveAttribute("content", /^https:\/\/example\.org\/lab\/thumbnails\//);
    await page.goto(site.url);
    await expect(picture).toHaveAttribute("content", /^https:\/\/example\.org\/lab\/thumbnails\//);

    await page.goto(site.url + site.row("plate.zarr").page_url);
    await page.getByRole("button", { name: "A2, 2 fields" }).click();
    await page.getByRole("link", { name: "Field 0" }).click();
    await expect(page.getByRole("heading", { level: 1 })).toContainText("A2, field 0");
  });
});
