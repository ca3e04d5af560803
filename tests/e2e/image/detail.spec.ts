import type { Page } from "@playwright/test";
import { expect, expectLoaded, matchCount, test } from "../../support/browser.ts";

const BLOBS = "mobie-blobs/blobs space.ome.zarr";
const NUCLEI = "idr-6001240/6001240_labels_v0.5.zarr";

async function viewerUrl(page: Page, name: string): Promise<URL> {
  return new URL((await page.getByRole("link", { name }).getAttribute("href")) ?? "");
}

test("search, filter, open an image, read its viewer links and go back", async ({ page, corpus }) => {
  await page.goto(corpus.url);
  await page.getByRole("searchbox").fill("LaminB1");
  await page.getByRole("checkbox", { name: /^Stack/ }).check();
  await expect.poll(() => matchCount(page)).toBe(1);
  await page.getByRole("article").getByRole("link").first().click();

  await expect(page).toHaveURL(corpus.url + corpus.row(NUCLEI).page_url);
  await expect(page.getByRole("heading", { level: 1 })).toContainText("6001240");
  await expectLoaded(page.getByRole("figure").getByRole("img").first());
  await expect(page.getByRole("main")).toContainText("LaminB1");
  await expect(page.getByRole("main")).toContainText("uint16");

  const store = `${corpus.url}data/${NUCLEI}`;
  const neuroglancer = await viewerUrl(page, "Neuroglancer");
  expect(neuroglancer.origin).toBe("https://neuroglancer-demo.appspot.com");
  expect(JSON.parse(decodeURIComponent(neuroglancer.hash.slice(2))).layers[0].source.url).toBe(
    `${store}/|zarr3:`,
  );
  const avivator = await viewerUrl(page, "Avivator");
  expect(avivator.origin).toBe("https://avivator.gehlenborglab.org");
  expect(avivator.searchParams.get("image_url")).toBe(store);

  await page.goBack();
  await expect(page.getByRole("searchbox")).toHaveValue("LaminB1");
  await expect(page.getByRole("checkbox", { name: /^Stack/ })).toBeChecked();
  await expect(page.getByRole("article")).toHaveCount(1);
});

test("the copied URL leads to the store, though its name has a space", async ({ page, context, corpus }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.goto(corpus.url + corpus.row(BLOBS).page_url);
  // The links appear once the page's script runs.
  await expect(page.getByRole("link", { name: "Avivator" })).toBeVisible();
  await page.getByRole("button", { name: "Copy URL" }).click();
  await expect(page.getByRole("button", { name: "Copied" })).toBeVisible();
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  expect(copied).toBe(`${corpus.url}data/mobie-blobs/blobs%20space.ome.zarr`);
  expect(await (await fetch(`${copied}/.zattrs`)).json()).toHaveProperty("multiscales");
});

test("a plate leads to its fields, and a field to its own group and back", async ({ page, corpus }) => {
  const path = "challenge/hcs.zarr";
  const fields = corpus.rows.filter((row) => row.path === path && row.kind === "field");
  expect(fields).toHaveLength(8);
  const plateUrl = corpus.url + corpus.row(path).page_url;
  await page.goto(plateUrl);
  const wells = page.getByRole("table", { name: "Wells" });
  await expect(wells.getByRole("link", { includeHidden: true })).toHaveCount(8);
  await wells.getByRole("button").last().click();
  await wells.getByRole("link").last().click();

  const avivator = await viewerUrl(page, "Avivator");
  expect(avivator.searchParams.get("image_url")).toBe(`${corpus.url}data/${path}${fields[7].group_path}`);
  await page
    .getByRole("navigation", { name: "Breadcrumb" })
    .getByRole("link", { name: /^Plate/ })
    .click();
  await expect(page).toHaveURL(plateUrl);
});

test("?image= shows what the image's own page does", async ({ page, corpus }) => {
  const { id, page_url } = corpus.row(NUCLEI);
  const read = async (url: string) => {
    await page.goto(corpus.url + url);
    await expect(page.getByRole("navigation", { name: "Results" })).toBeVisible();
    const link = await viewerUrl(page, "Neuroglancer");
    return [link.href, await page.getByRole("main").innerText(), await page.title()];
  };
  expect(await read(`index.html?image=${id}`)).toEqual(await read(page_url));
});

test("sizes are in words, and how the pixels are stored is folded away", async ({ page, corpus }) => {
  await page.goto(corpus.url + corpus.row("cmu1-slide/CMU-1-Small-Region.ome.zarr", "/0").page_url);
  const fact = (label: string) => page.locator(`dt:text-is("${label}") + dd`);
  await expect(fact("Size")).toHaveText("2,220 × 2,967 pixels, 0.5 μm each");
  await expect(fact("Depth")).toHaveCount(0);
  await expect(fact("Chunks")).toBeHidden();
  await page.getByText("How it is stored").click();
  await expect(fact("Chunks")).toBeVisible();
});
