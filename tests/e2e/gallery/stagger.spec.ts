import type { Page } from "@playwright/test";
import { expect, matchCount } from "../../support/browser.ts";
import { PAGE_SIZE, SPECIMENS, test } from "../specimens.ts";

const VIEWS = { "Medium pictures": ".card", "Large pictures": ".card", Table: "tbody tr" };

/** With the page's timers stopped, so that the pause after it never ends. */
async function searchWithNoPause(page: Page): Promise<void> {
  await page.clock.pauseAt(await page.evaluate(() => Date.now() + 5_000));
  await page.getByRole("searchbox").fill("img");
  await expect.poll(() => matchCount(page)).toBe(SPECIMENS.length);
}

for (const [view, selector] of Object.entries(VIEWS)) {
  test(`${view}: a search fills the screen at once, and the page after a pause`, async ({
    page,
    specimens,
  }) => {
    await page.clock.install();
    await page.goto(`${specimens.url}?search=retina`);
    await page.getByRole("radio", { name: view }).check();
    const results = page.locator(selector);
    await expect(results).toHaveCount(SPECIMENS.length / 3);

    await searchWithNoPause(page);
    expect(await results.count()).toBeLessThan(PAGE_SIZE);
    const bottom = await results.last().evaluate((last) => last.getBoundingClientRect().bottom - innerHeight);
    expect(bottom).toBeGreaterThan(0);

    await page.clock.resume();
    await expect(results).toHaveCount(PAGE_SIZE);
  });
}

test("Back returns to a place far below the first screen", async ({ page, specimens }) => {
  await page.goto(`${specimens.url}?search=img`);
  const next = page.getByRole("link", { name: "Next page" });
  await expect(page.locator(".card mark")).toHaveCount(PAGE_SIZE);
  await next.scrollIntoViewIfNeeded();
  const top = await page.evaluate(() => scrollY);
  await next.click();
  await expect.poll(() => page.evaluate(() => scrollY)).toBe(0);

  await page.goBack();
  await expect.poll(() => page.evaluate(() => scrollY)).toBe(top);
  await expect(page.getByRole("article").last()).toBeInViewport();
});
