import { join } from "node:path";
import type { Page } from "@playwright/test";
import Papa from "papaparse";
import { expect } from "../../support/browser.ts";
import { expectTitles, folderOf, png, shellPage, test } from "../hosts.ts";

const MARK = "window.ran=1";
const UNSAFE_URLS = [
  `javascript:${MARK}`,
  ` JaVa\tScript:${MARK}`,
  `javascript://x/%0a${MARK}`,
  `data:text/html,<script>${MARK}</script>`,
  `vbscript:${MARK}`,
];
const MARKUP = `<img src=x onerror="${MARK}"><script>${MARK}</script><a href="javascript:${MARK}">x</a><font color="red" onclick="${MARK}">y</font>`;

test.beforeEach(({ failingRequests: _ }) => {});

async function expectInert(page: Page): Promise<void> {
  const found = await page.evaluate(() => ({
    ran: "ran" in window,
    schemes: [...document.querySelectorAll<HTMLAnchorElement & HTMLImageElement>("a[href], img")]
      .map((element) => new URL(element.href ?? element.src).protocol)
      .filter((scheme) => !/^https?:$/.test(scheme)),
    elements: document.querySelectorAll("[onerror], [onclick], main script, iframe, font").length,
  }));
  expect(found).toEqual({ ran: false, schemes: [], elements: 0 });
}

test("markup stays text and unsafe URLs are dropped, with no help from the page's policy", async ({
  page,
  gallery,
  elsewhere,
}) => {
  const rows = [...UNSAFE_URLS.map((url) => [url, url, url, MARKUP]), ["a.zarr", "", "", MARKUP]];
  const thumbnails = UNSAFE_URLS.flatMap((url) => [{ url }, { uri: url }]);
  const other = await elsewhere({
    "t.csv": Papa.unparse([["path", "uri", "thumb", MARKUP], ...rows]),
    "a.zarr/zarr.json": { attributes: { thumbnails } },
  });
  const html = (await shellPage()).replace(/<meta http-equiv="Content-Security-Policy"[^>]*>/, "");
  expect(html).not.toContain("Content-Security-Policy");
  const site = await gallery({ "index.html": html });
  other.files["c.json"] = {
    dataUrl: `${other.url}t.csv`,
    title: MARKUP,
    [MARKUP]: 1,
    data: { thumbnailColumn: "thumb" },
    display: { titleTemplate: `${MARKUP} {${MARKUP}}` },
    filters: [{ column: MARKUP, label: MARKUP }],
    viewers: UNSAFE_URLS.flatMap((url) => [
      { name: MARKUP + url, urlTemplate: `${url}//{URL}` },
      { name: url, icon: url, urlTemplate: "{URL}" },
    ]),
    branding: {
      description: `">${MARKUP}`,
      headerLeftLogo: UNSAFE_URLS[0],
      headerRightLogo: UNSAFE_URLS[3],
      footerLinks: UNSAFE_URLS.map((url) => ({ label: MARKUP, url })),
    },
  };
  await page.goto(`${site.url}?config=${other.url}c.json`);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(MARKUP);
  await page.getByRole("article").last().scrollIntoViewIfNeeded();
  await expect(page.getByRole("article").last()).toContainText("No picture");
  await expectInert(page);
  for (const place of rows.keys()) {
    await page.getByRole("article").nth(place).getByRole("link").first().click();
    await expect(page.getByRole("heading", { level: 1 })).toContainText("<script>");
    await expectInert(page);
    if (place < rows.length - 1) await page.goBack();
  }
  await expect(page.getByText("is not a web address")).toHaveCount(UNSAFE_URLS.length);
});

test("a banner names a foreign source on every view of it", async ({ page, gallery, elsewhere }) => {
  // Its dataUrl is relative, and nothing of that name lies beside the page.
  const other = await elsewhere({ "c.json": { dataUrl: "far.csv" }, "far.csv": "path\nfar.zarr\n" });
  const site = await gallery({ "config.json": { dataUrl: "t.csv" }, "t.csv": "path\nnear.zarr\n" });
  const place = other.url.replace("http://", "");
  for (const query of [`config=${other.url}c.json`, `data=${other.url}far.csv`]) {
    await page.goto(`${site.url}?${query}`);
    await expect(page.getByRole("note")).toContainText(`${place}far.csv`);
    await page.getByRole("link", { name: "far" }).click();
    await expect(page.getByRole("figure")).toBeVisible();
    await page.getByRole("note").getByRole("link").click();
    await expectTitles(page, ["near"]);
    await expect(page.getByRole("note")).toHaveCount(0);
  }

  site.files["config.json"] = { dataUrl: `${other.url}far.csv` };
  await page.goto(site.url);
  await expectTitles(page, ["far"]);
  await expect(page.getByRole("note")).toHaveCount(0);
});

test("allowLinkedSources: false turns links off, built or not", async ({
  page,
  gallery,
  elsewhere,
  host,
}) => {
  const other = await elsewhere({
    "c.json": { dataUrl: "far.csv", allowLinkedSources: true },
    "far.csv": "path\nfar.zarr\n",
  });
  const config = { dataUrl: "t.csv", allowLinkedSources: false, data: { thumbnailColumn: "thumb" } };
  const files = { "config.json": config, "t.csv": "path,thumb\nnear.zarr,t.png\n", "t.png": await png(4) };
  const plain = await gallery(files);
  for (const site of [plain, await host({ source: join(folderOf(files), "t.csv"), config })]) {
    for (const query of [`config=${other.url}c.json`, `data=${other.url}far.csv`]) {
      await page.goto(`${site.url}?${query}`);
      await expect(page.getByRole("note")).toContainText("does not allow");
      await expectTitles(page, ["near"]);
    }
  }
  // A config that cannot be read may be one that forbids them.
  plain.files["config.json"] = 500;
  await page.goto(`${plain.url}?config=${other.url}c.json`);
  await expect(page.getByRole("alert")).toContainText("config.json");
  expect(other.asked).toEqual([]);
});

test("a built site shows a linked table, and never its own in that one's place", async ({
  page,
  elsewhere,
  host,
}) => {
  const other = await elsewhere({ "c.json": { dataUrl: "images.csv" }, "images.csv": "path\nfar.zarr\n" });
  const folder = folderOf({ "t.csv": "path,thumbnail_url\nnear.zarr,t.png\n", "t.png": await png(4) });
  const site = await host({ source: join(folder, "t.csv") });
  for (const query of [`config=${other.url}c.json`, `data=${other.url}images.csv`]) {
    await page.goto(`${site.url}?${query}`);
    await page.getByRole("link", { name: "far" }).click();
    await expect(page.getByLabel("Data URL")).toHaveValue(`${other.url}far.zarr`);
  }
});
