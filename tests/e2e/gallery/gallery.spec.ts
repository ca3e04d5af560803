import {
  CORPUS_PAGE_SIZE,
  cardLinks,
  expect,
  expectLoaded,
  matchCount,
  test,
} from "../../support/browser.ts";

const CONTROL = "plk1-nuclei/xy_8bit__nuclei_PLK1_control.ome.zarr";
const INHIBITED = "plk1-nuclei/xy_8bit__nuclei_PLK1_inhibition.ome.zarr";

test.describe("without JavaScript", () => {
  test.use({ javaScriptEnabled: false });

  test("the first cards are in the HTML, and lead to their pages", async ({ page, corpus }) => {
    await page.goto(corpus.url);
    await expect(page.getByRole("article")).toHaveCount(CORPUS_PAGE_SIZE);
    expect(await matchCount(page)).toBe(corpus.rows.filter((row) => row.kind !== "field").length);
    const card = page.getByRole("article").first();
    await expect(card.getByRole("img")).toHaveAttribute("src", corpus.rows[0].thumbnail_url);
    await card.getByRole("link").first().click();
    await expect(page).toHaveURL(corpus.url + corpus.rows[0].page_url);
    await expect(page.getByRole("heading", { level: 1 })).toHaveText(
      corpus.rows[0].name.replace(".zarr", ""),
    );
  });
});

test("a search narrows the cards, and survives a reload and Back", async ({ page, corpus }) => {
  await page.goto(corpus.url);
  const all = await matchCount(page);
  await page.getByRole("searchbox").fill("plk1 NUCLEI");
  const found = [CONTROL, INHIBITED].map((path) => corpus.row(path).page_url);
  await expect.poll(() => cardLinks(page)).toEqual(found);
  expect(await matchCount(page)).toBe(2);
  await expectLoaded(page.getByRole("article").first().getByRole("img"));

  await page.reload();
  await expect(page.getByRole("searchbox")).toHaveValue("plk1 NUCLEI");
  await expect.poll(() => cardLinks(page)).toEqual(found);

  await page.goBack();
  await expect.poll(() => matchCount(page)).toBe(all);
  await expect(page.getByRole("searchbox")).toHaveValue("");
});

test("a search with no match says so, and offers a way out", async ({ page, corpus }) => {
  await page.goto(`${corpus.url}index.html?search=qqqzzzqqq`);
  await expect(page.getByRole("heading", { name: "Nothing matches" })).toBeVisible();
  await expect(page.getByRole("article")).toHaveCount(0);
  await page.getByRole("button", { name: "Show all images" }).click();
  await expect(page.getByRole("article")).toHaveCount(CORPUS_PAGE_SIZE);
});

test("filters count their images, add up within a column, and undo with Back", async ({ page, corpus }) => {
  const countOf = (picture: string): number => corpus.rows.filter((row) => row.picture === picture).length;
  const box = (picture: string) => page.getByRole("checkbox", { name: `${picture} ${countOf(picture)}` });
  await page.goto(corpus.url);

  await box("no pixels").check();
  await expect.poll(() => matchCount(page)).toBe(countOf("no pixels"));
  expect(new URL(page.url()).search).toBe("?picture=no+pixels");
  await box("one value").check();
  await expect.poll(() => matchCount(page)).toBe(countOf("no pixels") + countOf("one value"));

  await page.goBack();
  await expect.poll(() => matchCount(page)).toBe(countOf("no pixels"));
  await expect(box("one value")).not.toBeChecked();
  await expect(box("no pixels")).toBeChecked();
});

test("the pages hold every image and plate once", async ({ page, corpus }) => {
  const expected = corpus.rows.filter((row) => row.kind !== "field").map((row) => row.page_url);
  const linksOn = (index: number) => expected.slice(index * CORPUS_PAGE_SIZE, (index + 1) * CORPUS_PAGE_SIZE);
  const pageCount = Math.ceil(expected.length / CORPUS_PAGE_SIZE);
  expect(pageCount).toBeGreaterThan(2);

  await page.goto(corpus.url);
  for (let index = 0; index < pageCount; index++) {
    if (index > 0) await page.getByRole("link", { name: "Next page" }).click();
    await expect.poll(() => cardLinks(page)).toEqual(linksOn(index));
  }
  await expect(page.getByRole("link", { name: "Next page" })).toHaveCount(0);
  expect(new URL(page.url()).search).toBe(`?page=${pageCount}`);

  await page.goBack();
  await expect.poll(() => cardLinks(page)).toEqual(linksOn(pageCount - 2));
});

test("an image with no chunks has a card that says so", async ({ page, corpus }) => {
  await page.goto(`${corpus.url}?search=Tonsil1`);
  await expect(page.getByRole("article")).toHaveCount(1);
  await expect(page.getByRole("article")).toContainText("No pixels");
  await page.getByRole("article").getByRole("link").first().click();
  await expect(page.getByRole("figure")).toContainText("holds none of its pixels");
});

test("the theme follows the system until it is switched, then holds on every page", async ({
  page,
  corpus,
}) => {
  const isDark = () =>
    page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.documentElement).backgroundColor)) < 128);
  await page.emulateMedia({ colorScheme: "dark" });
  await page.goto(corpus.url);
  expect(await isDark()).toBe(true);
  await page.getByRole("button", { name: /light and dark/ }).click();
  await expect.poll(isDark).toBe(false);
  await page.goto(corpus.url + corpus.row(CONTROL).page_url);
  expect(await isDark()).toBe(false);
});

test("on a phone the filters open in a drawer, and no page scrolls sideways", async ({ page, corpus }) => {
  const overflow = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  await page.setViewportSize({ width: 360, height: 740 });
  await page.goto(corpus.url);
  expect(await overflow()).toBeLessThanOrEqual(0);
  await page.getByRole("button", { name: "Filters" }).click();
  await page.getByRole("textbox", { name: "Find in Channels" }).fill("lamin");
  await page.getByRole("checkbox", { name: /^LaminB1/ }).check();
  await page.getByRole("button", { name: "Show 1 image" }).click();
  await page.getByRole("article").getByRole("link").first().click();
  await expect(page.getByRole("heading", { level: 1 })).toContainText("6001240");
  expect(await overflow()).toBeLessThanOrEqual(0);
});
