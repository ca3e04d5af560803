import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Page } from "@playwright/test";
import { expect, matchCount, type Site } from "../../support/browser.ts";
import { put, writeImage, writePlate } from "../../support/stores.ts";
import { test as base } from "../specimens.ts";

const CELL = "lab a/R&D #2/cell.zarr";
const ROWS = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ", ...[..."ABCDEF"].map((letter) => `A${letter}`)];

function writeStores(root: string): void {
  writeImage(join(root, CELL), { shape: [4, 16, 16] });
  const channels = Array.from({ length: 500 }, (_, at) => ({ label: `CD${at}`, color: "00FF00" }));
  writeImage(join(root, "panel.zarr"), {
    axes: "cyx",
    shape: [500, 4, 4],
    attributes: { omero: { channels } },
  });
  // Few wells, but all the rows and columns of a 1,536-well plate.
  const wells = Array.from({ length: 48 }, (_, column) => `${ROWS[Math.min(column, 31)]}/${column + 1}`);
  writePlate(join(root, "plate.zarr"), wells, 1, { shape: [8, 8] });
  put(join(root, "images.csv"), `path,tissue,donor,note\n${CELL},liver,Kim,unseen\n`);
  put(join(root, "wells.csv"), "well,drug\nA1,DMSO\nB2,Taxol\n");
}

const test = base.extend<{ site: Site }>({
  async site({ host, hasPages }, use) {
    const source = join(process.env.ZARRIUM_TEST_SITES ?? "", "finding-the-way");
    if (!existsSync(source)) writeStores(source);
    const flags = ["images.csv", "wells.csv"].flatMap((name) => ["--metadata", join(source, name)]);
    const config = { data: { omitColumns: ["donor"] }, display: { hideColumns: ["note"] } };
    await use(await host({ source, flags, config: hasPages ? config : { ...config, maxImagePages: 1 } }));
  },
});

const trailOf = (page: Page) => page.getByRole("navigation", { name: "Breadcrumb" }).getByRole("link");
const reloadNotice = (page: Page) => page.getByRole("alert").filter({ hasText: "Reload the page" });

for (const hasPages of [true, false]) {
  test.describe(hasPages ? "on static pages" : "within the gallery", () => {
    test.use({ hasPages });

    test("the trail links to each folder", async ({ page, site }) => {
      await page.goto(site.url + site.row(CELL).page_url);
      await expect(trailOf(page)).toHaveText(["Gallery", "lab a", "R&D #2"]);
      await expect(trailOf(page).last()).toHaveAttribute("href", "index.html?in.folder=lab+a/R%26D+%232");
    });

    test("back from a field, its well is marked and in view, under its headings", async ({ page, site }) => {
      await page.setViewportSize({ width: 360, height: 640 });
      await page.goto(site.url + site.row("plate.zarr").page_url);
      for (const [column, goBack] of [
        [48, () => trailOf(page).last().click()],
        [40, () => page.goBack()],
      ] as const) {
        const well = page.getByRole("link", { name: `AF${column}` });
        await well.click();
        await expect(page.getByRole("navigation", { name: "Results" })).toContainText("of 48");
        await goBack();
        await expect(page.locator("[aria-current]")).toHaveAccessibleName(`AF${column}`);
        await expect(well).toBeInViewport();
        await expect(page.getByRole("columnheader", { name: String(column) })).toBeInViewport();
        await expect(page.getByRole("rowheader", { name: "AF" })).toBeInViewport();
      }
    });

    test("a picture that has gone says to reload", async ({ page, site, start, failingRequests: _ }) => {
      const { url } = await start({}, {}, site.folder);
      await page.goto(url + site.row(CELL).page_url);
      await expect(page.getByRole("navigation", { name: "Results" })).toBeVisible();
      await expect(page.getByRole("alert")).toHaveCount(0);
      await page.route("**/extras/**", (route) => route.fulfill({ status: 404 }));
      await page.getByRole("button", { name: "Planes" }).click();
      await reloadNotice(page).getByRole("button").click();
      await expect(page.getByRole("alert")).toHaveCount(0);
    });
  });
}

test("1,536 wells fit a laptop's window", async ({ page, site }) => {
  await page.goto(site.url + site.row("plate.zarr").page_url);
  await expect(page.getByRole("table", { name: "Wells" })).toBeInViewport({ ratio: 1 });
});

test("a list of 500 channels is folded", async ({ page, site }) => {
  await page.goto(site.url + site.row("panel.zarr").page_url);
  const last = page.getByRole("link", { name: "CD499" });
  await expect(last).toBeHidden();
  await page.getByText("and 490 more", { exact: true }).click();
  await expect(last).toBeVisible();
});

test("opened as a file, a page gives the command that serves it", async ({ page, site, watch }) => {
  watch.origins.add("null");
  watch.ignored = /file:/;
  for (const path of [site.row(CELL).page_url, "index.html?tissue=liver"]) {
    await page.goto(`${pathToFileURL(site.folder)}/${path}`);
    await expect(page.getByRole("note")).toContainText(`zarrium serve '${site.folder}'`);
  }
  await expect(page.getByRole("article")).toHaveCount(3);
});

test.describe("beyond maxImagePages", () => {
  test.use({ hasPages: false });

  test("?image= shows before the index has loaded, and the rest follows", async ({ page, site, start }) => {
    const index = Promise.withResolvers<void>();
    const wait = (path: string) => (path.startsWith("search/") ? index.promise : undefined);
    const { url } = await start({}, { wait }, site.folder);
    await page.goto(url + site.row(CELL).page_url);
    await expect(page.getByRole("main")).toContainText("liver");
    await expect(page.getByRole("main")).not.toContainText(/Kim|unseen/);

    await page.goto(url + site.row("plate.zarr").page_url);
    await page.getByRole("link", { name: "B2", exact: true }).click();
    await expect(page.getByRole("main")).toContainText("Taxol");
    await trailOf(page).last().click();
    await expect(page.getByRole("table", { name: "Wells" })).toBeVisible();
    index.resolve();
    await page.getByLabel("Colour by").selectOption("Drug");
    await expect(page.getByRole("navigation", { name: "Results" })).toHaveText("3 of 3");
  });

  test("a column that an edited config omits is never shown", async ({ page, site, start }) => {
    const config = JSON.parse(readFileSync(join(site.folder, "config.json"), "utf8"));
    config.data.omitColumns = ["tissue"];
    const { url } = await start({ "config.json": config }, {}, site.folder);
    await page.goto(url + site.row(CELL).page_url);
    await expect(page.getByRole("heading", { level: 1 })).toContainText("cell");
    expect(await page.getByRole("main").innerText()).not.toContain("liver");
  });

  test("without its rows or its index, the table answers", async ({ page, site, failingRequests: _ }) => {
    await page.context().route(/details\/rows-|\/search\//, (route) => route.fulfill({ status: 404 }));
    await page.goto(site.url + site.row(CELL).page_url);
    await expect(page.getByRole("main")).toContainText("liver");
  });

  for (const gone of ["assets/InlineDetail*", "details/*.json", "previews/**"]) {
    test(`where ${gone} has gone, it says to reload`, async ({ page, site, watch }) => {
      watch.ignored = /^Failed to load resource|imported module/;
      await page.goto(`${site.url}?tissue=liver`);
      await expect.poll(() => matchCount(page)).toBe(1);
      await page.context().route(`**/${gone}`, (route) => route.fulfill({ status: 404 }));
      await page.getByRole("article").getByRole("link").first().click();
      await expect(reloadNotice(page)).toBeVisible();
      await page.goBack();
      await expect(page.getByRole("article")).toHaveCount(1);
    });
  }
});
